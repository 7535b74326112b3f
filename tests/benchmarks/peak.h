#ifndef HERMAX_TESTS_PEAK_H
#define HERMAX_TESTS_PEAK_H

/* The fused multiply-adds per second that one core can do on vectors of 4 or 8 doubles. */
double peak_rate(int lanes);

#endif
