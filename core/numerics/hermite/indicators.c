/* Interpolation of order j errs by about the Taylor coefficient of degree 2j + 2, times 2^-(2j + 2).
 * So in a polynomial of order m, the two top coefficients along each axis show what order m - 1 would
 * lose, and their ratio to the two below shows, by extrapolation, what order m itself loses. */
#include "numerics/hermite/indicators.h"

#include <math.h>

#include "numerics/equations/evaluation.h"

enum { TOP, BELOW, BOTTOM, DERIVATIVES, WHOLE, BANDS, SHELLS = 2 * HIGHEST_ORDER + 2 };

struct indicators {
    const scheme *scheme;
    const field_scales *scales;
    const kernel_set *kernels;
    weighted_offsets bands[HIGHEST_ORDER + 1][BANDS];
    weighted_offsets shells[HIGHEST_ORDER + 1][SHELLS]; /* the coefficients whose highest power is j */
    pool memory;
};

/* Powers `low` to `high` along one axis and up to `across` along the others. */
static weighted_offsets select_coefficients(indicators *made, const layout *layout, int low, int high, int across,
                                            double decay, int total) {
    const int *const extents = layout->cut.extent, volume = layout->all.count;
    int32_t *at = POOL_NEW(&made->memory, int32_t, volume);
    double *weight = POOL_NEW(&made->memory, double, volume);
    int count = 0;
    for (int i = 0; i < volume; i++) {
        const int x = i % extents[0], y = i / extents[0] % extents[1], z = i / (extents[0] * extents[1]);
        const int most = MAX(x, MAX(y, z)), middle = x + y + z - most - MIN(x, MIN(y, z));
        if (most >= low && most <= high && middle <= across && x + y + z <= total) {
            at[count] = layout_offset(layout, x, y, z);
            weight[count++] = pow(decay, x + y + z);
        }
    }
    return (weighted_offsets){count, at, weight};
}

indicators *indicators_new(const scheme *scheme, const field_scales *scales, layout_store *layouts) {
    indicators *made = NEW(indicators, 1);
    *made = (indicators){.scheme = scheme, .scales = scales, .kernels = layouts->kernels};
    for (int m = 0; m <= scheme->method.high; m++) {
        const layout *layout = cubic_layout(layouts, scheme->dimensions, 2 * m + 2);
        made->bands[m][TOP] = select_coefficients(made, layout, MAX(2 * m, 1), 2 * m + 1, 1, 0.5, NO_CAP);
        made->bands[m][BELOW] = select_coefficients(made, layout, MAX(2 * m - 2, 0), MAX(2 * m - 1, 0), 1, 0.5, NO_CAP);
        made->bands[m][BOTTOM] = select_coefficients(made, layout, 0, 0, 0, 1, 0);
        made->bands[m][DERIVATIVES] = select_coefficients(made, layout, 1, NO_CAP, NO_CAP, 0.5, PROBE_DEGREE);
        made->bands[m][WHOLE] = select_coefficients(made, layout, 0, NO_CAP, m, 0.5, NO_CAP);
        for (int j = 1; j < 2 * m + 2 && method_has_cutoff(&scheme->method); j++) {
            made->shells[m][j] = select_coefficients(made, layout, j, j, j, 1, NO_CAP);
        }
    }
    return made;
}

void indicators_free(indicators *all) {
    if (all != NULL) {
        pool_free(&all->memory);
        free(all);
    }
}

/* Up one order if the error exceeds the budget, and down one if the top coefficients are well within it. */
static int8_t choose_order(const indicators *all, int order, double size, double top, double error) {
    const double budget = all->scheme->budget;
    if (size <= budget && top <= budget) {
        return QUIET;
    }
    if (error > budget) {
        return (int8_t)MIN(order + 1, all->scheme->method.high);
    }
    return (int8_t)(top < 0.5 * budget ? MAX(order - 1, all->scheme->method.low) : order);
}

typedef struct {
    double top[MOST_CELLS_IN_BATCH], below[MOST_CELLS_IN_BATCH];
} reading;

static inline double extrapolated_error(const reading *found, int order, int i) {
    return order > 0 && found->top[i] < found->below[i] ? found->top[i] * found->top[i] / found->below[i]
                                                        : found->top[i];
}

/* A weak, short wave that rides on a strong, long one shows in the top coefficients alone, and then their decay
 * misleads. So an order is chosen as if they decayed no faster than those of a wave of 16 cells. */
static double fastest_decay(int order) {
    const double half_phase = M_PI / 16;
    return order > 0 ? half_phase * half_phase / (2 * order * (2 * order - 1)) : 1;
}

/* The size of each cell's field, or a lower bound where that already shows the cell not to be quiet. The value
 * at the centre would not do, as a wave passes through zero. */
static void measure_sizes(const indicators *all, loaded_batch batch, const weighted_offsets *slabs,
                          const reading *found, double *sizes) {
    bool doubtful = false;
    for (int i = 0; i < batch.cells->count; i++) {
        sizes[i] = found->below[i];
        doubtful |= sizes[i] <= all->scheme->budget;
    }
    if (doubtful && batch.cells->order > 1) { /* Up to order 1, the two bands leave nothing out. */
        all->kernels->largest(batch.frame, slabs, &all->bands[batch.cells->order][WHOLE], sizes);
    }
}

roughest_cell estimate_errors(const indicators *all, loaded_batch batch, const propagator *compiled,
                              const int32_t *slabs, int8_t *orders) {
    const weighted_offsets *bands = all->bands[batch.cells->order];
    double weights[MOST_SLOTS], size[MOST_CELLS_IN_BATCH], in_time[MOST_CELLS_IN_BATCH] = {0};
    for (int v = 0; v < batch.local->count; v++) {
        weights[v] = batch.local->felt[v] ? all->scales->weights[batch.local->variable[v]] : 0;
    }
    const weighted_offsets variables = {batch.local->count, slabs, weights};
    reading found;
    all->kernels->largest(batch.frame, &variables, &bands[TOP], found.top);
    all->kernels->largest(batch.frame, &variables, &bands[BELOW], found.below);
    if (orders != NULL) {
        measure_sizes(all, batch, &variables, &found, size);
    }
    if (compiled->last_order != NULL) {
        all->kernels->largest(batch.frame, &(weighted_offsets){batch.local->count, compiled->last_order, weights},
                              &bands[BOTTOM], in_time);
    }
    const double decay = fastest_decay(batch.cells->order);
    double roughest = 0;
    int place_of_roughest = 0;
    for (int i = 0; i < batch.cells->count; i++) {
        const double in_space = extrapolated_error(&found, batch.cells->order, i), lag = 0.1 * in_time[i];
        const double error = MAX(in_space, lag);
        if (orders != NULL) {
            orders[i] = choose_order(all, batch.cells->order, size[i], MAX(found.top[i], lag),
                                     MAX(error, decay * found.top[i]));
        }
        place_of_roughest = error > roughest ? i : place_of_roughest;
        roughest = MAX(roughest, error);
    }
    return (roughest_cell){roughest, batch.cells->cells[place_of_roughest]};
}

roughest_cell estimate_field_errors(const indicators *all, loaded_batch batch, const propagator *compiled,
                                    const int32_t *slabs) {
    cell_class fields = *batch.local;
    fields.count = fields.field_count;
    return estimate_errors(all, (loaded_batch){&fields, batch.cells, batch.frame}, compiled, slabs, NULL);
}

/* A cell climbs to the highest order only if its waves are short enough to need it. Its variation then shows the
 * nonlinear share of its own response; at this much, the mildest products err a tenth as much as the interpolation. */
static double harmless_variation(const scheme *scheme) {
    static const double HARMLESS_SHARE = 1e-3;
    const int top = 2 * scheme->method.high;
    if (scheme->budget == 0 || scheme->method.low == scheme->method.high) {
        return 0;
    }
    double factorial = 1;
    for (int n = 2; n <= top; n++) {
        factorial *= n;
    }
    const double half_phase = pow(scheme->budget * factorial, 1.0 / top);
    return HARMLESS_SHARE * fmin(half_phase * half_phase, 1);
}

/* The error of the mildest products has the order of the method, and grows with the strength of the nonlinearity. If
 * more and more cells fell to them as the mesh is refined, the error would stall. So in a strong field the cells that
 * set the error, those of the highest order, have them only where there is next to no field. */
static double strong_threshold(const indicators *all, loaded_batch batch, const inhomogeneity_probe *probe) {
    static const double NEXT_TO_NONE = 1e-6;
    const bool sets_error = batch.local->nonlinear && batch.cells->order == all->scheme->method.high &&
                            all->scales->field_peak > all->scheme->strong_field;
    if (!sets_error) {
        return probe->thresholds[STRONG];
    }
    const double harmless = fmax(fmax(NEXT_TO_NONE, all->scheme->method.tolerance), harmless_variation(all->scheme));
    return fmin(probe->thresholds[STRONG], harmless);
}

bool estimate_inhomogeneity(const indicators *all, loaded_batch batch, const inhomogeneity_probe *probe,
                            inhomogeneity *levels) {
    if (probe->count == 0 || all->scheme->dimensions == 1) {
        levels[0] = probe->count == 0 ? MILD : STRONG; /* In 1-D the few more terms cost less than the probe. */
        return true;
    }
    double variations[MOST_CELLS_IN_BATCH];
    tape_play(&probe->tape, batch.frame);
    all->kernels->largest(batch.frame, &(weighted_offsets){probe->count, probe->slabs, probe->weights},
                          &all->bands[batch.cells->order][DERIVATIVES], variations);
    const double strong = strong_threshold(all, batch, probe);
    bool alike = true;
    for (int i = 0; i < batch.cells->count; i++) {
        levels[i] = variations[i] > probe->thresholds[SEVERE] ? SEVERE : (variations[i] > strong ? STRONG : MILD);
        alike &= levels[i] == levels[0];
    }
    return alike;
}

void apply_cutoff(const indicators *all, loaded_batch batch, const propagator *compiled, int8_t *orders) {
    const method *how = &all->scheme->method;
    double ones[MOST_SLOTS], sizes[MOST_CELLS_IN_BATCH];
    for (int v = 0; v < batch.local->count; v++) {
        ones[v] = 1;
    }
    memset(orders, how->low, (size_t)batch.cells->count);
    for (int j = how->low + 1; j < 2 * batch.cells->order + 2; j++) {
        all->kernels->largest(batch.frame, &(weighted_offsets){batch.local->count, compiled->output, ones},
                              &all->shells[batch.cells->order][j], sizes);
        for (int i = 0; i < batch.cells->count; i++) {
            orders[i] = (int8_t)(sizes[i] > how->tolerance ? MIN(j, how->high) : orders[i]);
        }
    }
}
