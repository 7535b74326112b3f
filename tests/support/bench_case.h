/* A solver for the oracle's equations. */
#ifndef HERMAX_TESTS_BENCH_CASE_H
#define HERMAX_TESTS_BENCH_CASE_H

#include "input/scenario/scenario.h"
#include "numerics/solver/solver.h"
#include "support/oracle.h"

typedef struct {
    report messages;
    scenario_file file;
    scenario *scene;
    solver *s;
} imaginary;

/* No parameter is 1, and theta is not 1/2. */
oracle unusual_oracle(int dimensions, int m);

/* `changes` is YAML for the sections time, method and material; NULL for the material is the oracle's own. */
imaginary *pairing_new(const oracle *o, int cells, const char *changes, const char *material,
                       const kernel_set *kernels);
void pairing_free(imaginary *t);

#endif
