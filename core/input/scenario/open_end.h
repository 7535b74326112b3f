/* The key `accuracy`, and the plan for a run that is given no end. */
#ifndef HERMAX_INPUT_SCENARIO_OPEN_END_H
#define HERMAX_INPUT_SCENARIO_OPEN_END_H

#include "input/reading/reader.h"
#include "input/scenario/contents.h"

#define USUAL_ACCURACY 1e-3

void read_accuracy(reader *r, scenario *s);
/* Once the sources and the media are read. Refuses an open end unless the field is bound to fade. */
void plan_open_end(reader *r, scenario *s);
/* Through the box and back. */
double round_trip_time(const problem *p);
/* Once the monitors are read too, which until then see an infinite end. */
void set_horizon(problem *p, const open_end *plan);

#endif
