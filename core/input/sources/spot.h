/* What sources share that are spread over a Gaussian a few cells wide: a sheet, or a spot. Their filters undo the
 * Gaussian's Fourier transform in the medium around them, so that they radiate as a plane or a point would. */
#ifndef HERMAX_INPUT_SOURCES_SPOT_H
#define HERMAX_INPUT_SOURCES_SPOT_H

#include "numerics/equations/excitation.h"
#include "physics/medium/response.h"

enum { PLAIN_FILTER, ADMITTANCE_FILTER, OBLIQUE_FILTER };

typedef struct {
    const problem *problem;
    const source *source;
    int first_signal;
    double spacing; /* of the mesh, across the Gaussian */
    double width;   /* of the Gaussian */
    bool as_point;  /* The filters undo the Gaussian's transform. */
    response *responses;
    double *fractions;
    bool is_delta;
} spot;

typedef struct {
    term re, im;
} complex_term;

/* The width of a source that stands for a point or a plane, and the relative error that this leaves at a distance. */
double spot_width(int order, double spacing, double wavenumber);
double spot_overlap(const problem *problem, const source *wave, double width, double wavenumber, double distance);

/* Free it whether or not it is usable. */
spot spot_new(const source_site *site, double spacing);
void spot_free(spot *design);
/* Whether the Gaussian reaches a sharp edge, as a sheet across an axis or for NO_AXIS as a spot. */
bool spot_meets_edge(const spot *design, int axis);
/* No filter undoes a Gaussian that lies in two media. So next to a sharp edge a spot becomes a true point, and a sheet
 * a true plane, unless that crosses the edge. */
void spot_sharpen(spot *design, int axis);
/* Whether the mesh can carry the carrier; if not, this reports why. */
bool spot_fits_mesh(const spot *design, report *messages);

/* Of the medium at the source. */
double complex spot_permittivity(const spot *design, double omega);
double complex spot_wavenumber(const spot *design, double omega);

/* exp(-offset^2 / q) along one axis, with the images that walls and periodic seams give to a push on this component
 * of E or H. */
complex_term spot_profile(const spot *design, int axis, double complex q, int component);
/* A Gaussian of unit integral over the axes in a mask, with those images. */
term spot_gaussian(const spot *design, int axes, int component);

complex_term complex_multiply(graph *g, complex_term a, complex_term b);
complex_term complex_scale(graph *g, double complex factor, complex_term a);
/* sum += Re(window * shape * signal), for the signal of one filter. */
void spot_add_push(const spot *design, term *sum, term window, complex_term shape, int filter);
/* The field's direction: the major axis is turned by `angle` about the third axis, towards `next`. */
void polarize(const source *wave, double amplitude, int next, double sense, double complex field[AXES]);

/* Prepares the envelope and fits the first `count` filters. */
void spot_fit_filters(const spot *design, const source_site *site, int count, excitation *drive);

#endif
