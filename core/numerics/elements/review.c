#include "numerics/elements/review.h"

/* Of a resolved wave, each degree has about this share of the last. Less would be chance, or symmetry. */
static const double LEAST_DECAY = 0.05;

static double product_sum(const double *a, const double *b, int first, int end) {
    double sum = 0;
    for (int i = first; i < end; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

static double root_mean_square(const zone *dg, int index, const double *modes, int first, int end) {
    return sqrt(product_sum(modes, modes, first, end) / dg->cut.elements.groups[index].volume);
}

double size_of_modes(const zone *dg, int index, const double *modes) {
    return root_mean_square(dg, index, modes, 0, basis_modes(&dg->elements[index].held->modes));
}

double slot_size(const zone *dg, int index, int set, int slot) {
    double modes[MOST_MODES];
    element_modes(dg, &dg->elements[index], set, slot, modes);
    return size_of_modes(dg, index, modes);
}

/* The field at a detail may be far above that around it, and counts as its mean over a cell. */
static double weight_in_cell(const zone *dg, int index) {
    const double *scale = dg->cut.elements.groups[index].scale;
    return dg->mesh->dimensions > 1 ? sqrt(scale[0] * scale[1] * scale[2]) : 1;
}

static void note_size(const element *one, int slot, double size, double weight, const review_scales *scales,
                      zone_findings *found) {
    const cell_class *local = one->physics->local;
    const int variable_index = local->variable[slot];
    if (!(size < 1e140)) {
        extreme_offer(&found->blow_up, 1, one->position);
    } else if (!local->outside) {
        scales->peaks[variable_index] = MAX(scales->peaks[variable_index], weight * size);
        if (local->medium != ABSENT && variable_index < FIRST_STATE) {
            double *peak = &scales->in_media[local->medium * FIRST_STATE + variable_index];
            *peak = MAX(*peak, size);
        }
    } else if (slot < local->field_count) {
        extreme_offer(&found->absorbed_field, size * scales->weights[variable_index], one->position);
    }
}

/* The first degree that is left out is guessed from the last three that are kept, of the field that has the most. */
void review_element(const zone *dg, int index, int set, const review_scales *scales, zone_findings *found) {
    const element *one = &dg->elements[index];
    const cell_class *local = one->physics->local;
    const int *const up_to = one->held->modes.up_to;
    const double weight = weight_in_cell(dg, index);
    double modes[MOST_MODES], shells[3] = {0};
    for (int slot = 0; slot < local->count; slot++) {
        element_modes(dg, one, set, slot, modes);
        note_size(one, slot, root_mean_square(dg, index, modes, 0, up_to[one->degree]), weight, scales, found);
        for (int i = 0, degree = one->degree; i < COUNT_OF(shells) && degree >= 0 && slot < local->field_count;
             i++, degree--) {
            const double size = root_mean_square(dg, index, modes, degree > 0 ? up_to[degree - 1] : 0, up_to[degree]);
            shells[i] = MAX(shells[i], weight * size * scales->weights[local->variable[slot]]);
        }
    }
    if (!local->outside && !one->near_delta) {
        const double top = fmax(shells[0], LEAST_DECAY * shells[1]), before = fmax(shells[1], shells[2]);
        extreme_offer(&found->error, top * (top < before ? fmax(top / before, LEAST_DECAY) : 1), one->position);
    }
}

/* The modes are orthonormal. */
double quadratic_energy(const zone *dg, int index, int set) {
    const element *one = &dg->elements[index];
    const int slots = one->physics->local->count, count = basis_modes(&one->held->modes);
    double own[MOST_MODES], other[MOST_MODES], sum = 0;
    for (int i = 0; i < slots; i++) {
        element_modes(dg, one, set, i, own);
        for (int j = 0; j <= i; j++) {
            const double weight = one->physics->energy[i * slots + j];
            if (weight != 0) {
                element_modes(dg, one, set, j, other);
                sum += weight * product_sum(own, other, 0, count);
            }
        }
    }
    return sum;
}

double zone_freedoms(const zone *dg) {
    double count = 0;
    for (int i = dg != NULL ? dg->first : 0; dg != NULL && i < dg->end; i++) {
        count += dg->elements[i].physics->local->count * basis_modes(&dg->elements[i].held->modes);
    }
    return count;
}
