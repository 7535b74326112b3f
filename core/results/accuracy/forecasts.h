/* A linear run need not wait for its ring-down: a monitor's transforms can be finished from what it has read so far
 * (input/monitors/finishing.h). The table that comes of that is a forecast.
 *
 * Its error is measured. An earlier forecast had to foretell all that has been read since, so the two differ by what
 * that one got wrong. All ranks call these together, and get the same answers. */
#ifndef HERMAX_RESULTS_ACCURACY_FORECASTS_H
#define HERMAX_RESULTS_ACCURACY_FORECASTS_H

#include "results/accuracy/tails.h"

typedef struct monitor_forecasts monitor_forecasts;

typedef struct {
    const problem *p;
    monitor_forecasts *monitors;
    double start;  /* of the ring-down; infinite if this run makes no forecasts */
    double latest; /* when they were last made */
} forecasts;

forecasts forecasts_new(const problem *p);
void forecasts_free(forecasts *all);
void forecasts_transfer(forecasts *all, stream *bytes);

/* Whether the ring-down has gone on for long enough to make new ones. `silence` is as in a tail_question. */
bool forecasts_are_due(const forecasts *all, double time, double silence);
/* What making them takes, in steps of one degree of freedom. */
double forecasts_work(const forecasts *all);
/* Makes those of the present time, unless that has been done. */
void forecasts_make(forecasts *all, const records *so_far, const solver *s, const tail_question *ask);
/* That of a monitor's latest, over the result's largest value; infinite if it has none, or nothing to test it by. */
double forecast_error(const forecasts *all, int index);
/* The least by which its latest few differ from its plain results, or 0 if it has none. A faint mode that lasts changes
 * those too slowly to show, while the forecasts already count all of it. */
double forecasts_dissent(const forecasts *all, const records *so_far, const solver *s, int index,
                         const tail_question *ask);

#endif
