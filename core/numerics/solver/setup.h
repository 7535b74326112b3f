/* Building a solver from a problem, and building it again with more care. */
#ifndef HERMAX_NUMERICS_SOLVER_SETUP_H
#define HERMAX_NUMERICS_SOLVER_SETUP_H

#include "numerics/solver/solver.h"

/* Checks the problem on its mesh and chooses the step and the first orders, but stores no fields.
 * What is wrong or doubtful goes to `messages`, now and during the run. NULL after an error. */
solver *solver_plan(const problem *problem, const kernel_set *kernels, int threads, report *messages);
/* The same, and ready to step. One that is only planned can only be described. */
solver *solver_new(const problem *problem, const kernel_set *kernels, int threads, report *messages);
void solver_free(solver *run);

/* Stores the initial data. */
void solver_start(solver *run);

/* Whether the failure of solver_advance is one that more care may cure. If so, solver_go_back frees the solver,
 * withdraws the warnings of its course, and returns one that is ready to start again; or NULL after an error. */
bool solver_had_restart(const solver *run);
solver *solver_go_back(solver *run);

#endif
