/* A solver for the oracle's equations, reached from inside. */
#ifndef HERMAX_TESTS_BENCH_CASE_H
#define HERMAX_TESTS_BENCH_CASE_H

#include "scenario/scenario.h"
#include "solver/state.h"
#include "support/oracle.h"

typedef struct {
    report messages;
    scenario_file file;
    scenario *scene;
    solver *s;
} twin;

/* No parameter is 1, and theta is not 1/2. */
oracle unusual_oracle(int dimensions, int m);

/* `changes` is YAML for the sections time, method and material; NULL for the material is the oracle's own. */
twin *twin_new(const oracle *o, int cells, const char *changes, const char *material, const kernel_set *kernels);
void twin_free(twin *t);

/* The oracle's number for a slot of the solver's records. */
int oracle_variable(const solver *s, int slot);

#endif
