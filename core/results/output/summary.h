/* summary.json, format 1. */
#ifndef HERMAX_RESULTS_OUTPUT_SUMMARY_H
#define HERMAX_RESULTS_OUTPUT_SUMMARY_H

#include "input/monitors/monitors.h"
#include "input/scenario/scenario.h"
#include "results/output/pictures/point_sources.h"
#include "results/output/records.h"
#include "results/output/saved_summary.h"

typedef struct {
    double setup, stepping, output;
} timings;

/* What a single run can see of a monitor's error, over its results' largest values. */
typedef struct {
    double tail;      /* for the signal that the end cuts off */
    double sources;   /* for how they differ from true points and planes */
    double imbalance; /* the least that explains the power which is not accounted for */
} own_errors;

typedef struct {
    int status; /* the exit status */
    const char *isa;
    solver_facts facts;
    field_statistics last;
    energy_history energy;
    double error, peak_memory, serial_seconds;
    timings seconds;
    own_errors *errors; /* by monitor, or NULL */
} run_summary;

/* A hash of all that decides the results, by which a study knows a run that it need not repeat. */
label scenario_fingerprint(const scenario *scene);

/* Adds the keys `warnings` and `failure`. */
void put_messages(json_object *root, const report *messages);
int summary_write(folder *out, const scenario *scene, const run_summary *run, const report *messages);

/* What the pictures need to know of a run. */
typedef struct {
    const char *name;
    const monitor_kind *kind;
} monitor_entry;

typedef struct {
    const char *title;
    picture_units units;
    bool has_energy;
    int dimensions;
    monitor_entry *monitors;
    int monitor_count;
    point_sources points;
} run_outline;

/* The strings belong to `out`. */
run_outline summary_outline(folder *out, const char *path);

#endif
