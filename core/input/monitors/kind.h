/* A kind of monitor is one file, which defines one of these, and one row in input/monitors/monitors.c. It says what to
 * read of the field, as plain data in the monitor, and afterwards makes a table of that. */
#ifndef HERMAX_INPUT_MONITORS_KIND_H
#define HERMAX_INPUT_MONITORS_KIND_H

#include "input/monitors/results.h"
#include "input/reading/reader.h"
#include "numerics/observing/sensors.h"
#include "numerics/observing/time_series.h"

/* What a run has read for one monitor. */
typedef struct {
    const problem *problem;
    const monitor *monitor;
    int index;
    time_series samples;         /* t and the fields at its point, in the units of the results */
    const sensor_array *sensors; /* for open_transforms; these are in the solver's units */
    double time;                 /* of the latest reading, in the solver's units */
    continuation *beyond;        /* NULL, or the rest of the transforms; see input/monitors/finishing.h */
} monitor_readings;

static inline transforms *open_transforms(const monitor_readings *readings, int sensor_index) {
    return transforms_open(readings->sensors, readings->index, sensor_index, readings->beyond);
}

typedef struct {
    const struct efficiency_plan *plan;
    double *rows;
} series_request;

/* What decides the error of a kind's results. */
typedef struct {
    bool finds_modes;   /* They are the sample's own, so they need no decay, and no source that is exact. */
    bool of_transforms; /* They follow from transforms over the whole run, which can be finished before its end. */
    bool skips_sources; /* Nothing counts within half a wavelength of a source. */
    bool phase_is_free; /* The incident wave is exact, and the phase of what the sample makes of it does not count. */
    /* Optional. The least error, over the results' largest values, that explains by how much the power fails to
     * balance. All ranks call it together. */
    double (*imbalance)(const monitor_readings *readings);
} error_traits;

enum { MOST_MONITOR_FILES = 3 };

struct monitor_kind {
    const char *name; /* what scenarios write after `type:` */
    /* Checks the entry's keys and reads them. */
    void (*read)(reader *r, item *entry, monitor *result);
    /* Called by all ranks together, at the end and now and then before it; the caller frees the table. NULL if the
     * samples themselves are the result, and are written as they come. */
    result_table (*tabulate)(const monitor_readings *readings);
    /* The columns of that table, without rows; and those of its further CSV file, if it has one. The caller frees them.
     */
    result_table (*columns)(const problem *p, const monitor *reader);
    result_table (*side_columns)(const problem *p, const monitor *reader);
    /* What the results are called in the table's picture, unless `present` makes one. Without it there is none. */
    const char *value_label;
    /* Optional. Called once at the end by all ranks, with the table: adds what else is written, and may warn. */
    void (*present)(const monitor_readings *readings, const result_table *table, monitor_extras *extras,
                    report *messages);
    /* For a monitor that has runs_of_its_own: what they measure, and where `tabulate` expects their rows. */
    series_request (*series)(const monitor *reader);
    /* How the names of the files that it may write end; none stands for ".csv", the table. A table that is not written
     * still serves to compare runs. */
    const char *files[MOST_MONITOR_FILES];
    bool over_source; /* Its results are divided by the source's spectrum. */
    error_traits errs;
};

/* NULL after the last. */
static inline const char *monitor_file(const monitor_kind *kind, int index) {
    return index == 0 && kind->files[0] == NULL ? ".csv" : (index < MOST_MONITOR_FILES ? kind->files[index] : NULL);
}

#endif
