/* The choice of time step, substeps and truncations. docs/method.md says where the figures come from. */
#ifndef HERMAX_SOLVER_SCHEME_H
#define HERMAX_SOLVER_SCHEME_H

#include "solver/program.h"

/* What the choices rest on. They are made for the first step, which later ones never exceed. */
typedef struct {
    method method;
    int dimensions;
    double spacing[AXES], finest;
    double tau;          /* half a step */
    double half_steps;   /* in the run */
    double cfl;          /* the highest that the run may reach */
    double frequency;    /* the fastest in any medium */
    double damping;      /* the strongest in any layer */
    double permittivity; /* the least */
    bool uniform;        /* No coefficient of the equations varies, with the place or with the field. */
    double budget;       /* the relative error that a half step may make; 0 for a fixed order */
} scheme;

enum { RUNGE_KUTTA_STAGES = 6 };

typedef struct {
    bool runge_kutta;
    int substeps;
    truncation cut;
    int most_levels; /* at any contrast */
    bool whole;      /* If not, this is for the last substep only. */
} recipe;

recipe scheme_recipe(const scheme *s, const program *pr, int order, yield wanted, contrast level);

/* The least variation over a cell, relative to the permittivity, that counts as this contrast. */
double scheme_threshold(const scheme *s, int order, contrast level);

/* The CFL number, speed * step / finest spacing, that is used unless the user sets one. */
double usual_cfl(const scheme *s);

/* The paper's N_tau*, within the user's cap. */
double paper_substeps(const scheme *s, int order);
/* Whether the paper's scheme is stable at every order with this half step, at this CFL number. */
bool paper_is_stable(const scheme *s);

#endif
