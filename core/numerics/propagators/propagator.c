#include "numerics/propagators/propagator.h"

#include "numerics/propagators/dormand_prince.h"
#include "numerics/propagators/taylor_substep.h"

static int32_t *record_offsets(const propagator *compiled, int variables, int order) {
    const int side = order + 1, size = whole_power_of(side, compiled->shape.dimensions);
    int32_t *offsets = NEW(int32_t, (int64_t)variables * size);
    for (int i = 0; i < variables * size; i++) {
        const int within = i % size;
        offsets[i] = compiled->output[i / size] +
                     layout_offset(compiled->tape.layout, within % side, within / side % side, within / (side * side));
    }
    return offsets;
}

static void add_reading(inhomogeneity_probe *probe, series *series, term coefficient, double weight) {
    if (series->g->nodes[coefficient].varies & ON_SPACE) {
        const int32_t slab = tape_slabs(&probe->tape, 1);
        series_combine(series, slab, &(series_summand){coefficient, 0, 1, false}, 1, NO_SUM);
        probe->slabs[probe->count] = slab;
        probe->weights[probe->count++] = weight;
    }
}

/* In a standing wave E passes through zero, so M is also read for Euler's guess of E a step later. */
static void write_probe(propagator *compiled, const cell_class *local, const scheme *scheme, layout_store *layouts) {
    inhomogeneity_probe *probe = &compiled->probe;
    const int *const sides = compiled->integrator.cut.extent;
    const double tau = scheme->tau / compiled->integrator.substeps, push = scheme->tau / scheme->permittivity;
    probe->tape.layout =
        layout_for(layouts, (truncation){{sides[0], sides[1], sides[2]}, 0, PROBE_DEGREE, PROBE_DEGREE, NO_CAP});
    series writing = series_begin(local->g, &probe->tape, scheme->spacing);
    for (int v = 0; v < local->count; v++) {
        series_bind(&writing, local->leaf[v], 0, compiled->input[v]);
    }
    add_reading(probe, &writing, local->frequency2, tau * tau / 4);
    add_reading(probe, &writing, local->plasma_frequency2, tau * tau / 4);
    add_reading(probe, &writing, scheme_keeps_whole_products(local) ? ZERO : local->damping, tau / 4);
    int32_t later[AXES];
    for (int i = 0; i < local->electric_count; i++) {
        add_reading(probe, &writing, local->matrix[i][i], 1 / scheme->permittivity);
        later[i] = tape_slabs(&probe->tape, 1);
        const series_summand guess[] = {
            {local->leaf[i], 0, 1, false}, {local->rate[i], 0, push, false}, {local->drift[i], 0, -push, false}};
        series_combine(&writing, later[i], guess, compiled->matrix_moves ? COUNT_OF(guess) : 0, NO_SUM);
    }
    series_forget(&writing, 0, ON_FIELDS);
    for (int i = 0; i < 2 * local->electric_count && compiled->matrix_moves; i++) {
        if (i < local->electric_count) {
            series_bind(&writing, local->leaf[i], 0, later[i]);
        } else {
            add_reading(probe, &writing, local->matrix[i - local->electric_count][i - local->electric_count],
                        1 / scheme->permittivity);
        }
    }
    series_end(&writing);
    for (inhomogeneity level = STRONG; level < INHOMOGENEITIES; level++) {
        probe->thresholds[level] = scheme_threshold(scheme, compiled->shape.order, level);
    }
    if (local->forced && !local->signalled) {
        probe->thresholds[STRONG] = -1; /* A forcing can be large where the field, and so the variation, is nil. */
    }
}

propagator *propagator_new(const equations *system, const cell_class *local, const integrator *how,
                           const scheme *scheme, layout_store *layouts) {
    propagator *compiled = NEW(propagator, 1);
    layout *l = layout_for(layouts, how->cut);
    *compiled = (propagator){.tape = tape_new(l),
                             .integrator = *how,
                             .shape = layout_shape(l),
                             .input = NEW(int32_t, local->count),
                             .output = NEW(int32_t, local->count)};
    substep_writer author = {local, system, compiled,
                             .series = series_begin(local->g, &compiled->tape, scheme->spacing)};
    if (how->runge_kutta) {
        write_dormand_prince(&author);
    } else {
        write_taylor(&author);
        write_probe(compiled, local, scheme, layouts);
    }
    series_end(&author.series);
    compiled->kinks = kink_probe_new(local, scheme->permittivity, layouts);
    for (int order = 0; order <= MIN(how->cut.kept, HIGHEST_ORDER); order++) {
        compiled->record_offsets[order] = record_offsets(compiled, local->count, order);
    }
    return compiled;
}

void propagator_free(propagator *compiled) {
    if (compiled == NULL) {
        return;
    }
    tape_free(&compiled->tape);
    tape_free(&compiled->probe.tape);
    kink_probe_free(&compiled->kinks);
    free(compiled->input);
    free(compiled->output);
    free(compiled->last_order);
    free(compiled->orders);
    for (int order = 0; order <= HIGHEST_ORDER; order++) {
        free(compiled->record_offsets[order]);
    }
    free(compiled);
}
