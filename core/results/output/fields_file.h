/* fields.h5, format 1.
 *
 * Room for all the snapshots is set aside when the file is made, as a hole that takes no disk. Adding
 * one then changes nothing but its own bytes and each dataset's length, with /t last. So the file is
 * whole at every instant, for a reader during the run and after a kill. */
#ifndef HERMAX_RESULTS_OUTPUT_FIELDS_FILE_H
#define HERMAX_RESULTS_OUTPUT_FIELDS_FILE_H

#include "foundation/base/text.h"
#include "foundation/expression/graph.h"

enum { FIELDS_FORMAT = 1 };

typedef struct {
    char name[80], unit[32];
    int64_t dataset;
} stored_field;

typedef struct {
    int64_t file, time_dataset;
    int dimensions;
    int64_t samples[AXES];
    double *coordinates[AXES];
    double *times;
    int count, capacity; /* of snapshots */
    stored_field *fields;
    int field_count;
    bool physical;
} fields_file;

/* A box of samples in one snapshot. */
typedef struct {
    int64_t first[AXES], count[AXES];
} window;

/* All these return false with errno set, if the system gave a cause. Close the file either way. */

/* The caller has filled in all but the handles and the times. The file takes the arrays. */
bool fields_create(fields_file *f, const char *path, const char *title, const char *scenario_yaml);
bool fields_open(fields_file *f, const char *path, bool writable);
/* A write may fail as late as this. Leaves errno alone unless it does. */
bool fields_close(fields_file *f);

/* A snapshot is begun, written in windows, and then published or abandoned. */
bool fields_begin(fields_file *f);
bool fields_write(fields_file *f, int field_index, const window *w, const double *values);
bool fields_publish(fields_file *f, double time);
/* Keeps only the first `count` snapshots. */
bool fields_truncate(fields_file *f, int count);

bool fields_read(const fields_file *f, int field_index, int snapshot, const window *w, double *values);
/* The index of a field, or -1. */
int fields_find(const fields_file *f, const char *name);

/* Steps through a snapshot in windows of at most about `most` samples. Start with a zeroed window. */
bool next_window(const int64_t samples[AXES], int64_t most, window *w);
enum { WINDOW_SAMPLES = 1 << 20 };

static inline int64_t window_volume(const window *w) {
    return w->count[0] * w->count[1] * w->count[2];
}

#endif
