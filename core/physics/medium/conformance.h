/* Checks of a law against itself, at random fields. Each returns NULL if the law passes, or else what
 * is wrong, in a string that the caller frees. */
#ifndef HERMAX_PHYSICS_MEDIUM_CONFORMANCE_H
#define HERMAX_PHYSICS_MEDIUM_CONFORMANCE_H

#include "physics/medium/response.h"

/* A law at one point and time. */
typedef struct {
    graph *g;
    const law *law;
    double coordinates[AXES + 1];
} placed_law;

char *check_rates(const placed_law *s);
char *check_energy(const placed_law *s);
char *check_susceptibility(const placed_law *s);
char *check_speed(const placed_law *s);
char *check_frequency(const placed_law *s);

/* A number that changes if the law does, though not if it is only written differently. */
double law_signature(const placed_law *s);

/* The sign that a wall across `wall_axis` gives the image of a variable. */
int wall_sign(bool electric_wall, int wall_axis, int component, dimension unit);
bool law_allows_wall(const placed_law *s, bool electric_wall, int wall_axis);

#endif
