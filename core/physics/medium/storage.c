/* In a weak field the state obeys x' = A x + B E, and takes the power E . (C x + d E). The available energy is
 * x . Q x / 2 for the least solution of the Riccati equation of the positive-real lemma,
 *
 *     A^T Q + Q A + (Q B - C^T) R^-1 (B^T Q - C) = 0,        R = d + d^T.
 *
 * With F = A - B R^-1 C, the stable subspace [U; V] of [F, B R^-1 B^T; -C^T R^-1 C, -F^T] gives Q = V U^-1. */
#include "physics/medium/storage.h"

#include <lapacke.h>
#include <math.h>

#include "foundation/base/memory.h"
#include "physics/medium/response.h"

/* A trace of damping and of conduction, over the fastest frequency, keeps the eigenvalues off the imaginary axis. */
static const double DAMPING = 1e-6, CONDUCTION = 1e-6;

/* The states that a weak field moves. Matrices are by rows. */
typedef struct {
    int n, *state;
    double *a, *b, *c, r[AXES * AXES];
    double *stated; /* the Q of the law's own energy */
    pool memory;
} weak_system;

static void find_moved_states(weak_system *s, const response *linear) {
    const int columns = AXES + linear->states;
    bool *moved = POOL_NEW(&s->memory, bool, columns);
    moved[0] = moved[1] = moved[2] = true;
    for (bool grew = true; grew;) {
        grew = false;
        for (int e = 0; e < linear->states * columns; e++) {
            const bool reached = !moved[AXES + e / columns] && moved[e % columns] && linear->rates[e] != 0;
            moved[AXES + e / columns] |= reached;
            grew |= reached;
        }
    }
    s->state = POOL_NEW(&s->memory, int, linear->states);
    for (int i = 0; i < linear->states; i++) {
        s->state[s->n] = i;
        s->n += moved[AXES + i];
    }
}

/* Of d/dt (D's part from the state) + current, along a column of the response. */
static double current_entry(const response *linear, int axis, int column) {
    const int columns = AXES + linear->states;
    double entry = linear->current[axis * columns + column];
    for (int k = 0; k < linear->states; k++) {
        entry += linear->flux[axis * columns + AXES + k] * linear->rates[k * columns + column];
    }
    return entry;
}

static void fill_matrices(weak_system *s, const response *linear) {
    const int n = s->n, columns = AXES + linear->states;
    const double fastest = response_frequency(linear);
    s->a = POOL_NEW(&s->memory, double, (int64_t)n *n);
    s->b = POOL_NEW(&s->memory, double, (int64_t)n *AXES);
    s->c = POOL_NEW(&s->memory, double, (int64_t)n *AXES);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            s->a[i * n + j] = linear->rates[s->state[i] * columns + AXES + s->state[j]] - (i == j) * DAMPING * fastest;
        }
        for (int axis = 0; axis < AXES; axis++) {
            s->b[i * AXES + axis] = linear->rates[s->state[i] * columns + axis];
            s->c[axis * n + i] = current_entry(linear, axis, AXES + s->state[i]);
        }
    }
    for (int e = 0; e < AXES * AXES; e++) {
        const int i = e / AXES, j = e % AXES;
        s->r[e] = current_entry(linear, i, j) + current_entry(linear, j, i) + (i == j) * CONDUCTION * fastest;
    }
}

static void find_stated(weak_system *s, graph *g, const law *l) {
    term *second = POOL_NEW(&s->memory, term, (int64_t)s->n * s->n);
    for (int i = 0; i < s->n; i++) {
        const term derivative =
            graph_derivative(g, l->part[HX_ENERGY][0], graph_leaf(g, OP_VARIABLE, l->first_variable + s->state[i]));
        for (int j = 0; j < s->n; j++) {
            second[i * s->n + j] =
                graph_derivative(g, derivative, graph_leaf(g, OP_VARIABLE, l->first_variable + s->state[j]));
        }
    }
    const double *values = pool_adopt(&s->memory, graph_values(g, &(graph_point){0}));
    s->stated = POOL_NEW(&s->memory, double, (int64_t)s->n * s->n);
    for (int e = 0; e < s->n * s->n; e++) {
        s->stated[e] = values[second[e]];
    }
}

static bool is_indefinite(weak_system *s, const double *matrix, double slack) {
    double *copy = POOL_NEW(&s->memory, double, (int64_t)s->n * s->n), *values = POOL_NEW(&s->memory, double, s->n);
    COPY(copy, matrix, s->n * s->n);
    return LAPACKE_dsyev(LAPACK_ROW_MAJOR, 'N', 'U', s->n, copy, s->n, values) != 0 ||
           values[0] < -slack * values[s->n - 1];
}

/* `s->r` holds its inverse. */
static double *hamiltonian(weak_system *s) {
    const int n = s->n, size = 2 * n;
    double *h = POOL_NEW(&s->memory, double, (int64_t)size *size);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            double closed = s->a[i * n + j];
            for (int e = 0; e < AXES * AXES; e++) {
                closed -= s->b[i * AXES + e / AXES] * s->r[e] * s->c[e % AXES * n + j];
                h[i * size + n + j] += s->b[i * AXES + e / AXES] * s->r[e] * s->b[j * AXES + e % AXES];
                h[(n + i) * size + j] -= s->c[e / AXES * n + i] * s->r[e] * s->c[e % AXES * n + j];
            }
            h[i * size + j] = closed;
            h[(n + j) * size + n + i] = -closed;
        }
    }
    return h;
}

static lapack_logical is_stable(const double *real, const double *imaginary) {
    return *real < -1e-9 * fabs(*imaginary);
}

/* Q, or NULL if the response is not passive. */
static double *available_energy(weak_system *s) {
    const int n = s->n, size = 2 * n;
    lapack_int *pivots = POOL_NEW(&s->memory, lapack_int, n + AXES), stable = 0;
    if (LAPACKE_dgetrf(LAPACK_ROW_MAJOR, AXES, AXES, s->r, AXES, pivots) != 0 ||
        LAPACKE_dgetri(LAPACK_ROW_MAJOR, AXES, s->r, AXES, pivots) != 0) {
        return NULL;
    }
    double *basis = POOL_NEW(&s->memory, double, (int64_t)size *size),
           *roots = POOL_NEW(&s->memory, double, (int64_t)2 * size);
    if (LAPACKE_dgees(LAPACK_ROW_MAJOR, 'V', 'S', is_stable, size, hamiltonian(s), size, &stable, roots, roots + size,
                      basis, size) != 0 ||
        stable != n) {
        return NULL;
    }
    /* Read by columns, the two halves of the basis are U^T and V^T, and U^T Q = V^T. */
    double *lower = basis + (ptrdiff_t)n * size, *q = POOL_NEW(&s->memory, double, (int64_t)n *n);
    if (LAPACKE_dgesv(LAPACK_COL_MAJOR, n, n, basis, size, pivots, lower, size) != 0) {
        return NULL;
    }
    for (int e = 0; e < n * n; e++) {
        q[e] = (lower[e / n * size + e % n] + lower[e % n * size + e / n]) / 2;
    }
    return is_indefinite(s, q, 1e-6) ? NULL : q;
}

static void replace_energy(graph *g, law *l, const weak_system *s, const double *q) {
    term change = ZERO;
    for (int i = 0; i < s->n; i++) {
        const law_state *own = &l->states[s->state[i]];
        term row = ZERO;
        for (int j = 0; j < s->n; j++) {
            const law_state *other = &l->states[s->state[j]];
            const double entry = q[i * s->n + j] - s->stated[i * s->n + j];
            const bool across_axes = own->axis != other->axis && own->axis != SCALAR && other->axis != SCALAR;
            if (!across_axes || fabs(entry) > 1e-6 * sqrt(fabs(q[i * s->n + i] * q[j * s->n + j])) + 1e-9) {
                row = graph_combine(g, 1, row, entry / 2, graph_leaf(g, OP_VARIABLE, l->first_variable + s->state[j]));
            }
        }
        change =
            graph_add(g, change, graph_multiply(g, row, graph_leaf(g, OP_VARIABLE, l->first_variable + s->state[i])));
    }
    const term rate = law_time_derivative(g, l, change);
    for (int i = 0; i < AXES; i++) {
        l->part[HX_ENERGY][i] = graph_add(g, l->part[HX_ENERGY][i], change);
        l->part[HX_LOSS][i] = graph_subtract(g, l->part[HX_LOSS][i], rate);
    }
}

/* The derivatives are taken in a graph of their own. The order of a run's sums follows that of its terms, and so
 * would change with them. Returns whether the law is the same everywhere and always. */
static bool copy_law(const graph *g, const law *l, graph *scratch, law *copy) {
    rewriter r = rewriter_new(g, scratch);
    int depends = 0;
    for (int e = 0; e < (HX_ENERGY + 1) * AXES; e++) {
        depends |= g->nodes[l->part[e / AXES][e % AXES]].depends;
        copy->part[e / AXES][e % AXES] = rewrite(&r, l->part[e / AXES][e % AXES]);
    }
    for (int i = 0; i < l->state_count; i++) {
        depends |= g->nodes[l->states[i].rate].depends;
        copy->states[i].rate = rewrite(&r, l->states[i].rate);
    }
    rewriter_free(&r);
    return (depends & (ON_SPACE | ON_TIME)) == 0;
}

void law_make_energy_positive(graph *g, law *l) {
    if (!l->stated[HX_ENERGY] || l->state_count == 0) {
        return;
    }
    weak_system s = {0};
    graph *scratch = graph_new();
    law copy = {.first_variable = l->first_variable,
                .state_count = l->state_count,
                .states = POOL_NEW(&s.memory, law_state, l->state_count)};
    if (copy_law(g, l, scratch, &copy)) {
        response linear = response_at(scratch, &copy, (double[AXES + 1]){0});
        find_moved_states(&s, &linear);
        find_stated(&s, scratch, &copy);
        if (s.n > 0 && is_indefinite(&s, s.stated, 1e-12)) {
            fill_matrices(&s, &linear);
            const double *q = available_energy(&s);
            if (q != NULL) {
                replace_energy(g, l, &s, q);
            }
        }
        response_free(&linear);
    }
    graph_free(scratch);
    pool_free(&s.memory);
}
