/* What the monitors' results lack because a run ends: the tail of the signal that is cut off.
 *
 * It is estimated alike for every kind of monitor, from how the signal's amplitude has fallen and how the monitor's
 * table has changed meanwhile. All ranks call these together, and get the same answers. */
#ifndef HERMAX_RESULTS_ACCURACY_TAILS_H
#define HERMAX_RESULTS_ACCURACY_TAILS_H

#include "results/accuracy/dated_tables.h"
#include "results/output/records.h"

typedef struct monitor_tail monitor_tail;

/* The signals' history is kept in blocks of half steps, which double in length as the run goes on. */
typedef struct {
    const problem *p;
    monitor_tail *monitors;
    double *times;                /* at which each block ends */
    int64_t block_length, filled; /* of the last block */
    int block_count;
} tails;

tails tails_new(const problem *p);
void tails_free(tails *all);
void tails_transfer(tails *all, stream *bytes);

/* After each half step, for the reading that it took at `time`. */
void tails_listen(tails *all, const sensor_array *sensors, double time);
/* Whether estimating the errors again may tell something new. */
bool tails_have_news(const tails *all, const solver *s);
/* Now and then, once the end may be near: keeps the tables of monitors whose signal has moved on. */
void tails_remember(tails *all, const records *so_far, const solver *s);

typedef struct {
    double silence;    /* An echo may yet come unless the signal has been low for this long. */
    double faintest;   /* A signal below this share of the run's strongest field has died away. */
    double negligible; /* as for compare_tables */
    bool of_modes;     /* Resonances need no decay. They get their latest change if this is set, and else NaN. */
} tail_question;

/* Over the result's largest value. For a time series, the amplitude that is left. */
double tail_error(const tails *all, const records *so_far, const solver *s, int index, const tail_question *ask);
/* By how much the light that is in the box may yet change a result, over its change since an earlier time, which is
 * -infinity for the start. */
double light_to_come(const records *so_far, double since);
/* The signal's largest amplitude so far. */
double tail_peak(const tails *all, int index);
/* The signal's amplitude now, over its largest since that time. */
double tail_decay(const tails *all, int index, double since);

#endif
