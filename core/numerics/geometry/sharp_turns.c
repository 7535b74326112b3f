#include "numerics/geometry/sharp_turns.h"

#include <math.h>

#include "foundation/kernels/kernels.h"
#include "numerics/geometry/cell_rules.h"
#include "numerics/geometry/survey.h"

/* In cells. The handed-over Taylor coefficients err by some 300 times less for each cell that lies between. */
static const double SURROUNDED = 2.42;
/* An edge turns sharply if it does so by more than this angle, and faster than a circle of this radius in cells. */
static const double LEAST_ANGLE = 0.05, LEAST_RADIUS = 1.2;

typedef struct {
    double at[AXES], normal[AXES]; /* The place is counted from the centre of a cell. */
} edge_point;

typedef struct {
    edge_point *points;
    int count;
} edge_points;

/* The thinnest zone, with the points of the edges in each of its cells. */
typedef struct {
    zone_cells cells;
    edge_points *edges;
} draft;

static edge_point point_of(const face_point *point) {
    const double size = hypot(point->area[0], hypot(point->area[1], point->area[2]));
    return (edge_point){{point->at[0], point->at[1], point->at[2]},
                        {point->area[0] / size, point->area[1] / size, point->area[2] / size}};
}

static bool turns_between(const edge_point *a, const edge_point *b) {
    double square = 0, cosine = 0;
    for (int axis = 0; axis < AXES; axis++) {
        square += (a->at[axis] - b->at[axis]) * (a->at[axis] - b->at[axis]);
        cosine += a->normal[axis] * b->normal[axis];
    }
    return square < 1 && acos(fmin(fabs(cosine), 1)) > LEAST_ANGLE + sqrt(square) / LEAST_RADIUS;
}

static bool turns_at_wall(const mesh *mesh, const zone_cell *home, const edge_point *own) {
    bool turns = false;
    for (int end = 0; end < 2 * mesh->dimensions; end++) {
        const int axis = end / 2;
        const mesh_axis *line = &mesh->axes[axis];
        edge_point image = *own;
        image.at[axis] = 2 * ((double)(end % 2 * line->nodes[DUAL] - home->index[axis]) - 0.5) - own->at[axis];
        image.normal[axis] *= -1;
        turns |= (line->side[end % 2] == PEC || line->side[end % 2] == PMC) && turns_between(own, &image);
    }
    return turns;
}

static bool turns_near(const draft *thin, const zone_cell *home, const edge_point *own) {
    bool turns = turns_at_wall(thin->cells.mesh, home, own);
    for (int near = 0; near < whole_power_of(3, thin->cells.mesh->dimensions) && !turns; near++) {
        int64_t index[AXES] = {0};
        edge_point moved = *own;
        for (int axis = 0, rest = near; axis < thin->cells.mesh->dimensions; axis++, rest /= 3) {
            index[axis] = home->index[axis] + rest % 3 - 1;
            moved.at[axis] -= rest % 3 - 1;
        }
        const int cell = zone_cell_at(&thin->cells, index);
        for (int i = 0; cell >= 0 && i < thin->edges[cell].count; i++) {
            turns |= turns_between(&moved, &thin->edges[cell].points[i]);
        }
    }
    return turns;
}

static void list_edge_points(draft *thin, const problem *problem, int threads) {
    enum { DEGREE = 1 };
    piece_set pieces = survey_pieces(&thin->cells, problem, DEGREE, threads);
    rule_cache cache = {0};
    for (const piece_face *face = pieces.faces; face < pieces.faces + pieces.face_count; face++) {
        const part_rule rule =
            is_interface(&pieces, face) ? piece_face_rule(&cache, &thin->cells, &pieces, face, DEGREE) : (part_rule){0};
        edge_points *own = &thin->edges[pieces.pieces[face->pieces[0]].cell];
        for (int k = 0; k < rule.count; k++) {
            *APPEND(own->points, own->count) = point_of(&rule.points[k]);
        }
    }
    rule_cache_free(&cache);
    pieces_free(&pieces);
}

/* Whatever is wrong with the shapes is left for the real zone to report. */
void surround_sharp_turns(zone_cells *cells, const problem *problem, double most, int threads) {
    draft thin = {.cells.mesh = cells->mesh};
    report unheard = {0};
    const int count =
        zone_cells_find(&thin.cells, problem, NULL, &(detail_set){0}, most, threads, &unheard) ? thin.cells.count : 0;
    thin.edges = NEW(edge_points, count);
    if (count > 0) {
        list_edge_points(&thin, problem, threads);
    }
    for (int i = 0; i < count; i++) {
        for (int k = 0; k < thin.edges[i].count; k++) {
            if (turns_near(&thin, &thin.cells.cells[i], &thin.edges[i].points[k])) {
                zone_cells_surround(cells, thin.cells.cells[i].index, thin.edges[i].points[k].at, SURROUNDED);
            }
        }
    }
    for (int i = 0; i < count; i++) {
        free(thin.edges[i].points);
    }
    free(thin.edges);
    zone_cells_free(&thin.cells);
    report_free(&unheard);
}
