/* Lists of a monitor's tables as they were at earlier times of a run, the latest first. */
#ifndef HERMAX_RESULTS_ACCURACY_DATED_TABLES_H
#define HERMAX_RESULTS_ACCURACY_DATED_TABLES_H

#include "foundation/base/bytes.h"
#include "input/monitors/result_table.h"

typedef struct {
    double time, amplitude; /* of the signal, if that is of use */
    result_table table;
} dated_table;

/* The list takes the table. If it has `room` of them already, the earliest is freed. */
void keep_dated_table(dated_table *list, int *count, int room, dated_table latest);
/* A table's facts are left out, since it is only ever compared with a later one, which has them from the monitor. */
void transfer_dated_tables(dated_table *list, int *count, int room, stream *bytes);

#endif
