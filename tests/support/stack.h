/* Flat layers by their characteristic matrices, with c = 1. */
#ifndef HERMAX_TESTS_STACK_H
#define HERMAX_TESTS_STACK_H

#include <complex.h>
#include <stdbool.h>

/* The first and the last are endless. */
typedef struct {
    double complex permittivity;
    double thickness;
} film;

typedef struct {
    double reflected, transmitted;
    double entering; /* the net flux through the first face; 1 - reflected, unless the first medium absorbs */
} film_shares;

film_shares stack_shares(const film *films, int count, double omega, double incidence, bool p_polarized);

#endif
