/* Ever finer runs of one scenario, and what their differences say: the error of the last, and whether and how far to go
 * on. Level 0 is the first guess. Nothing here depends on a clock, so a job takes the same path each time, if memory
 * allows. */
#ifndef HERMAX_RESULTS_ACCURACY_REFINEMENT_H
#define HERMAX_RESULTS_ACCURACY_REFINEMENT_H

#include "results/accuracy/first_guess.h"

typedef struct {
    int level;
    double difference; /* from the run before */
    double work, bytes;
    double imbalance, sources; /* see own_errors */
} stage_record;

typedef struct {
    resolution guess;
    const problem *p;
    double memory;        /* that a run may take, in bytes */
    int ceiling;          /* a level that is known to need more */
    stage_record *stages; /* the runs that have finished */
    int count;
} refinement;

enum { FIRST_LEVEL = -1, LOWEST_LEVEL = -5, NO_CEILING = 1000 };

/* Coarser than usual, if that is what it takes for two runs to fit. `bytes` is the most that the first guess needs. */
int first_level(const refinement *l, double bytes);
resolution resolution_at(const refinement *l, int level);
/* Forgets the runs so far, for one that was not planned. Returns a level that is no coarser than its spacing. */
int start_again_from(refinement *l, double spacing);

/* If each step divides the error by g, the last run's is its difference from the one before over g - 1. These give
 * that factor, and the error, with what the run has seen of it on its own; NaN before there are two runs. */
double error_factor(const refinement *l);
double mesh_error(const refinement *l);
/* Whether the last run's error lies mostly in its sources. */
bool sources_limit(const refinement *l);

typedef enum { REFINE, REACHED, STALLED, TOO_COSTLY, NO_ROOM, FAILED } refinement_state;

/* For CLIMB, it sets the level to run next. */
refinement_state next_level(const refinement *l, double target, int *level);

#endif
