/* Where E crosses the edges at a sharp corner, the field is singular. The error then falls slowly, and by fits and
 * starts as the corner moves about within its cell. It is several times smaller, and falls steadily, with the corner on
 * a node. */
#ifndef HERMAX_RESULTS_ACCURACY_CORNERS_H
#define HERMAX_RESULTS_ACCURACY_CORNERS_H

#include "physics/problem/problem.h"

typedef enum { NO_CORNERS, CORNERS_ON_NODES, CORNERS_ANYWHERE } corner_kind;

typedef struct {
    corner_kind kind;
    int multiples[AXES]; /* in which the cells must come, to keep corners on nodes; or 0 */
} corner_plan;

/* For meshes of about this spacing, and finer ones. */
corner_plan plan_corners(const problem *p, double spacing);

#endif
