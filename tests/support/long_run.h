/* A run with every kind of state, for the tests of checkpoints and of ranks. */
#ifndef HERMAX_TESTS_LONG_RUN_H
#define HERMAX_TESTS_LONG_RUN_H

#include "support/support.h"

/* Writes long.yaml: adaptive, with a source, a region, layers, a wall and all three monitors. */
void write_long_run(int dimensions);
/* The same bits in the fields, the energy and the monitors. */
void expect_same_results(const char *folder, const char *expected);
/* Waits until a file exists, or the process has ended. */
void wait_for_file(const char *path, pid_t process);
void wait_for_size(const char *path, int64_t size, pid_t process);
/* Builds tests/faults/faults.c, and gives the word that has `env` load it. */
const char *preload_faults(void);

#endif
