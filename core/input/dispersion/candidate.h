/* A set of poles as the search for them tries it, and its fit to the samples. */
#ifndef HERMAX_INPUT_DISPERSION_CANDIDATE_H
#define HERMAX_INPUT_DISPERSION_CANDIDATE_H

#include <stdbool.h>
#include <stddef.h>

#include "input/dispersion/fit_task.h"

enum { RESONANCE, STRENGTH, DAMPING, LEAD, PER_POLE, MOST_UNKNOWNS = 1 + PER_POLE * MOST_FITTED_POLES };
enum { MOST_FITTED_SAMPLES = 48, GUARDS = 28 };

typedef struct {
    double x[MOST_UNKNOWNS]; /* the root of eps_inf - 1, and then each pole's; one that is 0 stays so */
    int poles;
    double misfit, miss; /* the root mean square and the worst of the errors, over those allowed */
} candidate;

typedef struct {
    double omega, scale_n, scale_k;
    double complex wanted;     /* the permittivity, less what is fixed */
    double complex derivative; /* of the index, by the permittivity */
    double weight;
    const index_sample *sample;
} target;

/* What candidates are fitted to. Frequencies are in units of the band's highest. */
typedef struct {
    const fit_task *task;
    double top, bottom; /* the highest frequency, and the lowest over it */
    target targets[MOST_FITTED_SAMPLES];
    int count;
    double guards[GUARDS], guard_weight; /* the frequencies at which gain is an error */
    double brake;                        /* the weight of the poles' speed against the errors */
    candidate moving;
    int free[MOST_UNKNOWNS];
} search;

static inline double *pole_of(candidate *t, int index) {
    return t->x + 1 + (ptrdiff_t)PER_POLE * index;
}

search search_for(const fit_task *task);
/* Lets each sample's n and k be off by at least so much. Returns whether that eases any. */
bool ease_targets(search *s, double least);

/* Moves all its unknowns towards the least squares. */
candidate candidate_improve(search *s, candidate start, int iterations);
/* Moves them on towards the least worst error, until that is small enough. */
candidate candidate_level(search *s, candidate t, double enough);
/* With a new pole, as strong as the errors call for. */
candidate candidate_with_pole(const search *s, candidate t, double resonance, double gamma);

double candidate_worst_frequency(const search *s, const candidate *t);
pole_model candidate_model(const search *s, const candidate *t);

#endif
