/* A permittivity as a constant and pole pairs, which is what the law `lorentz` steps:
 *
 *     eps(omega) = eps_inf + sum of omega_p^2 (weight - i omega tau) / (omega_0^2 - omega^2 - i gamma omega).
 *
 * In this folder lengths are in micrometres and c = 1, so that omega = 2 pi / wavelength. */
#ifndef HERMAX_INPUT_DISPERSION_POLES_H
#define HERMAX_INPUT_DISPERSION_POLES_H

#include <complex.h>

#include "input/reading/document.h"

enum { MOST_POLES = 32 };

typedef struct {
    double omega_0, omega_p, gamma, tau, weight;
    double resonance, share; /* of a Sellmeier term, from which the above follow; else 0 */
} pole_pair;

typedef struct {
    double eps_inf;
    pole_pair poles[MOST_POLES];
    int count;
} pole_model;

/* The term share L^2 / (L^2 - resonance^2), for the wavelength L. */
pole_pair sellmeier_pole(double share, double resonance);

/* n + i k */
double complex pole_model_index(const pole_model *model, double wavelength);

/* The parameters as a scenario spells them, in SI. The list has a mapping for each pair. */
item *pole_model_constant(document *d, place where, const pole_model *model);
item *pole_model_list(document *d, place where, const pole_model *model);

#endif
