/* Interpolation of order j errs by about the Taylor coefficient of degree 2j + 2, times 2^-(2j + 2).
 * So in a polynomial of order m, the two top coefficients along each axis show what order m - 1 would
 * lose, and their ratio to the two below shows, by extrapolation, what order m itself loses. */
#include "solver/orders.h"

#include <math.h>

#include "solver/evaluation.h"
#include "solver/sweep.h"

enum { TOP, BELOW, BOTTOM, SLOPES, WHOLE, BANDS, SHELLS = 2 * HIGHEST_ORDER + 2 };

struct gauges {
    weighted_offsets bands[HIGHEST_ORDER + 1][BANDS];
    weighted_offsets shells[HIGHEST_ORDER + 1][SHELLS]; /* the coefficients whose highest power is j */
    pool memory;
};

/* Powers `low` to `high` along one axis and up to `across` along the others. */
static weighted_offsets select_coefficients(solver *s, int order, int low, int high, int across, double decay,
                                            int total) {
    const layout *l = cubic_layout(s, 2 * order + 2);
    const int *const extents = l->cut.extent, volume = l->all.count;
    int32_t *at = POOL_NEW(&s->gauges->memory, int32_t, volume);
    double *weight = POOL_NEW(&s->gauges->memory, double, volume);
    int count = 0;
    for (int i = 0; i < volume; i++) {
        const int x = i % extents[0], y = i / extents[0] % extents[1], z = i / (extents[0] * extents[1]);
        const int most = MAX(x, MAX(y, z)), middle = x + y + z - most - MIN(x, MIN(y, z));
        if (most >= low && most <= high && middle <= across && x + y + z <= total) {
            at[count] = layout_offset(l, x, y, z);
            weight[count++] = pow(decay, x + y + z);
        }
    }
    return (weighted_offsets){count, at, weight};
}

void gauges_start(solver *s) {
    s->gauges = NEW(gauges, 1);
    for (int m = s->p->method.low; m <= s->p->method.high; m++) {
        s->gauges->bands[m][TOP] = select_coefficients(s, m, MAX(2 * m, 1), 2 * m + 1, 1, 0.5, NO_CAP);
        s->gauges->bands[m][BELOW] = select_coefficients(s, m, MAX(2 * m - 2, 0), MAX(2 * m - 1, 0), 1, 0.5, NO_CAP);
        s->gauges->bands[m][BOTTOM] = select_coefficients(s, m, 0, 0, 0, 1, 0);
        s->gauges->bands[m][SLOPES] = select_coefficients(s, m, 1, NO_CAP, NO_CAP, 0.5, CONTRAST_DEGREE);
        s->gauges->bands[m][WHOLE] = select_coefficients(s, m, 0, NO_CAP, m, 0.5, NO_CAP);
        for (int j = 1; j < 2 * m + 2 && s->p->method.paper && adapts(s); j++) {
            s->gauges->shells[m][j] = select_coefficients(s, m, j, j, j, 1, NO_CAP);
        }
    }
}

void gauges_free(solver *s) {
    if (s->gauges != NULL) {
        pool_free(&s->gauges->memory);
        free(s->gauges);
    }
}

static double family_peak(const solver *s, int family) {
    double peak = 0;
    for (int i = family; i < s->q.count && s->q.variables[i].family == family; i++) {
        peak = fmax(peak, s->peaks[i]);
    }
    return peak;
}

/* A state variable's scale is its own peak, or what its unit makes of the peak field if that is more. */
void weigh_variables(solver *s) {
    const double impedance = sqrt(s->p->mu / (s->p->epsilon * s->least_permittivity));
    const double frequency = s->scheme.frequency > 0 ? s->scheme.frequency : 1 / s->scheme.tau;
    const double peak = fmax(family_peak(s, FIRST_E), impedance * family_peak(s, FIRST_H));
    s->field_peak = peak;
    for (int i = 0; i < s->q.count; i++) {
        const variable *v = &s->q.variables[i];
        const double power = v->unit.power[VOLT];
        double scale = i < FIRST_H ? peak : peak / impedance;
        if (i >= FIRST_STATE) {
            const bool from_field = power > 0 && v->unit.power[METRE] == -power;
            scale = fmax(family_peak(s, v->family),
                         from_field ? pow(peak, power) * pow(frequency, -v->unit.power[SECOND]) : 0);
        }
        s->weights[i] = v->field == NO_FIELD ? 0 : 1 / fmax(scale, 1e-150);
    }
}

static int8_t choose_order(const solver *s, int order, double size, double top, double error) {
    const double budget = s->scheme.budget;
    if (size <= budget && top <= budget) {
        return QUIET;
    }
    if (error > budget) {
        return (int8_t)MIN(order + 1, s->p->method.high);
    }
    return (int8_t)(top < 0.5 * budget ? MAX(order - 1, s->p->method.low) : order);
}

typedef struct {
    double top[MOST_CELLS_IN_BATCH], below[MOST_CELLS_IN_BATCH];
} reading;

static inline double extrapolated_error(const reading *r, int order, int i) {
    return order > 0 && r->top[i] < r->below[i] ? r->top[i] * r->top[i] / r->below[i] : r->top[i];
}

/* A weak, short wave that rides on a strong, long one shows in the top coefficients alone, and then their decay
 * misleads. So an order is chosen as if they decayed no faster than those of a wave of 16 cells. */
static double fastest_decay(int order) {
    const double half_phase = M_PI / 16;
    return order > 0 ? half_phase * half_phase / (2 * order * (2 * order - 1)) : 1;
}

/* The size of each cell's field, or a lower bound where that already shows the cell not to be quiet. The value
 * at the centre would not do, as a wave passes through zero. */
static void measure_sizes(const solver *s, const bucket *batch, const frame *f, const weighted_offsets *slabs,
                          const reading *r, double *sizes) {
    bool doubtful = false;
    for (int i = 0; i < batch->count; i++) {
        sizes[i] = r->below[i];
        doubtful |= sizes[i] <= s->scheme.budget;
    }
    if (doubtful && batch->order > 1) { /* Up to order 1, the two bands leave nothing out. */
        s->kernels->largest(f, slabs, &s->gauges->bands[batch->order][WHOLE], sizes);
    }
}

void gauge_batch(const solver *s, worker *w, const bucket *batch, const frame *f, const plan *pl, const int32_t *slabs,
                 int8_t *orders) {
    const program *pr = s->kinds.programs[batch->kind];
    const weighted_offsets *bands = s->gauges->bands[batch->order];
    double weights[MOST_SLOTS], size[MOST_CELLS_IN_BATCH], in_time[MOST_CELLS_IN_BATCH] = {0};
    for (int v = 0; v < pr->count; v++) {
        weights[v] = s->weights[pr->variable[v]];
    }
    const weighted_offsets all = {pr->count, slabs, weights};
    reading r;
    s->kernels->largest(f, &all, &bands[TOP], r.top);
    s->kernels->largest(f, &all, &bands[BELOW], r.below);
    if (orders != NULL) {
        measure_sizes(s, batch, f, &all, &r, size);
    }
    if (pl->last_order != NULL) {
        s->kernels->largest(f, &(weighted_offsets){pr->count, pl->last_order, weights}, &bands[BOTTOM], in_time);
    }
    const double decay = fastest_decay(batch->order);
    double roughest = 0;
    int place_of_roughest = 0;
    for (int i = 0; i < batch->count; i++) {
        const double in_space = extrapolated_error(&r, batch->order, i), lag = 0.1 * in_time[i];
        const double error = MAX(in_space, lag);
        if (orders != NULL) {
            orders[i] = choose_order(s, batch->order, size[i], MAX(r.top[i], lag), MAX(error, decay * r.top[i]));
        }
        place_of_roughest = error > roughest ? i : place_of_roughest;
        roughest = MAX(roughest, error);
    }
    if (!pr->outside && batch->order == s->p->method.high) {
        extreme_offer_cell(s, w, pr->on_edge ? EDGE_ROUGHNESS : ROUGHNESS, roughest, batch->cells[place_of_roughest]);
    }
}

bool gauge_contrast(const solver *s, const bucket *batch, const frame *f, const contrast_gauge *gauge,
                    contrast *levels) {
    if (gauge->count == 0 || s->mesh.dimensions == 1) {
        levels[0] = gauge->count == 0 ? MILD : STRONG; /* In 1-D the few more terms cost less than the gauge. */
        return true;
    }
    double variations[MOST_CELLS_IN_BATCH];
    tape_play(&gauge->tape, f);
    s->kernels->largest(f, &(weighted_offsets){gauge->count, gauge->slabs, gauge->weights},
                        &s->gauges->bands[batch->order][SLOPES], variations);
    bool alike = true;
    for (int i = 0; i < batch->count; i++) {
        levels[i] = variations[i] > gauge->thresholds[SEVERE]
                        ? SEVERE
                        : (variations[i] > gauge->thresholds[STRONG] ? STRONG : MILD);
        alike &= levels[i] == levels[0];
    }
    return alike;
}

void cut_off_batch(const solver *s, const bucket *batch, const frame *f, const plan *pl, int8_t *orders) {
    const program *pr = s->kinds.programs[batch->kind];
    const method *how = &s->p->method;
    double ones[MOST_SLOTS], sizes[MOST_CELLS_IN_BATCH];
    for (int v = 0; v < pr->count; v++) {
        ones[v] = 1;
    }
    memset(orders, how->low, (size_t)batch->count);
    for (int j = how->low + 1; j < 2 * batch->order + 2; j++) {
        s->kernels->largest(f, &(weighted_offsets){pr->count, pl->output, ones}, &s->gauges->shells[batch->order][j],
                            sizes);
        for (int i = 0; i < batch->count; i++) {
            orders[i] = (int8_t)(sizes[i] > how->tolerance ? MIN(j, how->high) : orders[i]);
        }
    }
}

double error_limit(const solver *s) {
    const method *how = &s->p->method;
    return how->tolerance_given && !how->paper ? fmin(3 * how->tolerance, 1e-2) : 1e-2;
}

double spacing_for(const solver *s, double error) {
    const double shrink = pow(0.1 * error_limit(s) / error, 1.0 / (2 * s->p->method.high + 1));
    return problem_spacing(s->p, false) * fmin(shrink, 0.75);
}
