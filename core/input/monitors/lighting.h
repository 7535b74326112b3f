/* What the monitors share that compare the field with a plane wave's: the wave, the losses, and where to measure. */
#ifndef HERMAX_INPUT_MONITORS_LIGHTING_H
#define HERMAX_INPUT_MONITORS_LIGHTING_H

#include "input/monitors/results.h"
#include "input/reading/reader.h"
#include "physics/problem/background.h"
#include "physics/problem/scenery.h"

/* A balance of power that is off by more than this is warned of. */
#define NOTABLE_IMBALANCE 1e-2
#define ADVICE_ON_IMBALANCE "; use a finer mesh, a longer run or a larger box"

/* Reads the frequencies. Gives the first of the sources, if all are plane waves from one side and nothing is at fault
 * so far; otherwise NULL. */
const source *read_lit_monitor(reader *r, item *entry, monitor *result);

/* The largest |Im epsilon / epsilon| of a medium at a point, at a monitor's frequencies. */
double medium_loss(const problem *p, const layer *filling, const monitor *reader);
/* Whether a medium can gain or lose energy anywhere, in a weak field. */
bool medium_is_lossy(const problem *p, int medium_index, const monitor *reader);

/* How far inside a face of the box to measure: half a cell, which keeps clear of the layer, or less if the scene is
 * not these layers for twice as far. */
double clear_inset(const scenery *view, const source *wave, const layer *layers, int count, int axis, int side);

/* The transforms of the incident tangential E on the face of entry, [frequency][polarization]. The caller frees them.
 */
double complex *incident_spectrum(const problem *p, double until, const double *omega, int count);
/* The spectral flux of that wave, per area. */
double incident_flux(const wave_constants *entry, const double complex incident[POLARIZATIONS]);
/* That flux at the peak of the spectrum. */
double peak_incident_flux(const layered_background *scene, double until);
/* What a nonlinear run's results are divided by: the incident flux, or its peak at a frequency that the source lacks.
 */
double reference_flux(double incident, double peak);

/* Draws a table's three results, with a panel of their own for the rows that its column `of_peak` marks. */
void draw_against_source(const problem *p, const monitor *reader, const result_table *table, monitor_extras *extras);

#endif
