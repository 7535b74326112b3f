/* Turns a material's measured index, from a file or the library, into the parameters of a law. */
#ifndef HERMAX_INPUT_SCENARIO_MATERIAL_DATA_H
#define HERMAX_INPUT_SCENARIO_MATERIAL_DATA_H

#include "input/dispersion/fit.h"
#include "input/reading/reader.h"
#include "input/scenario/library.h"

/* What the key `fit` asks for, which may be NULL; the scenario gives the rest. */
fit_request read_fit_request(reader *r, item *fit, place where);

/* The sources choose between a named material's two ranges, so that no monitor can change its law. */
library_sets choose_sets(reader *r, item *file, const fit_request *request);

/* `origin.first` is a mapping with `DATA`, or with `file` and perhaps `unit`. Unless `parameters` has them already, it
 * gets the keys eps_inf and poles; or, for the axis 'x' of a crystal, eps_x and poles_x. `axes` is "" or the axes. */
void supply_dispersion(reader *r, library_sets origin, fit_request request, const char *axes, item *parameters);

/* Replaces the keys x, y, z, ordinary and extraordinary of a crystal by what their values give. A value that is a law
 * goes to `along`, for each of its axes, and leaves only a stand-in for eps_x and the like. */
void supply_axes(reader *r, item *parameters, fit_request request, item *along[AXES]);

#endif
