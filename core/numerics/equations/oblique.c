#include "numerics/equations/oblique.h"

#include "foundation/base/memory.h"
#include "foundation/expression/algebra.h"

/* Component i of a x b. */
static term cross(graph *g, const double a[AXES], const term b[AXES], int i) {
    const int j = (i + 1) % AXES, k = (i + 2) % AXES;
    return graph_combine(g, a[j], b[k], -a[k], b[j]);
}

static void leaves_from(graph *g, operation kind, int first, term leaves[AXES]) {
    for (int i = 0; i < AXES; i++) {
        leaves[i] = graph_leaf(g, kind, first + i);
    }
}

static void add_to(graph *g, term *sum, double weight, term value) {
    *sum = graph_combine(g, 1, *sum, weight, value);
}

static double slowness2(const problem *problem) {
    const double *s = problem->slowness;
    return (s[0] * s[0] + s[1] * s[1] + s[2] * s[2]) / (problem->epsilon * problem->mu);
}

/* With the index n, a wave's slowness is n - s along s, and sqrt(n^2 - s^2) across it. */
term shifted_permittivity(const problem *problem, term permittivity, int axis) {
    graph *g = problem->g;
    if (axis == NO_SHIFT_AXIS || problem->slowness[axis] == 0) {
        return graph_affine(g, -slowness2(problem), 1, permittivity);
    }
    const term index = graph_affine(g, -sqrt(slowness2(problem)), 1, graph_sqrt(g, permittivity));
    return graph_multiply(g, graph_multiply(g, index, index), graph_function(g, OP_SIGN, index));
}

/* It stays matched if it damps all that stands under d/dt. */
static void shift_plain_absorber(equations *system, const problem *problem, const term *electric,
                                 const term *magnetic) {
    graph *g = problem->g;
    for (int i = 0; i < AXES; i++) {
        add_to(g, &system->variables[FIRST_H + i].rate, 1 / problem->mu,
               graph_multiply(g, system->absorbers.plain, cross(g, problem->slowness, electric, i)));
        add_to(g, &system->variables[FIRST_E + i].rate, -1 / problem->epsilon,
               graph_multiply(g, system->absorbers.plain, cross(g, problem->slowness, magnetic, i)));
    }
}

void shift_time(equations *system, const problem *problem) {
    if (slowness2(problem) == 0) {
        return;
    }
    graph *g = problem->g;
    const double *s = problem->slowness;
    term electric[AXES], magnetic[AXES], speeds[AXES], faraday[AXES];
    leaves_from(g, OP_VARIABLE, FIRST_E, electric);
    leaves_from(g, OP_VARIABLE, FIRST_H, magnetic);
    leaves_from(g, OP_SYMBOL, SYMBOL_DE, speeds);
    shift_plain_absorber(system, problem, electric, magnetic);
    for (int i = 0; i < AXES; i++) {
        faraday[i] = system->variables[FIRST_H + i].rate;
    }
    int fastest = NO_SHIFT_AXIS;
    for (int i = 0; i < AXES; i++) {
        const int j = (i + 1) % AXES, k = (i + 2) % AXES;
        add_to(g, &system->variables[FIRST_E + i].rate, -1 / problem->epsilon, cross(g, s, faraday, i));
        add_to(g, &system->flux[i], s[i] == 0 ? -slowness2(problem) : 0, electric[i]);
        add_to(g, &system->flux_rate[i], s[i] == 0 ? -slowness2(problem) : 0, speeds[i]);
        system->h_from_e[i][k] = s[j] / problem->mu;
        system->h_from_e[i][j] = -s[k] / problem->mu;
        /* The energy that is conserved is less by s . (E x H). */
        add_to(g, &system->observables[DERIVED_QUANTITIES + ENERGY_DENSITY], -1,
               graph_multiply(g, magnetic[i], cross(g, s, electric, i)));
        fastest = s[i] != 0 && i < problem->dimensions ? i : fastest;
    }
    system->permittivity = shifted_permittivity(problem, system->permittivity, fastest);
}

static rewriter imaginary_rewriter(const equations *system, graph *g) {
    for (int i = 0; i < system->first_imaginary; i++) {
        graph_leaf(g, OP_VARIABLE, system->first_imaginary + i);
    }
    rewriter to_imaginary = rewriter_new(g, g);
    for (int i = 0; i < system->first_imaginary; i++) {
        rewriter_replace(&to_imaginary, OP_VARIABLE, i, graph_leaf(g, OP_VARIABLE, system->first_imaginary + i));
    }
    return to_imaginary;
}

/* Solves M x = right by Cramer's rule, unless M is diagonal. */
static void solve_for_rates(graph *g, term matrix[AXES][AXES], term right[AXES]) {
    term cofactors[AXES][AXES], solution[AXES];
    bool diagonal = true;
    for (int e = 0; e < AXES * AXES; e++) {
        const int i = e / AXES, j = e % AXES, i1 = (i + 1) % AXES, i2 = (i + 2) % AXES, j1 = (j + 1) % AXES,
                  j2 = (j + 2) % AXES;
        diagonal &= i == j || matrix[i][j] == ZERO;
        cofactors[j][i] = graph_subtract(g, graph_multiply(g, matrix[i1][j1], matrix[i2][j2]),
                                         graph_multiply(g, matrix[i1][j2], matrix[i2][j1]));
    }
    const term determinant = graph_dot(g, cofactors[0], (term[]){matrix[0][0], matrix[1][0], matrix[2][0]});
    for (int i = 0; i < AXES; i++) {
        solution[i] = diagonal
                          ? graph_multiply(g, graph_divide(g, ONE, matrix[i][i]), right[i])
                          : graph_multiply(g, graph_divide(g, ONE, determinant), graph_dot(g, cofactors[i], right));
    }
    COPY(right, solution, AXES);
}

/* Only E itself is solved for in the steps, so its imaginary part's rate is M^-1 (that of D, less b). */
static void resolve_electric_imaginary_parts(equations *system, graph *g) {
    term matrix[AXES][AXES], right[AXES], drift[AXES];
    for (int i = 0; i < AXES; i++) {
        drift[i] = graph_substitute(g, system->flux_rate[i], OP_SYMBOL, -1, ZERO);
        for (int j = 0; j < AXES; j++) {
            const term entry = graph_derivative(g, system->flux_rate[i], graph_leaf(g, OP_SYMBOL, SYMBOL_DE + j));
            matrix[i][j] = graph_substitute(g, entry, OP_VARIABLE, -1, ZERO);
        }
    }
    rewriter to_imaginary = imaginary_rewriter(system, g);
    variable *imaginary = system->variables + system->first_imaginary + FIRST_E;
    for (int i = 0; i < AXES; i++) {
        right[i] = graph_subtract(g, imaginary[i].rate, rewrite(&to_imaginary, drift[i]));
    }
    rewriter_free(&to_imaginary);
    solve_for_rates(g, matrix, right);
    for (int i = 0; i < AXES; i++) {
        imaginary[i].rate = right[i];
    }
}

void add_imaginary_parts(equations *system, const problem *problem) {
    if (!problem->complex_fields) {
        return;
    }
    graph *g = problem->g;
    const int first = system->first_imaginary = system->count;
    rewriter to_imaginary = imaginary_rewriter(system, g);
    for (int i = 0; i < first; i++) {
        variable imaginary = system->variables[i];
        imaginary.field = NO_FIELD;
        imaginary.family += first;
        imaginary.rate = rewrite(&to_imaginary, imaginary.rate);
        *APPEND(system->variables, system->count) = imaginary;
    }
    rewriter_free(&to_imaginary);
    for (int part = 0; part < 2; part++) {
        term electric[AXES], magnetic[AXES]; /* of the other part */
        leaves_from(g, OP_VARIABLE, !part * first + FIRST_E, electric);
        leaves_from(g, OP_VARIABLE, !part * first + FIRST_H, magnetic);
        variable *own = system->variables + (ptrdiff_t)part * first;
        const double sign = part ? 1 : -1;
        for (int i = 0; i < AXES; i++) {
            add_to(g, &own[FIRST_E + i].rate, sign / problem->epsilon, cross(g, problem->bloch, magnetic, i));
            add_to(g, &own[FIRST_H + i].rate, -sign / problem->mu, cross(g, problem->bloch, electric, i));
        }
    }
    resolve_electric_imaginary_parts(system, g);
}

/* A cell across the periodic seam gives its points beyond the lower end. */
static term coordinate_in_box(const problem *problem, int axis) {
    graph *g = problem->g;
    const extent *span = &problem->axes[axis];
    const double period = span->high - span->low;
    const term coordinate = graph_leaf(g, OP_COORDINATE, axis);
    const term turns = graph_function(g, OP_FLOOR, graph_affine(g, 1e-9 - span->low / period, 1 / period, coordinate));
    return graph_combine(g, 1, coordinate, -period, turns);
}

/* The energy and the strength are their means over the phase. A standing wave shows whichever part it has. */
void observe_imaginary_parts(equations *system, const problem *problem) {
    if (!problem->complex_fields) {
        return;
    }
    graph *g = problem->g;
    term phase = ZERO, *const at = system->observables + DERIVED_QUANTITIES;
    for (int axis = 0; axis < problem->dimensions; axis++) {
        add_to(g, &phase, problem->bloch[axis], coordinate_in_box(problem, axis));
    }
    const term cosine = graph_function(g, OP_COS, phase),
               sine = problem->standing ? graph_constant(g, -1) : graph_function(g, OP_SIN, phase);
    rewriter to_imaginary = imaginary_rewriter(system, g);
    for (int i = 0; i < problem->field_count; i++) {
        at[i] =
            graph_subtract(g, graph_multiply(g, cosine, at[i]), graph_multiply(g, sine, rewrite(&to_imaginary, at[i])));
    }
    for (int i = FIELD_STRENGTH; i <= ENERGY_DENSITY; i++) {
        at[i] = graph_combine(g, 0.5, at[i], 0.5, rewrite(&to_imaginary, at[i]));
    }
    rewriter_free(&to_imaginary);
}
