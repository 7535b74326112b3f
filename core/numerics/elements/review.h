/* What the elements' values say: their sizes, how well each polynomial carries the field, and their energy. */
#ifndef HERMAX_NUMERICS_ELEMENTS_REVIEW_H
#define HERMAX_NUMERICS_ELEMENTS_REVIEW_H

#include "numerics/elements/zone.h"
#include "numerics/mesh/extreme.h"

typedef struct {
    extreme blow_up;        /* 1 where a field is not finite */
    extreme error;          /* in the stated box */
    extreme absorbed_field; /* E or H in an absorber, over its scale */
} zone_findings;

typedef struct {
    const double *weights; /* by variable: 1 / its scale */
    double *peaks;         /* by variable: raised to each element's root mean square */
    double *in_media;      /* the same of E and H, by nonlinear medium */
} review_scales;

/* For a held element. */
void review_element(const zone *dg, int index, int set, const review_scales *scales, zone_findings *found);
/* The root mean square of one of its slots, or of a row of its modes. */
double size_of_modes(const zone *dg, int index, const double *modes);
double slot_size(const zone *dg, int index, int set, int slot);
/* The quadratic part of its energy, in volumes of a cell, if its physics has that. */
double quadratic_energy(const zone *dg, int index, int set);

/* The modes that this rank holds; 0 for NULL. */
double zone_freedoms(const zone *dg);

#endif
