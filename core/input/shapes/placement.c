#include "input/shapes/placement.h"

#include <math.h>

enum { MOST_IMAGES = 125 };

static void read_turning_axis(reader *r, item *value, double direction[AXES]) {
    if (value != NULL && value->type == ITEM_TEXT) {
        const int axis = read_choice(r, value, KEYS("x", "y", "z"), 2);
        for (int i = 0; i < AXES; i++) {
            direction[i] = i == axis;
        }
    } else if (value != NULL) {
        for (int i = 0; i < AXES; i++) {
            direction[i] = read_number(r, read_per_axis(r, value, i, false), DIMENSIONLESS, ANY_FINITE, direction[i]);
        }
    }
    const double length = hypot(direction[0], hypot(direction[1], direction[2]));
    if (length == 0) {
        refuse(r, value, "the axis of a rotation needs a direction, and this is zero");
    }
    for (int i = 0; i < AXES && length > 0; i++) {
        direction[i] /= length;
    }
}

/* Rodrigues' formula. Quarter turns come out exact. */
bool read_rotation(reader *r, item *entry, placement *where) {
    item *value = item_get(entry, "rotate");
    double direction[AXES] = {0, 0, 1};
    if (value != NULL && r->p->dimensions < (value->type == ITEM_MAP ? AXES : 2)) {
        refuse(r, value,
               r->p->dimensions == 1 ? "a shape cannot be turned in a box of one dimension"
                                     : "in 2-D a shape turns about z; give just the angle");
        value = NULL;
    } else if (value != NULL && value->type == ITEM_MAP) {
        read_turning_axis(r, require(r, read_map(r, value, KEYS("axis", "angle")), "axis"), direction);
        value = require(r, value, "angle");
    }
    const double angle = read_number(r, value, DIMENSIONLESS, ANY_FINITE, 0);
    for (int i = 0; i < AXES; i++) {
        for (int j = 0; j < AXES; j++) {
            const double cross = i == j ? 0 : (j == (i + 1) % AXES ? -1 : 1) * direction[AXES - i - j];
            const double entry_value =
                (i == j) * cos(angle) + (1 - cos(angle)) * direction[i] * direction[j] + cross * sin(angle);
            where->turn[i][j] = fabs(entry_value) < 1e-15 ? 0 : entry_value;
        }
    }
    return angle != 0;
}

void centre_extent(placement *where) {
    for (int axis = 0; axis < AXES; axis++) {
        const double low = where->low[axis], high = where->high[axis];
        where->centre[axis] =
            isfinite(high - low) ? (low + high) / 2 : (isfinite(low) ? low : (isfinite(high) ? high : 0));
        where->low[axis] -= where->centre[axis];
        where->high[axis] -= where->centre[axis];
    }
}

static body bounds_of(const placement *where, int dimensions) {
    body made = endless_body();
    for (int i = 0; i < dimensions; i++) {
        made.low[i] = made.high[i] = where->centre[i];
        for (int j = 0; j < dimensions; j++) {
            const double turn = where->turn[i][j];
            made.low[i] += turn == 0 ? 0 : fmin(turn * where->low[j], turn * where->high[j]);
            made.high[i] += turn == 0 ? 0 : fmax(turn * where->low[j], turn * where->high[j]);
        }
    }
    made.is_box = false;
    made.area = NOWHERE_AT_ALL;
    return made;
}

/* The first period by which an image is shifted, and the number of images. An endless shape has one. */
static int64_t count_images(const extent *box, double low, double high, double *first) {
    const double period = box->high - box->low;
    const bool repeats = box->side[0] == PERIODIC && isfinite(high - low);
    *first = repeats ? ceil((box->low - high) / period) : 0;
    return repeats ? (int64_t)fmin(floor((box->high - low) / period) - *first + 1, MOST_IMAGES + 1) : 1;
}

static void local_position(const problem *problem, const placement *where, const double shift[AXES], term local[AXES]) {
    for (int j = 0; j < AXES; j++) {
        local[j] = ZERO;
        for (int i = 0; i < problem->dimensions; i++) {
            const term offset =
                graph_affine(problem->g, -where->centre[i] - shift[i], 1, graph_leaf(problem->g, OP_COORDINATE, i));
            local[j] = graph_combine(problem->g, 1, local[j], where->turn[i][j], offset);
        }
    }
}

body place_shape(reader *r, const item *entry, const placement *where, edge profile, shape_maker *make,
                 const void *context) {
    const problem *problem = r->p;
    body made = bounds_of(where, problem->dimensions);
    double first[AXES] = {0};
    int64_t counts[AXES] = {1, 1, 1};
    for (int axis = 0; axis < problem->dimensions && r->box_known; axis++) {
        const extent *box = &problem->axes[axis];
        counts[axis] = count_images(box, made.low[axis] - edge_reach(profile), made.high[axis] + edge_reach(profile),
                                    &first[axis]);
        if (made.low[axis] >= box->high || made.high[axis] <= box->low) {
            refuse(r, entry, "this region lies outside the box along %c", 'x' + axis);
        }
    }
    if (counts[0] * counts[1] * counts[2] > MOST_IMAGES) {
        refuse(r, entry, "this region is so much larger than the periodic box that it has over %d images; shorten it",
               MOST_IMAGES);
        return made;
    }
    for (int64_t image = 0; image < counts[0] * counts[1] * counts[2]; image++) {
        double shift[AXES];
        for (int64_t axis = 0, rest = image; axis < AXES; rest /= counts[axis++]) {
            shift[axis] =
                (first[axis] + (double)(rest % counts[axis])) * (problem->axes[axis].high - problem->axes[axis].low);
        }
        term local[AXES];
        local_position(problem, where, shift, local);
        made.area = shape_unite(problem->g, made.area, make(problem->g, local, profile, context));
    }
    return made;
}
