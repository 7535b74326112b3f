/* The choice of time step, substeps and truncations. docs/method.md says where the figures come from. */
#ifndef HERMAX_SOLVER_SCHEME_H
#define HERMAX_SOLVER_SCHEME_H

#include "solver/program.h"

/* What the choices rest on. They are made for the first step, which later ones never exceed. */
typedef struct {
    method method;
    int dimensions;
    double spacing[AXES], finest;
    double tau;       /* half a step */
    double cfl;       /* the highest that the run may reach */
    double frequency; /* the fastest in any medium */
    double damping;   /* the strongest in any layer */
    double budget;    /* the relative error that a half step may make; 0 for a fixed order */
} scheme;

typedef struct {
    bool runge_kutta;
    int substeps;
    truncation cut;
} recipe;

recipe scheme_recipe(const scheme *s, const program *pr, int order, yield wanted);

/* The CFL number, speed * step / finest spacing, that is used unless the user sets one. */
#define USUAL_CFL 0.9

/* The paper's N_tau*, within the user's cap. */
double paper_substeps(const scheme *s, int order);
/* Whether the paper's scheme is stable at every order with this half step, at this CFL number. */
bool paper_is_stable(const scheme *s);

#endif
