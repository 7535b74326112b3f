#include "physics/medium/response.h"

#include <math.h>

#include "foundation/base/dense.h"
#include "foundation/base/memory.h"

static double *jacobian(graph *g, const law *l, const term *outputs, int count, const graph_point *at) {
    const int columns = AXES + l->state_count;
    term *derivatives = NEW(term, (int64_t)count * columns);
    for (int e = 0; e < count * columns; e++) {
        const int column = e % columns;
        const int variable = column < AXES ? FIRST_E + column : l->first_variable + column - AXES;
        derivatives[e] = graph_derivative(g, outputs[e / columns], graph_leaf(g, OP_VARIABLE, variable));
    }
    double *values = graph_values(g, at), *matrix = NEW(double, (int64_t)count *columns);
    for (int e = 0; e < count * columns; e++) {
        matrix[e] = values[derivatives[e]];
    }
    free(values);
    free(derivatives);
    return matrix;
}

response response_at(graph *g, const law *l, const double coordinates[AXES + 1]) {
    graph_point at = {0};
    COPY(at.coordinates, coordinates, AXES + 1);
    term *rates = NEW(term, l->state_count);
    for (int i = 0; i < l->state_count; i++) {
        rates[i] = l->states[i].rate;
    }
    response r = {.states = l->state_count, .rates = jacobian(g, l, rates, l->state_count, &at)};
    r.flux = jacobian(g, l, l->part[HX_D], AXES, &at);
    r.current = jacobian(g, l, l->part[HX_CURRENT], AXES, &at);
    free(rates);
    return r;
}

void response_free(response *r) {
    free(r->rates);
    free(r->flux);
    free(r->current);
}

/* The state follows from (-i omega - A) state = B E. */
void response_states(const response *r, const double complex field[AXES], double omega, double complex *states) {
    const int n = r->states, columns = AXES + n;
    double complex *matrix = NEW(double complex, (int64_t)n *n);
    for (int i = 0; i < n; i++) {
        const double *row = r->rates + (ptrdiff_t)i * columns;
        states[i] = row[0] * field[0] + row[1] * field[1] + row[2] * field[2];
        for (int j = 0; j < n; j++) {
            matrix[j * n + i] = (i == j ? -I * omega : 0) - row[AXES + j];
        }
    }
    solve_dense(n, matrix, states);
    free(matrix);
}

/* D + i current / omega, for a unit field along an axis. */
static void permittivity_column(const response *r, int axis, double omega, double complex column[AXES]) {
    const int columns = AXES + r->states;
    double complex *u = NEW(double complex, columns);
    u[axis] = 1;
    response_states(r, u, omega, u + AXES);
    for (int row = 0; row < AXES; row++) {
        column[row] = 0;
        for (int j = 0; j < columns; j++) {
            column[row] += (r->flux[row * columns + j] + I * r->current[row * columns + j] / omega) * u[j];
        }
    }
    free(u);
}

double complex response_permittivity(const response *r, int axis, double omega) {
    double complex column[AXES];
    permittivity_column(r, axis, omega, column);
    return column[axis];
}

double complex response_wave_permittivity(const response *r, int heading, int row, int axis, double omega) {
    double complex across[AXES], along[AXES];
    permittivity_column(r, axis, omega, across);
    if (heading == axis || !(cabs(across[heading]) > 0)) {
        return across[row];
    }
    permittivity_column(r, heading, omega, along);
    return across[row] - along[row] * across[heading] / along[heading];
}

bool response_mixes_axes(const response *r, double omega) {
    bool mixes = false;
    for (int axis = 0; axis < AXES; axis++) {
        double complex column[AXES];
        permittivity_column(r, axis, omega, column);
        mixes |= cabs(column[(axis + 1) % AXES]) > 1e-10 || cabs(column[(axis + 2) % AXES]) > 1e-10;
    }
    return mixes;
}

/* d/dt of (E, state), where M dE/dt = -current - (dD/dstate) dstate/dt. NULL if M is singular. */
static double *closed_system(const response *r) {
    const int n = AXES + r->states;
    double *system = NEW(double, (int64_t)n *n);
    COPY(system + (ptrdiff_t)AXES * n, r->rates, r->states * n);
    for (int j = 0; j < n; j++) {
        double complex m[AXES * AXES], right[AXES];
        for (int i = 0; i < AXES; i++) {
            right[i] = -r->current[i * n + j];
            for (int k = 0; k < n; k++) {
                if (k < AXES) {
                    m[k * AXES + i] = r->flux[i * n + k];
                } else {
                    right[i] -= r->flux[i * n + k] * system[k * n + j];
                }
            }
        }
        if (!solve_dense(AXES, m, right)) {
            free(system);
            return NULL;
        }
        for (int i = 0; i < AXES; i++) {
            system[i * n + j] = creal(right[i]);
        }
    }
    return system;
}

/* Gelfand's formula: the spectral radius is the limit of |A^k|^(1/k), here by repeated squaring. */
double response_frequency(const response *r) {
    const int n = AXES + r->states;
    double *power = closed_system(r), radius = 1;
    if (power == NULL) {
        return NAN;
    }
    for (int round = 0; round < 24 && radius > 0; round++) {
        double size = 0, *square = NEW(double, (int64_t)n *n);
        for (int e = 0; e < n * n; e++) {
            size = fmax(size, fabs(power[e]));
        }
        radius *= pow(size, ldexp(1, -round));
        for (int e = 0; e < n * n * n && size > 0; e++) {
            const int i = e / (n * n), k = e / n % n, j = e % n;
            square[i * n + j] += power[i * n + k] / size * (power[k * n + j] / size);
        }
        free(power);
        power = square;
    }
    free(power);
    return radius;
}

double response_least_permittivity(const response *r) {
    double m[AXES][AXES];
    for (int e = 0; e < AXES * AXES; e++) {
        m[e / AXES][e % AXES] = r->flux[e / AXES * (AXES + r->states) + e % AXES];
    }
    return least_eigenvalue(AXES, m);
}
