/* Checks of a law against itself, at random fields. Each returns NULL if the law passes, or else what
 * is wrong, in a string that the caller frees. */
#ifndef HERMAX_MEDIUM_CONFORMANCE_H
#define HERMAX_MEDIUM_CONFORMANCE_H

#include "medium/response.h"

typedef struct {
    graph *g;
    const law *law;
    double coordinates[AXES + 1];
} specimen;

char *check_rates(const specimen *s);
char *check_energy(const specimen *s);
char *check_susceptibility(const specimen *s);
char *check_speed(const specimen *s);
char *check_frequency(const specimen *s);

/* A number that changes if the law does, though not if it is only written differently. */
double law_signature(const specimen *s);

/* The sign that a wall across `wall_axis` gives the image of a variable. */
int wall_sign(bool electric_wall, int wall_axis, int component, dimension unit);
bool law_allows_wall(const specimen *s, bool electric_wall, int wall_axis);

#endif
