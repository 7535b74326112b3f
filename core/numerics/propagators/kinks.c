#include "numerics/propagators/kinks.h"

#include "foundation/expression/algebra.h"
#include "foundation/expression/series.h"

/* The value of a variable at the centre is a further one, with an index that is this much higher. */
enum { AT_CENTRE = MOST_SLOTS };

static bool chooses_by_field(const graph *graph, term t) {
    const graph_node *n = &graph->nodes[t];
    return (n->op == OP_WHERE || n->op == OP_SIGN || n->op == OP_FLOOR) && graph_depends(graph, n->a, ON_FIELDS);
}

static bool has_kinks(const cell_class *local) {
    bool *used = NEW(bool, local->g->count), found = false;
    for (int v = 0; v < local->count; v++) {
        graph_mark(local->g, local->rate[v], used);
        graph_mark(local->g, v < local->electric_count ? local->flux[v] : ZERO, used);
    }
    for (term t = 0; t < local->g->count; t++) {
        found |= used[t] && chooses_by_field(local->g, t);
    }
    free(used);
    return found;
}

/* Copies the class's terms with their choices made at the centre. */
static rewriter choose_at_centre(const cell_class *local, graph *own) {
    rewriter centre = rewriter_new(local->g, own), held = rewriter_new(local->g, own);
    for (int v = 0; v < local->count; v++) {
        centre.image[local->leaf[v]] = graph_leaf(own, OP_VARIABLE, AT_CENTRE + local->variable[v]);
    }
    for (term t = 0; t < local->g->count; t++) {
        const graph_node *n = &local->g->nodes[t];
        if (chooses_by_field(local->g, t) && n->op == OP_WHERE) {
            const term condition = rewrite(&centre, n->a), positive = rewrite(&held, n->b);
            held.image[t] = graph_where(own, condition, positive, rewrite(&held, n->c));
        } else if (chooses_by_field(local->g, t)) {
            held.image[t] = rewrite(&centre, t);
        }
    }
    rewriter_free(&centre);
    return held;
}

kink_probe kink_probe_new(const cell_class *local, double permittivity, layout_store *layouts) {
    if (!has_kinks(local)) {
        return (kink_probe){0};
    }
    kink_probe made = {tape_new(layout_for(layouts, (truncation){{1, 1, 1}, 0, NO_CAP, NO_CAP, NO_CAP})),
                       NEW(int32_t, local->count), NEW(int32_t, local->count), NEW(int32_t, local->count)};
    graph *own = graph_new();
    rewriter exact = rewriter_new(local->g, own), held = choose_at_centre(local, own);
    struct {
        term face, centre, rate, flux;
    } *terms = allocate(local->count, sizeof *terms);
    for (int v = 0; v < local->count; v++) {
        const term flux = v < local->electric_count ? local->flux[v] : ZERO;
        const term exact_rate = rewrite(&exact, local->rate[v]), exact_flux = rewrite(&exact, flux);
        terms[v].face = rewrite(&exact, local->leaf[v]);
        terms[v].centre = graph_leaf(own, OP_VARIABLE, AT_CENTRE + local->variable[v]);
        terms[v].rate = graph_subtract(own, exact_rate, rewrite(&held, local->rate[v]));
        terms[v].flux = graph_subtract(own, exact_flux, rewrite(&held, flux));
    }
    series writer = series_begin(own, &made.tape, (double[AXES]){1, 1, 1});
    for (int v = 0; v < local->count; v++) {
        series_bind(&writer, terms[v].face, 0, made.face[v] = tape_slabs(&made.tape, 1));
        series_bind(&writer, terms[v].centre, 0, made.centre[v] = tape_slabs(&made.tape, 1));
    }
    for (int v = 0; v < local->count; v++) {
        const double scale = v < local->electric_count ? 1 / permittivity : 1;
        const series_summand error[] = {{terms[v].rate, 0, scale, true}, {terms[v].flux, 0, -scale, false}};
        series_combine(&writer, made.errors[v] = tape_slabs(&made.tape, 1), error, COUNT_OF(error), NO_SUM);
    }
    series_end(&writer);
    free(terms);
    rewriter_free(&exact);
    rewriter_free(&held);
    graph_free(own);
    return made;
}

void kink_probe_free(kink_probe *probe) {
    tape_free(&probe->tape);
    free(probe->face);
    free(probe->centre);
    free(probe->errors);
}

static void load_face(const kink_probe *probe, int variables, polynomial_group cells, int face, double *arena) {
    const int lanes = probe->tape.layout->kernels->lanes;
    const double place = face % 2 ? 0.5 : -0.5;
    for (int v = 0; v < variables; v++) {
        const double *slab = cells.arena + cells.slabs[v];
        double *value = arena + probe->face[v];
        COPY(arena + probe->centre[v], slab, lanes);
        CLEAR(value, lanes);
        for (ptrdiff_t k = 2 * cells.shape.order + 1; k >= 0; k--) {
            for (int lane = 0; lane < lanes; lane++) {
                value[lane] = value[lane] * place + slab[k * cells.shape.stride[face / 2] + lane];
            }
        }
    }
}

void kink_probe_read(const kink_probe *probe, const cell_class *local, polynomial_group cells, const frame *now,
                     const double *weights, double *errors) {
    const int lanes = probe->tape.layout->kernels->lanes;
    COPY(now->scratch, cells.arena, local->positional ? AXES * lanes : 0);
    CLEAR(errors, lanes);
    for (int face = 0; face < 2 * cells.shape.dimensions; face++) {
        load_face(probe, local->count, cells, face, now->scratch);
        tape_play(&probe->tape, now);
        for (int i = 0; i < local->count * lanes; i++) {
            const double error = fabs(now->scratch[probe->errors[i / lanes] + i % lanes]) * weights[i / lanes];
            errors[i % lanes] = error > errors[i % lanes] ? error : errors[i % lanes]; /* never a NaN */
        }
    }
}
