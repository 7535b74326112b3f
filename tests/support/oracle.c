#include "support/oracle.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int n[3];
    int first, last; /* the components of E */
} shape;

static shape shape_of(const oracle *o) {
    const int n = 2 * o->m + 2, d = o->dimensions;
    return (shape){{n, d > 1 ? n : 1, d > 2 ? n : 1}, d == 1 ? 2 : 0, d == 2 ? 1 : 2};
}

#define AT(k, l, p) ((k) + s.n[0] * ((l) + s.n[1] * (p)))
#define EACH_COEFFICIENT(k, l, p)                                                                                      \
    for (int(p) = 0; (p) < s.n[2]; (p)++)                                                                              \
        for (int(l) = 0; (l) < s.n[1]; (l)++)                                                                          \
            for (int(k) = 0; (k) < s.n[0]; (k)++)
#define EACH_COMPONENT(alpha) for (int(alpha) = s.first; (alpha) <= s.last; (alpha)++)

int oracle_size(const oracle *o) {
    const shape s = shape_of(o);
    return s.n[0] * s.n[1] * s.n[2];
}

int oracle_has(const oracle *o, int variable) {
    const shape s = shape_of(o);
    if (variable >= ORACLE_H && variable < ORACLE_P) {
        return o->dimensions == 3 || variable - ORACLE_H == o->dimensions;
    }
    return variable >= ORACLE_Q || (variable % 3 >= s.first && variable % 3 <= s.last);
}

oracle_cell oracle_cell_new(const oracle *o) {
    oracle_cell cell;
    for (int v = 0; v < ORACLE_VARIABLES; v++) {
        cell.c[v] = calloc((size_t)oracle_size(o), sizeof(double));
    }
    return cell;
}

void oracle_cell_free(oracle_cell *cell) {
    for (int v = 0; v < ORACLE_VARIABLES; v++) {
        free(cell->c[v]);
    }
}

static double product(shape s, const double *a, const double *b, int k, int l, int p) {
    double sum = 0;
    for (int r = 0; r <= p; r++) {
        for (int j = 0; j <= l; j++) {
            for (int i = 0; i <= k; i++) {
                sum += a[AT(i, j, r)] * b[AT(k - i, l - j, p - r)];
            }
        }
    }
    return sum;
}

static double derivative(const oracle *o, shape s, const double *f, int axis, int k, int l, int p) {
    int next[3] = {k, l, p};
    return ++next[axis] < s.n[axis] ? next[axis] * f[AT(next[0], next[1], next[2])] / o->spacing[axis] : 0;
}

static double curl(const oracle *o, shape s, double *const *f, int alpha, int k, int l, int p) {
    const int beta = (alpha + 1) % 3, gamma = (alpha + 2) % 3;
    return derivative(o, s, f[gamma], beta, k, l, p) - derivative(o, s, f[beta], gamma, k, l, p);
}

static double phi[3][ORACLE_COEFFICIENTS], phi_rate[3][ORACLE_COEFFICIENTS];

/* The sums in psi' and in (Q E)' over the coefficients before (k, l, p). */
static double earlier_terms(const oracle *o, shape s, const oracle_cell *u, double *const *rate, int alpha, int k,
                            int l, int p) {
    double *const *E = u->c;
    double psi = 0, raman = 0;
    for (int r = 0; r <= p; r++) {
        for (int j = 0; j <= l; j++) {
            for (int i = 0; i < (r == p && j == l ? k : k + 1); i++) {
                const int here = AT(i, j, r), rest = AT(k - i, l - j, p - r);
                EACH_COMPONENT (beta) {
                    psi += rate[alpha][here] * phi[beta][rest] + 2 * rate[beta][here] * E[beta][rest] * E[alpha][0] +
                           phi_rate[beta][here] * E[alpha][rest];
                }
                raman += rate[alpha][here] * u->c[ORACLE_Q][rest];
            }
        }
    }
    return o->a * (1 - o->theta) * psi + o->a * o->theta * raman;
}

static void invert_matrix(const oracle *o, shape s, const oracle_cell *u, double inverse[3][3]) {
    const double theta_K = o->a * (1 - o->theta);
    double M[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, determinant = 0;
    EACH_COMPONENT (alpha) {
        M[alpha][alpha] = o->eps_inf + o->a * o->theta * u->c[ORACLE_Q][0];
        EACH_COMPONENT (beta) {
            M[alpha][alpha] += theta_K * phi[beta][0];
            M[alpha][beta] += 2 * theta_K * u->c[alpha][0] * u->c[beta][0];
        }
    }
    for (int e = 0; e < 9; e++) {
        const int i = e / 3, j = e % 3, i1 = (i + 1) % 3, i2 = (i + 2) % 3, j1 = (j + 1) % 3, j2 = (j + 2) % 3;
        inverse[j][i] = M[i1][j1] * M[i2][j2] - M[i1][j2] * M[i2][j1];
        determinant += i == 0 ? M[i][j] * inverse[j][i] : 0;
    }
    for (int e = 0; e < 9; e++) {
        inverse[e / 3][e % 3] /= determinant;
    }
}

static void linear_rates(const oracle *o, shape s, const oracle_cell *u, oracle_cell *rates) {
    double *const *c = u->c;
    EACH_COEFFICIENT (k, l, p) {
        const int at = AT(k, l, p);
        double intensity = 0;
        EACH_COMPONENT (alpha) {
            intensity += phi[alpha][at] = product(s, c[alpha], c[alpha], k, l, p);
            rates->c[ORACLE_P + alpha][at] = c[ORACLE_J + alpha][at];
            rates->c[ORACLE_J + alpha][at] = o->omega_p * o->omega_p * c[alpha][at] -
                                             o->gamma * c[ORACLE_J + alpha][at] -
                                             o->omega_0 * o->omega_0 * c[ORACLE_P + alpha][at];
        }
        for (int alpha = o->dimensions % 3; alpha < (o->dimensions == 1 ? 2 : 3); alpha++) {
            rates->c[ORACLE_H + alpha][at] = -curl(o, s, c, alpha, k, l, p) / o->mu;
        }
        rates->c[ORACLE_Q][at] = c[ORACLE_S][at];
        rates->c[ORACLE_S][at] = o->omega_v * o->omega_v * (intensity - c[ORACLE_Q][at]) - o->gamma_v * c[ORACLE_S][at];
    }
}

void oracle_rates(const oracle *o, const oracle_cell *u, oracle_cell *rates) {
    const shape s = shape_of(o);
    double inverse[3][3];
    linear_rates(o, s, u, rates);
    invert_matrix(o, s, u, inverse);
    EACH_COEFFICIENT (k, l, p) {
        double b[3] = {0};
        EACH_COMPONENT (alpha) {
            const double sigma = product(s, u->c[alpha], u->c[ORACLE_S], k, l, p);
            b[alpha] = curl(o, s, u->c + ORACLE_H, alpha, k, l, p) / o->epsilon - u->c[ORACLE_J + alpha][AT(k, l, p)] -
                       o->a * o->theta * sigma - earlier_terms(o, s, u, rates->c, alpha, k, l, p);
        }
        EACH_COMPONENT (alpha) {
            rates->c[alpha][AT(k, l, p)] =
                inverse[alpha][0] * b[0] + inverse[alpha][1] * b[1] + inverse[alpha][2] * b[2];
        }
        EACH_COMPONENT (beta) {
            phi_rate[beta][AT(k, l, p)] = 2 * product(s, rates->c[beta], u->c[beta], k, l, p);
        }
    }
}

void oracle_substep(const oracle *o, oracle_cell *u, double tau, oracle_cell *work) {
    static const double a[6][6] = {{1.0 / 5},
                                   {3.0 / 40, 9.0 / 40},
                                   {44.0 / 45, -56.0 / 15, 32.0 / 9},
                                   {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
                                   {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
                                   {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}};
    const int size = oracle_size(o);
    for (int stage = 0; stage < 6; stage++) {
        oracle_rates(o, stage == 0 ? u : &work[6], &work[stage]);
        for (int v = 0; v < ORACLE_VARIABLES; v++) {
            for (int i = oracle_has(o, v) ? 0 : size; i < size; i++) {
                double sum = 0;
                for (int j = 0; j <= stage; j++) {
                    sum += a[stage][j] * work[j].c[v][i];
                }
                (stage == 5 ? u : &work[6])->c[v][i] = u->c[v][i] + tau * sum;
            }
        }
    }
}

/* The inverse of the matrix that takes a polynomial to its scaled derivatives at -1/2 and at 1/2. */
static void find_hermite_matrix(int m, double matrix[ORACLE_SIDE][ORACLE_SIDE]) {
    const int n = 2 * m + 2;
    long double rows[ORACLE_SIDE][2 * ORACLE_SIDE] = {{0}};
    for (int i = 0; i < n; i++) {
        const int k = i % (m + 1);
        rows[i][k] = rows[i][n + i] = 1;
        for (int j = k + 1; j < n; j++) {
            rows[i][j] = rows[i][j - 1] * j / (j - k) * (i > m ? 0.5L : -0.5L);
        }
    }
    for (int e = 0; e < n * n; e++) {
        const int pivot = e / n, i = e % n;
        const long double factor = i == pivot ? 0 : rows[i][pivot] / rows[pivot][pivot];
        for (int j = 0; j < 2 * n; j++) {
            rows[i][j] -= factor * rows[pivot][j];
        }
    }
    for (int e = 0; e < n * n; e++) {
        matrix[e / n][e % n] = (double)(rows[e / n][n + e % n] / rows[e / n][e / n]);
    }
}

static void interpolate_lines(shape s, double matrix[ORACLE_SIDE][ORACLE_SIDE], int axis, double *c) {
    const int n = s.n[axis], step = AT(axis == 0, axis == 1, axis == 2);
    for (int line = 0; line < s.n[0] * s.n[1] * s.n[2] / n; line++) {
        double data[ORACLE_SIDE], *start = c + line % step + (ptrdiff_t)(line / step) * step * n;
        for (ptrdiff_t i = 0; i < n; i++) {
            data[i] = start[i * step];
        }
        for (ptrdiff_t i = 0; i < n; i++) {
            double sum = 0;
            for (int j = 0; j < n; j++) {
                sum += matrix[i][j] * data[j];
            }
            start[i * step] = sum;
        }
    }
}

void oracle_interpolate(const oracle *o, const double *const *corners, oracle_cell *u) {
    static double matrices[ORACLE_SIDE / 2][ORACLE_SIDE][ORACLE_SIDE];
    const shape s = shape_of(o);
    const int side = o->m + 1, size = oracle_size(o) >> o->dimensions;
    if (matrices[o->m][0][0] == 0) {
        find_hermite_matrix(o->m, matrices[o->m]);
    }
    for (int v = 0, slot = 0; v < ORACLE_VARIABLES; v++) {
        if (!oracle_has(o, v)) {
            continue;
        }
        EACH_COEFFICIENT (k, l, p) {
            const int x = k >= side, y = l >= side, z = p >= side;
            u->c[v][AT(k, l, p)] =
                corners[x + 2 * y + 4 * z][slot * size + k - x * side + side * (l - y * side + side * (p - z * side))];
        }
        for (int axis = 0; axis < o->dimensions; axis++) {
            interpolate_lines(s, matrices[o->m], axis, u->c[v]);
        }
        slot++;
    }
}

void oracle_extract(const oracle *o, const oracle_cell *u, double *record) {
    const shape s = shape_of(o);
    for (int v = 0; v < ORACLE_VARIABLES; v++) {
        for (int p = 0; p < (s.n[2] + 1) / 2 && oracle_has(o, v); p++) {
            for (int l = 0; l < (s.n[1] + 1) / 2; l++) {
                memcpy(record, &u->c[v][AT(0, l, p)], (size_t)(o->m + 1) * sizeof(double));
                record += o->m + 1;
            }
        }
    }
}
