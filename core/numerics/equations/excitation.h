/* A source as the equations see it: fixed shapes in space, times a few signals in time, added to dD/dt and mu dH/dt.
 * Each signal is the source's wave passed through a filter; its real and imaginary parts are two leaves of the graph.
 */
#ifndef HERMAX_NUMERICS_EQUATIONS_EXCITATION_H
#define HERMAX_NUMERICS_EQUATIONS_EXCITATION_H

#include <complex.h>

#include "foundation/expression/series.h"
#include "numerics/equations/line_filter.h"
#include "physics/problem/problem.h"

enum { FILTERS = 3, SIGNALS_PER_SOURCE = 2 * FILTERS, FILTER_TERMS = 7, SIGNAL_ORDERS = 20 };

/* The signal FIRST_DELTA + i is none, but stands for Dirac's delta at source i. Only elements of the DG zone can hold
 * one. It stands under a condition that is true nowhere, and that the DG zone makes true for those elements alone. */
enum { FIRST_DELTA = SIGNALS_PER_SOURCE * MOST_SOURCES };

struct excitation {
    term delta_condition; /* or ZERO */
    const source *source;
    term push[FIRST_STATE]; /* added to dD/dt and mu dH/dt */
    double peak;            /* of the field that it makes, if known */
    /* How it falls short of the point or plane that it stands for: the width that it is spread over, or 0; the highest
     * wavenumber around it; and the filters' relative error. */
    double spread, wavenumber, misfit;
    /* Polynomials in omega minus the carrier. Those in use come first. */
    double complex filter[FILTERS][FILTER_TERMS];
    /* For a source that is a comb, in their place: its lines through each filter in use. */
    double complex *filtered_lines[FILTERS];
    tape envelope;
    int32_t envelope_slab[SIGNAL_ORDERS + FILTER_TERMS][2];
    double *arena;
};

/* What a kind of source is given, to fill in an excitation. */
struct source_site {
    const problem *problem;
    const source *source;
    int first_signal;
    layout_store *layouts;
    report *messages;
};

excitation excitation_new(const problem *problem, int source_index, layout_store *layouts, report *messages);
void excitation_free(excitation *drive);

/* For the kinds of source: compiles the complex envelope, scales `peak` by its maximum, and returns the standard
 * deviation of its spectrum. */
double excitation_prepare_envelope(excitation *drive, const problem *problem, layout_store *layouts);

/* For a source that is a comb, in place of that: passes its lines through a filter, which is followed closely over the
 * band and loosely beyond. Those in use come first. Returns the largest relative error in the band. */
double excitation_filter_lines(excitation *drive, int filter, filter_response response, const void *context);

/* Writes its signals' Taylor coefficients in (t - time) / tau. False if they are all zero. */
bool excitation_signals(const excitation *drive, double time, double tau,
                        double signals[SIGNALS_PER_SOURCE][SIGNAL_SLOTS]);

#endif
