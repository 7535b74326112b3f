#include "numerics/geometry/details.h"

#include <math.h>

#include "foundation/base/ordering.h"

double distance_between(const interval a[AXES], const interval b[AXES]) {
    double distance = 0;
    for (int axis = 0; axis < AXES; axis++) {
        distance = MAX(distance, MAX(a[axis].low - b[axis].high, b[axis].low - a[axis].high));
    }
    return distance;
}

static void add_periodic_images(detail_set *set, const mesh *mesh, int axis) {
    const mesh_axis *line = &mesh->axes[axis];
    const double period = (double)line->nodes[DUAL] * line->spacing, reach = DETAILS_REACH * line->spacing;
    for (int i = 0, count = set->count; i < count; i++) {
        detail image = set->details[i];
        const interval own = image.span[axis];
        const int turns = own.high - own.low < period ? (int)floor((own.low - line->low) / period) : 0;
        for (int turn = -turns - 1; turn <= 1 - turns && own.high - own.low < period; turn++) {
            image.span[axis] = (interval){own.low + turn * period, own.high + turn * period};
            if (turn != 0 && image.span[axis].high > line->low - reach &&
                image.span[axis].low < line->low + period + reach) {
                *APPEND(set->details, set->count) = image;
            }
        }
    }
}

typedef struct {
    double place;
    int index;
} sort_key;

static int by_place(const void *a, const void *b) {
    const sort_key *first = a, *second = b;
    return first->place != second->place ? three_way(first->place, second->place) : first->index - second->index;
}

static void sort_along(detail *details, int count, int axis) {
    sort_key *keys = NEW(sort_key, count);
    detail *unsorted = NEW(detail, count);
    COPY(unsorted, details, count);
    for (int i = 0; i < count; i++) {
        keys[i] = (sort_key){details[i].span[axis].low, i};
    }
    qsort(keys, (size_t)count, sizeof *keys, by_place);
    for (int i = 0; i < count; i++) {
        details[i] = unsorted[keys[i].index];
    }
    free(unsorted);
    free(keys);
}

static void build_tree(const detail_set *set, int first, int end) {
    if (first == end) {
        return;
    }
    const int middle = (first + end) / 2;
    interval *bounds = set->bounds[middle];
    int longest = 0;
    for (int axis = 0; axis < AXES; axis++) {
        bounds[axis] = EMPTY_INTERVAL;
        for (const detail *one = set->details + first; one < set->details + end; one++) {
            bounds[axis] = interval_with(interval_with(bounds[axis], one->span[axis].low), one->span[axis].high);
        }
        longest = bounds[axis].high - bounds[axis].low > bounds[longest].high - bounds[longest].low ? axis : longest;
    }
    sort_along(set->details + first, end - first, longest);
    build_tree(set, first, middle);
    build_tree(set, middle + 1, end);
}

detail_set detail_set_new(detail *details, int count, const mesh *mesh) {
    detail_set set = {details, count, NULL};
    for (int axis = 0; axis < mesh->dimensions; axis++) {
        if (mesh->axes[axis].side[0] == PERIODIC) {
            add_periodic_images(&set, mesh, axis);
        }
    }
    set.bounds = allocate(set.count, sizeof *set.bounds);
    build_tree(&set, 0, set.count);
    return set;
}

void detail_set_free(detail_set *set) {
    free(set->details);
    free(set->bounds);
}

static void search_tree(const detail_set *set, int first, int end, const interval box[AXES], double reach,
                        detail_list *found) {
    const int middle = (first + end) / 2;
    if (first < end && distance_between(set->bounds[middle], box) <= reach) {
        if (distance_between(set->details[middle].span, box) <= reach) {
            *APPEND(found->list, found->count) = &set->details[middle];
        }
        search_tree(set, first, middle, box, reach, found);
        search_tree(set, middle + 1, end, box, reach, found);
    }
}

detail_list details_near(const detail_set *set, const interval box[AXES], double reach) {
    detail_list found = {0};
    search_tree(set, 0, set->count, box, reach, &found);
    return found;
}
