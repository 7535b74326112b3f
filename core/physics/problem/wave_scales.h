/* Rough measures of the waves that a problem will hold, from which a mesh and an end are guessed. */
#ifndef HERMAX_PHYSICS_PROBLEM_WAVE_SCALES_H
#define HERMAX_PHYSICS_PROBLEM_WAVE_SCALES_H

#include "physics/medium/response.h"
#include "physics/problem/problem.h"

typedef struct {
    int medium;
    response linear;
} weak_response;

/* One for each medium, or several for one that is graded. */
typedef struct {
    weak_response *samples;
    int count;
} weak_responses;

weak_responses responses_of_media(const problem *p);
void responses_free(weak_responses *all);
/* The complex index that is largest in size, over a medium's places and axes. */
double complex largest_index(const weak_responses *all, int medium_index, double omega);

/* Whether a wave with this index dies out within a few radians, so that it keeps to a skin. */
static inline bool dies_out(double complex index) {
    return fabs(cimag(index)) > 0.5 * cabs(index);
}

/* Of the formulas under initial, forcing and exact; 0 if there are none. */
double data_wavenumber(const problem *p);
/* Of the sources, in a medium of this index, and of the initial data. */
double strongest_field(const problem *p, double index);

enum { MOST_PLACES_TRIED = 16 };

/* One place, or for a graded law some across the box and in the medium's first regions. Returns how many. */
int places_to_try(const problem *p, int medium_index, graph_point places[MOST_PLACES_TRIED]);

/* The parts of D that are even and odd in a field of some strength, beyond the linear part and relative to it. */
typedef struct {
    double even, odd;
} distortion;

distortion distortion_of(const problem *p, int medium_index, double strength);

#endif
