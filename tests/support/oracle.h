/* The paper's sums, typed in as printed (but for the misprints in M), one cell at a time. It shares no
 * code with the solver. */
#ifndef HERMAX_TESTS_ORACLE_H
#define HERMAX_TESTS_ORACLE_H

enum { ORACLE_E = 0, ORACLE_H = 3, ORACLE_P = 6, ORACLE_J = 9, ORACLE_Q = 12, ORACLE_S, ORACLE_VARIABLES };
enum { ORACLE_SIDE = 14, ORACLE_COEFFICIENTS = ORACLE_SIDE * ORACLE_SIDE * ORACLE_SIDE };

/* As in the paper: (Ez, Hy) in 1-D, (Ex, Ey, Hz) in 2-D, and all six components in 3-D. */
typedef struct {
    int dimensions, m;
    double spacing[3], epsilon, mu;
    double eps_inf, omega_0, omega_p, gamma, a, theta, omega_v, gamma_v;
} oracle;

/* Coefficients by variable, with x varying fastest. */
typedef struct {
    double *c[ORACLE_VARIABLES];
} oracle_cell;

oracle_cell oracle_cell_new(const oracle *o);
void oracle_cell_free(oracle_cell *cell);
int oracle_size(const oracle *o);
int oracle_has(const oracle *o, int variable);

void oracle_rates(const oracle *o, const oracle_cell *u, oracle_cell *rates);
/* One step of the fifth-order Dormand-Prince method; `work` is seven cells. */
void oracle_substep(const oracle *o, oracle_cell *u, double tau, oracle_cell *work);
/* From the 2^d corners' records, [variable][z][y][x], to the cell's polynomials. */
void oracle_interpolate(const oracle *o, const double *const *corners, oracle_cell *u);
/* And from those to the centre's record. */
void oracle_extract(const oracle *o, const oracle_cell *u, double *record);

#endif
