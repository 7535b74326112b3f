/* Values that several sections have: points in the box, names of fields, and frequencies. */
#ifndef HERMAX_INPUT_READING_VALUES_H
#define HERMAX_INPUT_READING_VALUES_H

#include "input/reading/reader.h"

/* A single value counts as a list of one. */
item *as_list(reader *r, item *value);
/* A position that must lie in the box. */
void read_point_inside(reader *r, item *value, double point[AXES]);

/* The index of a field, now marked as wanted; or -1 and a fault, which `optional` makes a notice. */
int read_field_name(reader *r, const char *name, place where, bool optional);
/* Indices of fields, each once. `with_orders` allows "m", for ORDER_MAP. */
int *read_field_list(reader *r, item *value, bool with_orders, int *count);

#define FREQUENCY_KEYS "omega", "frequency", "wavelength"
/* The terms of the value, list or range under one of these keys, whose frequencies lie near `omega`. */
spectral_terms read_spectral_terms(const reader *r, const item *value, int spelling, double omega);
/* A monitor's frequencies, under one of these keys, or else over the sources' band. A range has `usual_count` of them
 * unless it says otherwise. */
void read_counted_frequencies(reader *r, item *entry, int usual_count, monitor *m);
/* The same, with enough for a smooth curve. */
void read_frequencies(reader *r, item *entry, monitor *m);
/* The lower and the higher angular frequency of `from` and `to`, both above zero. False, and zeros, after a fault. */
bool read_band(reader *r, item *range, int spelling, double band[2]);

#endif
