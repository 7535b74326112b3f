#include "physics/problem/background.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "physics/medium/linearity.h"

bool has_open_flank(const problem *p, const source *wave) {
    bool open = false;
    for (int i = 0; i < 2 * p->dimensions; i++) {
        open |= i / 2 != wave->axis && p->axes[i / 2].side[i % 2] == ABSORBING;
    }
    return open;
}

double wavenumber_across(const problem *p, const source *wave, double omega) {
    const int axis = tangential_axis(wave, P_WAVE);
    return p->slowness[axis] * omega + p->bloch[axis];
}

static double depth_of(const problem *p, const source *wave, double coordinate) {
    return wave->heading * (coordinate - face_of_wave(p, wave, 0));
}

int layer_at(const problem *p, const source *wave, double coordinate) {
    int index = 0;
    while (index + 1 < wave->layer_count && wave->layers[index + 1].depth <= depth_of(p, wave, coordinate)) {
        index++;
    }
    return index;
}

/* The root that travels onwards or, if it hardly travels, dies away. */
static double complex onward_root(double complex square) {
    const double complex root = csqrt(square);
    return root == 0 ? 1e-100 : (-cimag(root) > creal(root) ? -root : root);
}

wave_constants wave_constants_in(const problem *p, const source *wave, const response *medium, double omega,
                                 double across) {
    double complex permittivity[AXES]; /* along the wave, and along the tangential E of each polarization */
    for (int i = 0; i < AXES; i++) {
        permittivity[i] = p->epsilon * response_permittivity(medium, (wave->axis + i) % AXES, omega);
    }
    const double free_space = omega * omega * p->mu;
    const double complex k_p = onward_root(permittivity[1] * (free_space - across * across / permittivity[0])),
                         k_s = onward_root(permittivity[2] * free_space - across * across);
    return (wave_constants){{k_p, k_s}, {omega * permittivity[1] / k_p, k_s / (omega * p->mu)}, permittivity[0]};
}

bool mesh_carries(const problem *p, const source *wave, const wave_constants *in) {
    const double most = 3 * M_PI / extent_spacing(&p->axes[wave->axis]);
    return cabs(in->k[P_WAVE]) < most && cabs(in->k[S_WAVE]) < most;
}

layered_background background_new(const problem *p, const source *wave) {
    const layered_background made = {p, wave, NEW(response, wave->layer_count)};
    for (int i = 0; i < wave->layer_count; i++) {
        made.responses[i] = response_at(p->g, &p->media[wave->layers[i].medium].law, wave->layers[i].place);
    }
    return made;
}

void background_free(layered_background *scene) {
    for (int i = 0; i < scene->source->layer_count; i++) {
        response_free(&scene->responses[i]);
    }
    free(scene->responses);
}

static double back_of(const layered_background *scene, int index) {
    const extent *span = &scene->problem->axes[scene->source->axis];
    return index + 1 < scene->source->layer_count ? scene->source->layers[index + 1].depth : span->high - span->low;
}

static double complex passage(const layered_background *scene, const layer_wave *waves, int index, int polarization) {
    return cexp(I * waves[index].in.k[polarization] * (back_of(scene, index) - scene->source->layers[index].depth));
}

/* The layers in front of the first perfect conductor; no light reaches the rest. */
static int lit_layers(const layered_background *scene) {
    int count = 1;
    while (count < scene->source->layer_count &&
           !scene->problem->media[scene->source->layers[count].medium].is_conductor) {
        count++;
    }
    return count;
}

/* Airy's recursion: the reflection coefficients from the back, then the amplitudes from the front. No factor grows,
 * however thick a metal is. Until the second pass, `back` and `onward` hold the coefficients at a layer's faces. */
static void solve_polarization(const layered_background *scene, int polarization, double complex incident,
                               layer_wave *waves) {
    const int last = lit_layers(scene) - 1;
    boundary end =
        has_open_flank(scene->problem, scene->source) ? side_of_wave(scene->problem, scene->source, 1) : ABSORBING;
    for (int i = last + 1; i < scene->source->layer_count; i++) {
        waves[i].onward[polarization] = waves[i].back[polarization] = 0;
        end = PEC;
    }
    waves[last].back[polarization] = (end == PMC) - (end == PEC);
    for (int i = last; i > 0; i--) {
        const double complex through = passage(scene, waves, i, polarization),
                             beyond = waves[i].back[polarization] * through * through,
                             before = waves[i - 1].in.admittance[polarization],
                             here = waves[i].in.admittance[polarization], fresnel = (before - here) / (before + here);
        waves[i - 1].back[polarization] = (fresnel + beyond) / (1 + fresnel * beyond);
        waves[i].onward[polarization] = (1 + fresnel) / (1 + fresnel * beyond);
    }
    waves[0].onward[polarization] = 1;
    for (int i = 0; i <= last; i++) {
        waves[i].onward[polarization] *= incident;
        incident = waves[i].onward[polarization] * passage(scene, waves, i, polarization);
        waves[i].back[polarization] *= incident;
    }
}

void background_solve(const layered_background *scene, double omega, const double complex incident[POLARIZATIONS],
                      layer_wave *waves) {
    const double across = wavenumber_across(scene->problem, scene->source, omega);
    for (int i = 0; i < scene->source->layer_count; i++) {
        waves[i].in = wave_constants_in(scene->problem, scene->source, &scene->responses[i], omega, across);
    }
    for (int polarization = 0; polarization < POLARIZATIONS; polarization++) {
        solve_polarization(scene, polarization, incident[polarization], waves);
    }
}

/* From k x E = omega mu H and k x H = -omega epsilon E. `sense` is 1 for a wave towards higher coordinates, else -1. */
static partial_wave whole_field(const layered_background *scene, double omega, const wave_constants *in,
                                int polarization, int sense, double complex tangential) {
    const source *wave = scene->source;
    const double across = wavenumber_across(scene->problem, wave, omega);
    const double complex magnetic = sense * in->admittance[polarization] * tangential;
    partial_wave part = {.k = sense * in->k[polarization]};
    part.field[FIRST_E + tangential_axis(wave, polarization)] = tangential;
    if (polarization == P_WAVE) {
        part.field[FIRST_H + tangential_axis(wave, S_WAVE)] = magnetic;
        part.field[FIRST_E + wave->axis] = -across * magnetic / (omega * in->normal_permittivity);
    } else {
        part.field[FIRST_H + tangential_axis(wave, P_WAVE)] = -magnetic;
        part.field[FIRST_H + wave->axis] = across * tangential / (omega * scene->problem->mu);
    }
    return part;
}

int background_waves_at(const layered_background *scene, double omega, const layer_wave *waves, int layer_index,
                        double coordinate, partial_wave parts[PARTIAL_WAVES]) {
    const layer_wave *own = &waves[layer_index];
    const double depth = depth_of(scene->problem, scene->source, coordinate);
    int count = 0;
    for (int i = 0; i < PARTIAL_WAVES; i++) {
        const int polarization = i / 2, returning = i % 2;
        const double complex amplitude = returning ? own->back[polarization] : own->onward[polarization];
        const double path =
            returning ? back_of(scene, layer_index) - depth : depth - scene->source->layers[layer_index].depth;
        if (amplitude != 0) {
            parts[count++] =
                whole_field(scene, omega, &own->in, polarization, (1 - 2 * returning) * scene->source->heading,
                            amplitude * cexp(I * own->in.k[polarization] * path));
        }
    }
    return count;
}

double wavenumber_at_incidence(const problem *p, const source *wave, double omega) {
    response entry = response_at(p->g, &p->media[wave->layers[0].medium].law, wave->layers[0].place);
    const double k = creal(wave_constants_in(p, wave, &entry, omega, 0).k[S_WAVE]);
    response_free(&entry);
    return k * sin(wave->incidence);
}

bool problem_is_linear(const problem *p) {
    bool weak = p->source_count > 0, linear = true;
    for (int i = 0; i < p->source_count; i++) {
        weak &= p->sources[i].weak;
    }
    for (int i = 0; i < p->medium_count; i++) {
        const law *l = &p->media[i].law;
        linear &= law_is_linear(p->g, l) || (weak && !law_depends(p->g, l, ON_TIME));
    }
    return linear;
}

bool only_sources_make_frequencies(const problem *p) {
    bool only = p->source_count > 0 && problem_is_linear(p);
    for (int i = 0; i < p->field_count; i++) {
        only &= p->fields[i].initial == NO_TERM && p->fields[i].forcing == NO_TERM && p->fields[i].exact == NO_TERM;
    }
    for (int i = 0; i < p->medium_count; i++) {
        only &= !graph_depends(p->g, p->media[i].fraction, ON_TIME);
    }
    return only;
}
