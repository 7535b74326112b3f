/* Oblique plane waves. One angle at every frequency is a shift of the time, where that is well posed; otherwise it
 * takes a Bloch run for each frequency. */
#ifndef HERMAX_INPUT_SOURCES_INCIDENCE_H
#define HERMAX_INPUT_SOURCES_INCIDENCE_H

#include "input/reading/reader.h"
#include "physics/problem/background.h"

void read_incidence(reader *r, item *entry, source *wave);
/* Chooses the way, and sets the problem's slowness or its Bloch vector; or refuses. `scene` is the wave's layered
 * background. */
void settle_incidence(reader *r, const layered_background *scene, source *wave);

/* Makes the problem, whose one source is this wave, a Bloch run for one frequency: the wave becomes a pulse about it,
 * too narrow to reach the frequency at which it would graze, or a resonance of the medium that it comes from. */
void tune_bloch_run(problem *p, source *wave, double omega);

#endif
