/* Errors, warnings and notices, gathered so that a file's faults can be shown at once. */
#ifndef HERMAX_FOUNDATION_BASE_REPORT_H
#define HERMAX_FOUNDATION_BASE_REPORT_H

#include "foundation/base/text.h"

/* A place in a user's file, counted from 1. Line 0 stands for the whole file, no file for no place. */
typedef struct {
    const char *file;
    int line, column;
} place;

#define NOWHERE ((place){0})

typedef enum { NOTICE, WARNING, ERROR } severity;

/* What a caller may need to know of an error, in order to try something else. */
typedef enum { OTHER_CAUSE, LACK_OF_MEMORY } message_cause;

typedef struct {
    severity level;
    message_cause cause;
    char *text; /* with its place */
    bool placed, shown;
} message;

typedef struct {
    message *messages;
    int count, errors;
    bool error_is_measured; /* so that there is no need to suspect one */
} report;

/* A message that the report already holds is not added again. */
void report_add(report *to, severity level, place where, const char *format, ...) PRINTF_LIKE(4);
void report_add_list(report *to, severity level, place where, const char *format, va_list arguments);
void report_error(report *to, message_cause cause, place where, const char *format, ...) PRINTF_LIKE(4);
/* A warning that the results may be inaccurate, in a way that a job with an accuracy measures. */
void report_suspicion(report *to, place where, const char *format, ...) PRINTF_LIKE(3);
/* That of the first error, since the others may only follow from it. */
message_cause report_cause(const report *from);
/* Prints what has not been shown yet, from `least` upwards, on stderr. */
void report_show(report *from, severity least);
/* Copies the messages to another report, which takes over showing them. */
void report_merge(report *to, report *from);
/* Drops the warnings that name no place in a file, which are those of the course of a run. */
void report_withdraw_unplaced(report *from);
void report_free(report *from);

/* Prints "hermax: ..." on stderr, once for all ranks, and returns `status`. */
int fail(int status, const char *format, ...) PRINTF_LIKE(2);
/* The same for a system call that has just failed on `path`; returns STATUS_SYSTEM. */
int fail_system(const char *action, const char *path);

/* On stdout, once for all ranks. */
void say(const char *format, ...) PRINTF_LIKE(1);
/* A column of a table, with a dash for NaN. */
void say_number(double value, int width, int digits);

#endif
