#include "numerics/elements/fluxes.h"

#include <math.h>

int component_of(const equations *system, int variable_index) {
    return variable_index >= system->first_imaginary ? variable_index - system->first_imaginary : variable_index;
}

int flux_partner(const equations *system, int variable_index, int axis, int *sign) {
    const int component = component_of(system, variable_index), k = component % AXES, l = AXES - k - axis;
    *sign = axis == (k + 1) % AXES ? 1 : -1;
    return component >= FIRST_STATE || k == axis
               ? ABSENT
               : variable_index - component + (component < FIRST_H ? FIRST_H : FIRST_E) + l;
}

/* Along an electric wall H is even and E odd, and each component lies along two of the three walls. */
bool takes_strong_form(const equations *system, int variable_index) {
    const int8_t *signs = system->variables[component_of(system, variable_index)].image[true];
    return signs[0] + signs[1] + signs[2] > 0;
}

/* The admittance for E, and the impedance for H. Under a shift of the time the element's permittivity is the shifted
 * one. If the shift is along an absent axis, the waves are oblique: the admittance is n / cos theta for the pair with E
 * along that axis, and n cos theta for the other. */
static double flux_weight(const zone *dg, const element *one, int variable_index) {
    const problem *problem = dg->problem;
    const int component = component_of(dg->system, variable_index);
    double admittance = sqrt(problem->epsilon * one->permittivity / problem->mu);
    for (int axis = 0; axis < AXES; axis++) {
        const double shift = fabs(problem->slowness[axis]) / problem->mu;
        if (axis < problem->dimensions) {
            admittance += shift;
        } else if ((component % AXES == axis) == (component < FIRST_H)) {
            admittance += shift * shift / admittance;
        }
    }
    return component < FIRST_H ? admittance : (component < FIRST_STATE ? 1 / admittance : 1);
}

/* This is the one place where a face gets its values from outside. A variable that ends at the face does not jump. Only
 * the tangential fields enter a curl, so on a conductor each component takes the sign that it has along a wall. */
static face_weights value_beyond(const zone *dg, int side, int variable_index) {
    const int other = beyond_side(&dg->cut, side), group = face_of_side(&dg->cut, side)->axis;
    if (other == IN_CONDUCTOR) {
        return (face_weights){takes_strong_form(dg->system, variable_index) ? 1 : -1, 0};
    }
    if (other == BEYOND_MESH) {
        const boundary end = dg->mesh->axes[group].side[outwards_of_side(&dg->cut, side) > 0];
        return (face_weights){end == ABSORBING ? 0 : dg->system->variables[variable_index].image[end == PEC][group], 0};
    }
    const bool goes_on = other == IN_BULK || traces_variable(dg->elements[other].physics, group, variable_index);
    return (face_weights){!goes_on, goes_on};
}

/* What the penalty takes from the jumps the wave loses, and beyond 1-D that would be most of the error. So it is only
 * enough to end the modes that are all jumps within a few periods. But it is firm where the field may be rough, and
 * where such modes would be fed: by the exchange with the nodes, or by a neighbour that steps too seldom to follow
 * them. More than that would widen the spectrum. */
double upwind_share(const zone *dg, int side, const int8_t *levels) {
    static const double SLIGHT = 0.01, FIRM = 0.6;
    const int *const pair = face_of_side(&dg->cut, side)->elements;
    bool firm = dg->mesh->dimensions == 1 || dg->highest_omega == 0;
    for (int i = 0; i < 2 && pair[i] >= 0; i++) {
        firm |= dg->elements[pair[i]].serves_node || dg->elements[pair[i]].near_delta;
    }
    return firm || (pair[1] >= 0 && abs(levels[pair[0]] - levels[pair[1]]) > 1) ? FIRM : SLIGHT;
}

variable_flux flux_of(const zone *dg, int side, int variable_index, double upwind) {
    const cut_face *face = face_of_side(&dg->cut, side);
    const int other = beyond_side(&dg->cut, side);
    const element *one = &dg->elements[face->elements[side % 2]];
    if (!traces_variable(one->physics, face->axis, variable_index)) {
        return (variable_flux){0};
    }
    const double own = flux_weight(dg, one, variable_index),
                 others = other >= 0 ? flux_weight(dg, &dg->elements[other], variable_index) : own;
    const face_weights beyond = value_beyond(dg, side, variable_index);
    const bool one_way = other == IN_BULK || (other == BEYOND_MESH && beyond.within == 0);
    const double share = others / (own + others), strong = takes_strong_form(dg->system, variable_index);
    const double factor = (one_way ? 1 : upwind) * (strong ? 1 : -1) * own * share;
    return (variable_flux){{1 - share + share * beyond.within - strong, share * beyond.beyond},
                           {factor * (beyond.within - 1), factor * beyond.beyond}};
}
