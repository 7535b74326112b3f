/* All that a scenario asks for: the problem, and what to write of its solution. */
#ifndef HERMAX_INPUT_SCENARIO_CONTENTS_H
#define HERMAX_INPUT_SCENARIO_CONTENTS_H

#include "input/reading/document.h"
#include "physics/problem/problem.h"

/* Lines of the identity; see jobs/run/earlier_sums.h. */
#define ADDED_SUMS_LINE "the monitors' sums=more than in version 1.0\n"
#define ABSORBERS_LINE "the absorbers=made for the monitors\n"
#define BRIEF_PULSE_LINE "the pulse=brief\n" /* the last */

/* How a run that has no time.end finds one. The problem's end is then a horizon, far beyond any likely one. */
typedef struct {
    bool open;
    double accuracy;   /* asked for, or the usual one */
    double tolerance;  /* the share of that for the tail that is cut off */
    double heard_by;   /* when all their light has had time to reach any monitor, after one reflection too */
    double round_trip; /* through the box and back; 0 if nothing in it reflects */
    double passage;    /* from the start until the sources' light can have crossed the box */
    bool waits_for_snapshots;
} open_end;

typedef struct {
    problem problem;
    double accuracy; /* that the results are to have, or 0 */
    open_end ending;
    source *other_pulse; /* than its only source has, or NULL; see input/scenario/brief_pulse.h */
    bool has_brief_pulse;
    const char *title;
    double *times; /* of the snapshots, ascending */
    int time_count;
    int *fields; /* to write, or none for those of E and H that are stepped */
    int field_count;
    int64_t samples[AXES];
    bool plots;
    double checkpoint_seconds;
    text resolved; /* the scenario as YAML, after aliases and --set */
    text identity; /* lines "key=value" of all that a resumed run must share with its checkpoint */
    document document;
} scenario;

#endif
