/* How thick an absorber is, and how its damping rises. */
#ifndef HERMAX_NUMERICS_EQUATIONS_ABSORBER_PROFILE_H
#define HERMAX_NUMERICS_EQUATIONS_ABSORBER_PROFILE_H

#include "physics/problem/problem.h"

/* The damping rate goes as (depth - onset)^power, and a wave that crosses the absorber twice, head on, is weakened by
 * about exp(-attenuation). */
typedef struct {
    int cells, power;
    double attenuation;
    double onset; /* in cells */
    double shift; /* the frequency shift, times the time that a wave takes to cross the absorber */
    int order;    /* the highest that it needs */
    /* 0, or a rate that the damping sigma is kept below by a real stretch of 1 + sigma / ceiling, however high it
     * rises. */
    double ceiling;
    int fewest_cells; /* that would do if no wave came aslant; or 0 */
} absorber_profile;

/* Whether initial data or a forcing may put any frequency into the box, zero too. */
bool has_free_data(const problem *problem);
/* The highest frequency in the box if the sources decide it, with a nonlinear medium their third harmonic; or infinity.
 */
double highest_driven_frequency(const problem *problem);

/* The fewest in which nothing grows at this order. */
int cells_for_stability(const problem *problem, int order);

/* The most attenuation to a cell that the mesh follows. */
#define STEEPEST 2.7

/* How deep a wave must get before it has lost its first e-fold, for the mesh to reflect no more than this. */
double cells_to_first_fold(int order, double reflection);

absorber_profile plain_profile(const problem *problem);
/* `speed` is that of the fastest waves on the face, and `slowness` the highest k / omega of the sources' waves there.
 */
absorber_profile matched_profile(const problem *problem, int axis, double speed, double slowness);

#endif
