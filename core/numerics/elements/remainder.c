#include "numerics/elements/remainder.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/expression/algebra.h"
#include "numerics/equations/evaluation.h"

/* Copies the terms into a graph whose variables are the inputs, and then the fixed terms. */
typedef struct {
    const remainder_terms *terms;
    rate_remainder *made;
    graph *positional;
    rewriter copy;
    double **sums; /* by term: its weight of each row, if it is a sum of rows; else NULL */
    int *pivots;   /* by input: a row that no later input has */
    bool *seen;
} extraction;

static double *combination(int rows, double u, const double *a, double v, const double *b) {
    double *sum = NEW(double, rows);
    for (int row = 0; row < rows; row++) {
        sum[row] = u * a[row] + v * b[row];
    }
    return sum;
}

static double **find_sums(const graph *g, int rows) {
    double **sums = NEW(double *, g->count);
    for (term t = 0; t < g->count; t++) {
        const graph_node *node = &g->nodes[t];
        if (node->op == OP_VARIABLE) {
            sums[t] = NEW(double, rows);
            sums[t][node->index] = 1;
        } else if (node->op == OP_AFFINE && node->u == 0 && sums[node->a] != NULL) {
            sums[t] = combination(rows, node->v, sums[node->a], 0, sums[node->a]);
        } else if (node->op == OP_SUM && sums[node->a] != NULL && sums[node->b] != NULL) {
            sums[t] = combination(rows, node->u, sums[node->a], node->v, sums[node->b]);
        }
    }
    return sums;
}

/* Elimination: the inputs so far are taken out of the sum, and what is left of it becomes a new one. */
static term by_inputs(extraction *work, double *sum) {
    static const double CANCELLED = 1e-13;
    const int rows = work->terms->rows;
    rate_remainder *made = work->made;
    graph *g = work->copy.to;
    term result = ZERO;
    for (int i = 0; i < made->input_count; i++) {
        const double share = sum[work->pivots[i]], *input = made->inputs + (ptrdiff_t)i * rows;
        for (int row = 0; row < rows; row++) {
            const double left = sum[row] - share * input[row];
            sum[row] = fabs(left) > CANCELLED * fabs(sum[row]) ? left : 0;
        }
        result = graph_combine(g, 1, result, share, graph_leaf(g, OP_VARIABLE, i));
    }
    int pivot = 0;
    for (int row = 0; row < rows; row++) {
        pivot = fabs(sum[row]) > fabs(sum[pivot]) ? row : pivot;
    }
    if (sum[pivot] == 0) {
        return result;
    }
    for (int row = 0; row < rows; row++) {
        made->inputs[made->input_count * rows + row] = sum[row] / sum[pivot];
    }
    work->pivots[made->input_count] = pivot;
    return graph_combine(g, 1, result, sum[pivot], graph_leaf(g, OP_VARIABLE, made->input_count++));
}

static void enter_fixed(extraction *work, term t) {
    rewriter moving = rewriter_new(work->terms->g, work->positional);
    work->copy.image[t] = graph_leaf(work->copy.to, OP_VARIABLE, work->terms->rows + work->made->fixed_count);
    *APPEND(work->made->fixed, work->made->fixed_count) = rewrite(&moving, t);
    rewriter_free(&moving);
}

/* Marks the largest parts of a term that are sums of rows, and enters those that depend on the position alone. */
static void find_parts(extraction *work, term t) {
    const graph_node node = work->terms->g->nodes[t];
    if (work->seen[t] || node.op == OP_CONSTANT) {
        return;
    }
    work->seen[t] = true;
    if (!(node.depends & (ON_FIELDS | ON_TIME))) {
        enter_fixed(work, t);
    } else if (work->sums[t] == NULL) {
        find_parts(work, node.a);
        find_parts(work, node.op >= OP_LOG && node.op <= OP_ATAN ? ZERO : node.b);
        find_parts(work, node.c);
    }
}

/* Single rows become inputs first, so that the sums lose them. */
static void copy_results(extraction *work, term *results, int count) {
    const graph *g = work->terms->g;
    for (int i = 0; i < count; i++) {
        find_parts(work, results[i]);
    }
    for (int round = 0; round < 2; round++) {
        for (term t = 0; t < g->count; t++) {
            if (work->seen[t] && work->sums[t] != NULL && (g->nodes[t].op == OP_VARIABLE) == (round == 0)) {
                work->copy.image[t] = by_inputs(work, work->sums[t]);
            }
        }
    }
    for (int i = 0; i < count; i++) {
        results[i] = rewrite(&work->copy, results[i]);
    }
}

static int32_t *bind_leaves(series *writer, graph *g, int first, int count) {
    int32_t *slabs = NEW(int32_t, count);
    for (int i = 0; i < count; i++) {
        const term leaf = graph_leaf(g, OP_VARIABLE, first + i);
        slabs[i] = series_slab(writer, leaf, 0);
        series_bind(writer, leaf, 0, slabs[i]);
    }
    return slabs;
}

/* `results` has the outputs, and then the entries of M if that moves. */
static void write_tape(rate_remainder *made, const remainder_terms *terms, graph *g, const term *results,
                       layout_store *layouts) {
    made->tape = tape_new(cubic_layout(layouts, 1, 1));
    series writer = series_begin(g, &made->tape, (double[AXES]){1, 1, 1});
    made->input_slabs = bind_leaves(&writer, g, 0, made->input_count);
    made->fixed_slabs = bind_leaves(&writer, g, terms->rows, made->fixed_count);
    made->output_slabs = NEW(int32_t, made->output_count);
    for (int i = 0; i < made->output_count; i++) {
        made->output_slabs[i] = series_solid(&writer, *results++, 0);
    }
    for (int e = 0, n = terms->matrix_size; e < n * n && made->matrix_moves; e++) {
        made->matrix_slabs[e / n][e % n] = series_solid(&writer, *results++, 0);
    }
    series_end(&writer);
}

/* Returns how many there are. */
static int list_results(rate_remainder *made, const remainder_terms *terms, term *results) {
    const int n = terms->matrix_size;
    for (int slot = 0; slot < terms->slots; slot++) {
        if (terms->rates[slot] != ZERO) {
            results[made->output_count] = terms->rates[slot];
            *APPEND(made->outputs, made->output_count) = slot;
        }
    }
    for (int e = 0; e < n * n; e++) {
        results[made->output_count + e] = terms->matrix[e / n][e % n];
        made->matrix_moves |= graph_depends(terms->g, terms->matrix[e / n][e % n], ON_FIELDS | ON_TIME);
    }
    return made->output_count + (made->matrix_moves ? n * n : 0);
}

rate_remainder remainder_new(const remainder_terms *terms, graph *positional, layout_store *layouts) {
    rate_remainder made = {0};
    term *results = NEW(term, terms->slots + AXES * AXES);
    const int count = list_results(&made, terms, results);
    if (made.output_count > 0) {
        graph *g = graph_new();
        made.inputs = NEW(double, (int64_t)terms->rows * terms->rows);
        extraction work = {terms,
                           &made,
                           positional,
                           rewriter_new(terms->g, g),
                           find_sums(terms->g, terms->rows),
                           NEW(int, terms->rows),
                           NEW(bool, terms->g->count)};
        copy_results(&work, results, count);
        write_tape(&made, terms, g, results, layouts);
        for (term t = 0; t < terms->g->count; t++) {
            free(work.sums[t]);
        }
        free(work.sums);
        free(work.pivots);
        free(work.seen);
        rewriter_free(&work.copy);
        graph_free(g);
    }
    free(results);
    return made;
}

void remainder_free(rate_remainder *rest) {
    void *const blocks[] = {rest->inputs,      rest->outputs,      rest->fixed,
                            rest->input_slabs, rest->output_slabs, rest->fixed_slabs};
    for (int i = 0; i < COUNT_OF(blocks); i++) {
        free(blocks[i]);
    }
    tape_free(&rest->tape);
}
