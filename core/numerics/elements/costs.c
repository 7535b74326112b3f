#include "numerics/elements/costs.h"

#include <math.h>

#include "numerics/elements/degrees.h"
#include "physics/problem/wave_scales.h"

/* The spectral radius, over the speed and the trace bound; from tools/fits/element_spectrum.py. */
static const double RADIUS = 0.66;

static double spectral_radius(const zone *dg, int index, double trace_bound) {
    const problem *problem = dg->problem;
    const element *one = &dg->elements[index];
    const double speed = 1 / sqrt(problem->epsilon * problem->mu * one->permittivity),
                 across = hypot(problem->bloch[0], hypot(problem->bloch[1], problem->bloch[2]));
    return speed * (RADIUS * trace_bound + across) + one->frequency + one->damping;
}

double step_rate(const zone *dg, int index, double trace_bound) {
    return fmax(spectral_radius(dg, index, trace_bound) / dg->method->radius, 1 / dg->longest_step);
}

/* A whole cell's matrices have a few entries in a row, and a cut one's are half full. */
static double matrix_entries(const zone *dg, int index) {
    const int dimensions = dg->mesh->dimensions, degree = dg->elements[index].degree;
    const double modes = count_modes(dimensions, degree), rows = count_modes(dimensions - 1, degree);
    return is_whole_cell(&dg->cut, index)
               ? 3.5 * dimensions * modes
               : 0.35 * dimensions * modes * modes + 0.75 * side_count(dg, index) * modes * rows;
}

double step_work(const zone *dg, int index) {
    const element *one = &dg->elements[index];
    const element_physics *physics = one->physics;
    const double modes = count_modes(dg->mesh->dimensions, one->degree);
    const double on_faces = side_count(dg, index) * count_modes(dg->mesh->dimensions - 1, one->degree);
    return physics->traced_count[0] * (2 * matrix_entries(dg, index) + 30 * on_faces) +
           16 * physics->local->count * modes +
           (physics->profile_count - 1) * physics->local->field_count * modes * modes / 2 +
           (physics->rest.input_count + physics->rest.output_count) * 2 * modes * (modes + 30);
}

/* For a box the bound is about (p + 1) (p + 2) over its least width. */
double likely_work(const zone *dg, int index) {
    const piece_group *group = &dg->cut.elements.groups[index];
    const element *one = &dg->elements[index];
    const double inverse_width = fmax(group->area / group->volume / 2 - dg->mesh->dimensions + 1, 1);
    const double bound = (one->degree + 1) * (one->degree + 2) * inverse_width / problem_spacing(dg->problem, true);
    return step_work(dg, index) * step_rate(dg, index, bound);
}

/* A wave must be followed with a part of the allowed error in each radian. */
static double work_with(zone *dg, const adams_method *method, double omega) {
    static const double SHARE = 0.05;
    const double phase = pow(SHARE * allowed_error(dg, omega) / method->error, 1.0 / method->order);
    dg->method = method;
    dg->longest_step = omega > 0 ? phase / omega : INFINITY;
    double work = 0;
    for (int i = 0; i < dg->count; i++) {
        work += likely_work(dg, i);
    }
    return work;
}

/* Initial data tell too little for the degrees. But the shorter waves that they hold beside their typical ones harm the
 * Hermite cells more than they do these steps. 0 if it is unknown. */
static double typical_frequency(const zone *dg) {
    const problem *problem = dg->problem;
    const bool from_data = dg->highest_omega == 0 && problem->source_count == 0 && !dg->system->forced_always;
    return from_data ? data_wavenumber(problem) / sqrt(problem->epsilon * problem->mu) : dg->highest_omega;
}

/* If the waves are unknown: stable steps are so short that order 4 keeps up with degree 5, or with a tolerance of 1e-7.
 */
void choose_adams_method(zone *dg) {
    const double omega = typical_frequency(dg);
    const bool high = omega > 0 ? work_with(dg, &ADAMS_METHODS[1], omega) < work_with(dg, &ADAMS_METHODS[0], omega)
                                : dg->matching_degree > 5 && dg->problem->method.tolerance < 1e-7;
    work_with(dg, &ADAMS_METHODS[high], omega);
}

/* The multiply-adds of a Hermite cell go as its coefficients times its orders in time, and a nonlinear law's products
 * multiply them. Twice as many of single precision fit in a vector. */
double zone_share_of_work(const zone *dg, double tau) {
    const cell_class *typical = dg->elements[0].physics->local;
    const double coefficients = pow(2 * dg->problem->method.high + 2, dg->mesh->dimensions + 1);
    const double per_cell = 100 + typical->field_count * coefficients * (typical->nonlinear ? 21 : 7);
    double in_zone = 0;
    for (int i = 0; i < dg->count; i++) {
        in_zone += tau * likely_work(dg, i) / (dg->kind == SINGLE ? 2 : 1);
    }
    return in_zone / (in_zone + (mesh_nodes(dg->mesh, DUAL) - dg->cut.cells.count) * per_cell);
}

/* While the batches are made, the matrices are also held in a list of their entries. */
double zone_memory(const zone *dg) {
    if (dg == NULL) {
        return 0;
    }
    const double number = (double)size_in(dg->kind), copies = dg->method->steps + 5;
    double bytes = (double)OUTLINE_BYTES * dg->count;
    for (int i = dg->first; i < dg->end; i++) {
        const element_physics *physics = dg->elements[i].physics;
        const double modes = count_modes(dg->mesh->dimensions, dg->elements[i].degree);
        const double of_law = (physics->profile_count - 1 + 4 * (physics->rest.output_count > 0)) * modes * modes;
        bytes += copies * physics->local->count * modes * number;
        bytes += is_whole_cell(&dg->cut, i)
                     ? 0
                     : (matrix_entries(dg, i) + of_law) * (number + sizeof(struct sparse_entry)) + 8 * modes * modes;
    }
    return bytes;
}
