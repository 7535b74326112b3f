/* The program's exit statuses. */
#ifndef HERMAX_FOUNDATION_BASE_STATUS_H
#define HERMAX_FOUNDATION_BASE_STATUS_H

enum {
    STATUS_DONE = 0,
    STATUS_SYSTEM = 1,
    STATUS_INPUT = 2,
    STATUS_NUMERICAL = 3,
    STATUS_SIGNAL = 128, /* plus the signal's number */
};

#endif
