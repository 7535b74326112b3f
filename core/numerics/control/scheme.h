/* The choice of time step, substeps and truncations. docs/inner/fits.md says where the figures come from. */
#ifndef HERMAX_NUMERICS_CONTROL_SCHEME_H
#define HERMAX_NUMERICS_CONTROL_SCHEME_H

#include "foundation/expression/layout.h"
#include "numerics/equations/classes.h"
#include "numerics/equations/media_check.h"
#include "numerics/equations/mildness.h"
#include "numerics/equations/variation.h"

/* What the choices rest on. They are made for the first step, which later ones never exceed. */
typedef struct {
    method method;
    int dimensions;
    double spacing[AXES], finest;
    double tau;          /* half a step */
    double half_steps;   /* in the run */
    double cfl;          /* the highest that the run may reach */
    double frequency;    /* the fastest in any medium */
    double driven;       /* the highest frequency that the sources make, or infinity */
    double damping;      /* the strongest in any absorber */
    double reflection;   /* that the absorbers may have, or 0 for next to none */
    double permittivity; /* the least */
    bool shifted;        /* The time is, for an oblique wave. */
    bool uniform;        /* No coefficient of the equations varies, with the place or with the field. */
    double budget;       /* the relative error that a half step may make; 0 for a fixed order */
    double briefest;     /* the shortest time of the mesh and the media */
    double strong_field; /* From this peak on, the nonlinearity is strong. */
    nonlinearity nonlinear;
    media_variation variation;
    int32_t restarts;      /* how often the run has failed, and begun again with more care */
    int32_t graded_order;  /* the highest where the media vary; after restarts, also where they are nonlinear */
    int order_beside_zone; /* the highest beside the DG zone of a sharp edge */
} scheme;

enum { MOST_RESTARTS = 3 };

/* All but the step and what follows from it, which clock_start fills in. */
scheme scheme_new(const problem *problem, const equations *system, media_bounds bounds, media_variation variation,
                  int restarts);
/* The steepness of a permittivity that disturbs a step about as much as these media do, with their poles. */
double roughness_of(media_variation variation);
/* A notice, if the media hold the order down. */
void announce_graded_order(const problem *problem, const scheme *scheme, report *messages);
/* The highest order that a node of this class may keep. */
int scheme_highest_order(const scheme *scheme, const cell_class *local);

enum { RUNGE_KUTTA_STAGES = 6 };

/* How much of the cell's polynomial a half step finds. */
typedef enum { SAME_ORDER, ONE_ORDER_MORE, WHOLE_POLYNOMIAL, KEPT_PARTS } kept_part;

/* How much the coefficients of the equations vary over a cell. The more, the more terms products need. */
typedef enum { MILD, STRONG, SEVERE, INHOMOGENEITIES } inhomogeneity;

/* The way in which a cell goes through a half step. */
typedef struct {
    bool runge_kutta;
    int substeps;
    truncation cut;
    int most_levels;   /* at any inhomogeneity */
    bool whole;        /* If not, this is for the last substep only. */
    bool single;       /* Single precision will do for the change over a substep. */
    bool keeps_orders; /* The traced variables' orders in time are kept, and the output is always the next input. */
} integrator;

/* A step allows for waves that are this much faster than those at the start. */
#define SPEED_SLACK 1.02

/* What each scheme must say of its steps. */
struct step_rules {
    /* The highest order where the media vary, in a run of so many crossings of a cell. */
    int (*graded_order)(const scheme *scheme, double crossings);
    /* The step unless the user sets one. `unit_cfl` is the CFL number, speed * step / finest spacing, of a step of 1.
     */
    double (*usual_step)(const scheme *scheme, double unit_cfl);
    /* Given the scheme's half step and its CFL number, sets the highest that the run may reach. False if unstable. */
    bool (*accept_cfl)(scheme *scheme, double cfl);
    /* About the most that a cell takes in a half step. */
    double (*most_substeps)(const scheme *scheme);
    /* The method in time, its substeps and its truncations; scheme_integrator does the rest. */
    integrator (*integrator)(const scheme *scheme, const cell_class *local, int order, inhomogeneity level);
};

integrator scheme_integrator(const scheme *scheme, const cell_class *local, int order, kept_part wanted,
                             inhomogeneity level);

/* In an absorber over a uniform, linear medium the only products are with the damping. They are cheap, so none is cut.
 */
bool scheme_keeps_whole_products(const cell_class *local);

/* The least variation over a cell, relative to the permittivity, that counts as this level. */
double scheme_threshold(const scheme *scheme, int order, inhomogeneity level);

#endif
