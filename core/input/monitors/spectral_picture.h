/* Panels against a monitor's frequencies, in the terms in which they were asked for. */
#ifndef HERMAX_INPUT_MONITORS_SPECTRAL_PICTURE_H
#define HERMAX_INPUT_MONITORS_SPECTRAL_PICTURE_H

#include "input/monitors/results.h"

/* The axis over the monitor's range, and where a frequency lies on it: its wavelength if those were asked for, or else
 * omega, in the units of the results. */
panel_axis spectral_axis(const problem *p, const monitor *recorder);
double spectral_coordinate(const problem *p, const monitor *recorder, double omega);
/* "800 nm", or "omega = 6". */
phrase frequency_phrase(const problem *p, const monitor *recorder, double omega);
const char *frequency_text(const problem *p, const monitor *recorder, int frequency, monitor_extras *extras);

/* Spectra at equal steps of a time or a length. */
typedef struct {
    const double *values; /* [step][frequency] */
    int64_t count;
    double first, step;
    panel_axis along;
    const char *label;
    double depth;      /* 0 for a linear scale; or the share of the peak down to which an image goes, in decibels */
    sample_grid space; /* as a panel's */
} spectral_series;

/* Adds an image; or a curve for each frequency, if they are few or uneven. Returns whether it is an image. */
bool plot_spectral_series(const problem *p, const monitor *recorder, const spectral_series *shown,
                          monitor_extras *extras);

#endif
