/* A plane wave's field where there is no sample: in the medium that it comes from, or in the flat layers that run into
 * the box's absorbing sides. It is exact, a frequency at a time, for weak fields and a time dependence exp(-i omega t).
 */
#ifndef HERMAX_PHYSICS_PROBLEM_BACKGROUND_H
#define HERMAX_PHYSICS_PROBLEM_BACKGROUND_H

#include "physics/medium/response.h"
#include "physics/problem/problem.h"

/* E in the plane of incidence or across it. The tangential E lies along the axis after the wave's, or after that. */
enum { P_WAVE, S_WAVE, POLARIZATIONS, PARTIAL_WAVES = 2 * POLARIZATIONS };

static inline int tangential_axis(const source *wave, int polarization) {
    return (wave->axis + 1 + polarization) % AXES;
}

/* The coordinate of the face by which the wave enters the box (0), or of the one opposite (1). */
static inline double face_of_wave(const problem *p, const source *wave, int far) {
    return (wave->heading > 0) == far ? p->axes[wave->axis].high : p->axes[wave->axis].low;
}

static inline boundary side_of_wave(const problem *p, const source *wave, int far) {
    return p->axes[wave->axis].side[(wave->heading > 0) == far];
}

/* Whether no new frequencies arise: the laws are linear, or the plane waves too weak for them not to be. */
bool problem_is_linear(const problem *p);
/* Whether, besides, the field starts from nothing and no edge moves. */
bool only_sources_make_frequencies(const problem *p);
/* Whether a side of the box that lies along the wave is absorbing. */
bool has_open_flank(const problem *p, const source *wave);
/* The wavenumber along the axis after the wave's, which all layers share. */
double wavenumber_across(const problem *p, const source *wave, double omega);
/* The one that its angle asks for. */
double wavenumber_at_incidence(const problem *p, const source *wave, double omega);
int layer_at(const problem *p, const source *wave, double coordinate);

/* How a medium carries waves of one frequency and wavenumber across, by polarization. */
typedef struct {
    double complex k[POLARIZATIONS];          /* along the wave's heading */
    double complex admittance[POLARIZATIONS]; /* tangential H over tangential E */
    double complex normal_permittivity;
} wave_constants;

wave_constants wave_constants_in(const problem *p, const source *wave, const response *medium, double omega,
                                 double across);

/* No mesh carries a wave that is shorter than a cell, or one that dies within it, as near a resonance. */
bool mesh_carries(const problem *p, const source *wave, const wave_constants *in);

/* The tangential E in one layer: of the wave that goes on, at its front, and of the one that returns, at its back. */
typedef struct {
    wave_constants in;
    double complex onward[POLARIZATIONS], back[POLARIZATIONS];
} layer_wave;

typedef struct {
    const problem *problem;
    const source *source;
    response *responses; /* by layer */
} layered_background;

layered_background background_new(const problem *p, const source *wave);
void background_free(layered_background *scene);

/* Fills a layer_wave for each layer, given the incident tangential E on the face of entry. */
void background_solve(const layered_background *scene, double omega, const double complex incident[POLARIZATIONS],
                      layer_wave *waves);

/* E and H at a place, which vary from there as exp(i k x) along the wave's axis. */
typedef struct {
    double complex k, field[FIRST_STATE];
} partial_wave;

/* The waves that add up to the field at a coordinate, continued from one layer. Returns how many are not nil. */
int background_waves_at(const layered_background *scene, double omega, const layer_wave *waves, int layer_index,
                        double coordinate, partial_wave parts[PARTIAL_WAVES]);

#endif
