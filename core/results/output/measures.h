/* Figures read off the last snapshot of a fields.h5. They use the components of E that it holds, or its
 * first field if it holds none. */
#ifndef HERMAX_RESULTS_OUTPUT_MEASURES_H
#define HERMAX_RESULTS_OUTPUT_MEASURES_H

#include "results/output/fields_file.h"

typedef struct {
    double size;
    int64_t at[AXES];
    int field; /* the strongest component there */
} peak;

/* The mean of their squares over any one snapshot. */
double field_content(const fields_file *f, int snapshot);
/* A field has left its box once the content is below this share of its peak. */
#define SHARE_LEFT_BEHIND 0.1

peak find_peak(const fields_file *f);

/* Along the line through the peak on which the field oscillates fastest. */
typedef struct {
    int axis;
    double position;   /* of the envelope's maximum */
    double width;      /* at half the envelope's intensity */
    double wavenumber; /* the mean over the power spectrum */
    double *spectrum;  /* |transform| at multiples of `resolution`; the caller frees it */
    int64_t spectrum_count;
    double resolution;
} pulse;

pulse measure_pulse(const fields_file *f, const peak *top);

typedef struct {
    double difference, size; /* the largest of each; the size is the base's */
} field_gap;

typedef bool sample_filter(const double position[AXES], const void *context);

/* Over the samples that pass the filter, or over all for NULL. NaN if the files have different samples. */
field_gap compare_snapshots(const fields_file *f, int snapshot, const fields_file *base, int base_snapshot,
                            sample_filter *counts, const void *context);

#endif
