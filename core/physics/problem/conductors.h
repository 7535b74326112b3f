/* Where the perfect conductors are, for those who have no mesh to ask. */
#ifndef HERMAX_PHYSICS_PROBLEM_CONDUCTORS_H
#define HERMAX_PHYSICS_PROBLEM_CONDUCTORS_H

#include "physics/problem/problem.h"

static inline bool has_conductor(const problem *p) {
    return p->in_conductor != ZERO;
}

/* The medium that all conductors share, or medium_count. */
int conductor_index(const problem *p);

/* The same term, but 0 within the conductors. */
static inline term outside_conductors(const problem *p, term value) {
    return graph_where(p->g, p->in_conductor, ZERO, value);
}

/* The medium that a value of the problem's `filling` stands for. */
static inline const medium *medium_of_label(const problem *p, double label) {
    return &p->media[(int)label % p->medium_count];
}

/* Reports an error if diffuse regions take a share that counts of the volume at a position in a conductor. */
void refuse_blurred_conductor(const problem *p, double share, const double position[AXES], report *messages);

/* Moves a position on a conductor's surface a hair outwards, so that round-off does not decide its side. False if it
 * lies within the conductor. */
bool step_off_conductor(const problem *p, double position[AXES]);

#endif
