/* The mesh and the method that are likely to give an accuracy, from the wavelengths in each medium and the
 * harmonics that the field will make. */
#ifndef HERMAX_RESULTS_ACCURACY_FIRST_GUESS_H
#define HERMAX_RESULTS_ACCURACY_FIRST_GUESS_H

#include "input/reading/document.h"
#include "results/accuracy/demands.h"

typedef struct {
    double spacing;
    int order;    /* the highest */
    bool is_long; /* see results/accuracy/long_samples.h */
    double tolerance;
    double absorber; /* its thickness, or 0 to leave that to the tolerance */
} resolution;

/* Nothing of the problem's own mesh counts, and of its method only an order that is given. */
resolution first_guess(const problem *p, double accuracy, bool order_is_given);

double cells_along(const problem *p, const resolution *chosen, int axis);

bool gives_mesh(const item *root);
bool gives_order(const item *root);
bool asks_for_fields(const item *root, const problem *p);
/* Adds to a scenario those of these settings that it leaves out. */
void impose_resolution(document *d, item *root, const problem *p, resolution chosen);

#endif
