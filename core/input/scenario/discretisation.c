#include "input/scenario/discretisation.h"

#include <math.h>

#include "foundation/kernels/kernels.h"
#include "input/scenario/bloch.h"
#include "numerics/propagators/schemes.h"

static const int64_t MOST_CELLS_PER_AXIS = 2000000000;
static const double USUAL_TOLERANCE = 1e-6, USUAL_DETAIL_TOLERANCE = 1e-3;

/* The two ends of "[a, b]", which report under the list's key. */
static bool read_pair(reader *r, item *value, item *ends[2]) {
    if (read_list(r, value) == NULL) {
        return false;
    }
    if (value->count != 2) {
        refuse(r, value, "%s needs two values, [lower, upper]%s", name_of(value),
               value->count > 2 ? "; decimals are written with a point, not a comma" : "");
        return false;
    }
    for (int side = 0; side < 2; side++) {
        ends[side] = value->children[side];
        ends[side]->key = value->key;
    }
    return true;
}

static void read_interval(reader *r, item *value, extent *e) {
    item *ends[2];
    if (!read_pair(r, value, ends)) {
        return;
    }
    const double low = read_number(r, ends[0], LENGTH, ANY_FINITE, NAN),
                 high = read_number(r, ends[1], LENGTH, ANY_FINITE, NAN);
    if (high <= low) {
        refuse(r, value, "the interval of %s is %s; its lower end comes first", name_of(value),
               high < low ? "reversed" : "empty");
    } else if (low < high) {
        e->low = low;
        e->high = high;
    }
}

static void read_cells(reader *r, item *domain, int axis, int by_spacing) {
    extent *e = &r->p->axes[axis];
    item *value = read_per_axis(r, item_get(domain, by_spacing ? "spacing" : "cells"), axis, true);
    double cells = by_spacing
                       ? ceil((e->high - e->low) / read_number(r, value, LENGTH, POSITIVE, e->high - e->low) - 1e-6)
                       : (double)read_integer(r, value, 1, MOST_CELLS_PER_AXIS, 1);
    cells = fmax(1, round(fmax(cells, 1) * (r->changes.refinement > 0 ? r->changes.refinement : 1)));
    if (value != NULL && (cells > (double)MOST_CELLS_PER_AXIS ||
                          (e->high - e->low) / cells < 1e-12 * fmax(fabs(e->low), fabs(e->high)))) {
        report_error(r->messages, LACK_OF_MEMORY, value->where,
                     "this makes %.3g cells along %c, too many to fit in memory or to tell apart; the limit is %.0e",
                     cells, 'x' + axis, (double)MOST_CELLS_PER_AXIS);
    } else {
        e->cells = (int64_t)cells;
    }
}

/* Returns whether they are Bloch boundaries, which to the mesh are periodic ones. */
static bool read_sides(reader *r, item *value, extent *e) {
    enum { BLOCH = ABSORBING + 1 };
    bool bloch = false;
    item *ends[2] = {value, value};
    if (value == NULL || (value->type == ITEM_LIST && !read_pair(r, value, ends))) {
        return false;
    }
    for (int side = 0; side < 2; side++) {
        ends[side]->key = value->type == ITEM_LIST ? "boundary" : ends[side]->key;
        const int choice =
            read_choice(r, ends[side], KEYS("periodic", "pec|metal", "pmc", "absorbing|pml|open", "bloch"), PEC);
        e->side[side] = choice == BLOCH ? PERIODIC : (boundary)choice;
        bloch |= choice == BLOCH;
    }
    if ((e->side[0] == PERIODIC) != (e->side[1] == PERIODIC)) {
        refuse(r, value, "an axis is periodic at both ends or at neither");
        e->side[0] = e->side[1] = PERIODIC;
    }
    return bloch;
}

static void read_boundaries(reader *r, item *domain) {
    problem *p = r->p;
    item *value = item_get(domain, "boundary");
    const char *axes[] = {"x", "y", "z", NULL};
    axes[p->dimensions] = NULL;
    const bool by_axis = value != NULL && value->type == ITEM_MAP && read_map(r, value, axes);
    if (value != NULL && value->type == ITEM_LIST && p->dimensions > 1) {
        refuse(r, value, "give the boundaries by axis, as in {x: [pec, absorbing], y: periodic}");
        return;
    }
    unsigned bloch_axes = 0;
    for (int axis = 0; axis < p->dimensions; axis++) {
        bloch_axes |= (unsigned)read_sides(r, by_axis ? item_get(value, axes[axis]) : value, &p->axes[axis]) << axis;
    }
    read_wave_vector(r, domain, bloch_axes);
    const item *sources = item_get(r->root, "sources");
    if (domain != NULL && value == NULL && sources != NULL && sources->count > 0) {
        report_add(r->messages, WARNING, p->domain_place,
                   "with no 'boundary' the box is periodic, so what the sources send out comes round and is counted "
                   "again; write 'boundary: absorbing' to let it leave, or 'boundary: periodic' if that is meant");
    }
    item *absorber = read_map(r, item_get(domain, "absorber"), KEYS("type", "cells", "reflection"));
    p->absorber =
        (absorber_kind)read_choice(r, item_get(absorber, "type"), KEYS("auto", "pml", "plain"), ABSORBER_AUTO);
    p->absorber_cells = (int)read_integer(r, item_get(absorber, "cells"), 2, 100000, 0);
    item *reflection = item_get(absorber, "reflection");
    p->absorber_reflection = read_number(r, reflection, DIMENSIONLESS, POSITIVE, 0);
    if (reflection != NULL && (p->absorber_reflection < 1e-10 || p->absorber_reflection > 0.1)) {
        refuse(r, reflection, "the reflection is the share of the amplitude that may come back, from 1e-10 to 0.1");
    }
}

void read_domain(reader *r) {
    static const char *const axes[] = {"x", "y", "z"};
    problem *p = r->p;
    const int errors = r->messages->errors;
    item *domain = read_map(r, require(r, r->root, "domain"),
                            KEYS("x", "y", "z", "cells", "spacing", "boundary", "wave_vector", "absorber"));
    const int by_spacing = one_of(r, domain, KEYS("cells", "spacing"), true);
    p->domain_place = domain ? domain->key_where : r->root->where;
    for (int axis = 0; axis < AXES; axis++) {
        p->axes[axis] = (extent){.high = 1, .cells = 1};
    }
    for (int axis = 0; axis < MIN(p->dimensions, AXES); axis++) {
        read_interval(r, require(r, domain, axes[axis]), &p->axes[axis]);
        read_cells(r, domain, axis, by_spacing > 0);
    }
    r->box_known = r->messages->errors == errors;
    read_boundaries(r, domain);
}

void read_time(reader *r) {
    time_span *span = &r->p->time;
    item *time = read_map(r, item_get(r->root, "time"), KEYS("end", "start", "cfl", "step", "until_decayed"));
    item *end = item_get(time, "end"), *decay = item_get(time, "until_decayed");
    span->start = read_number(r, item_get(time, "start"), DURATION, ANY_FINITE, 0);
    span->end = read_number(r, end, DURATION, ANY_FINITE, INFINITY);
    if (span->end <= span->start) {
        refuse(r, end, "the end must come after the start, %s", problem_amount(r->p, span->start, DURATION).text);
        span->end = INFINITY;
    }
    const int by_step = one_of(r, time, KEYS("cfl", "step"), false);
    const item *chosen = by_step < 0 ? end : item_get(time, by_step ? "step" : "cfl");
    span->step_place = chosen ? chosen->where : r->p->domain_place;
    span->cfl = read_number(r, item_get(time, "cfl"), DIMENSIONLESS, POSITIVE, 0);
    span->step = read_number(r, item_get(time, "step"), DURATION, POSITIVE, 0);
    span->step /= r->changes.refinement > 0 ? r->changes.refinement : 1;
    span->decay = read_number(r, decay, DIMENSIONLESS, POSITIVE, 0);
    if (span->decay >= 1) {
        refuse(r, decay, "until_decayed is the share of its peak that the energy must fall to, such as 1e-6");
    }
}

static void read_orders(reader *r, item *value, method *how) {
    item *ends[2] = {value, value};
    if (value == NULL || (value->type == ITEM_LIST && !read_pair(r, value, ends))) {
        return;
    }
    how->low = (int)read_integer(r, ends[0], 0, HIGHEST_ORDER, 0);
    how->high = (int)read_integer(r, ends[1], 0, HIGHEST_ORDER, HIGHEST_ORDER);
    if (how->low > how->high) {
        refuse(r, value, "the range of m is reversed; its lower end comes first");
    }
}

static const scheme_kind *read_scheme(reader *r, item *value) {
    static const scheme_kind *const kinds[] = {&AUTO_SCHEME, &PAPER_SCHEME};
    const char *names[COUNT_OF(kinds) + 1] = {NULL};
    for (int i = 0; i < COUNT_OF(kinds); i++) {
        names[i] = kinds[i]->name;
    }
    return kinds[read_choice(r, value, names, 0)];
}

void read_method(reader *r) {
    method *how = &r->p->method;
    item *section = read_map(r, item_get(r->root, "method"),
                             KEYS("m", "tolerance", "detail_tolerance", "scheme", "max_substeps", "only_monitors"));
    item *orders = item_get(section, "m"), *tolerance = item_get(section, "tolerance"),
         *cap = item_get(section, "max_substeps");
    *how = (method){.high = HIGHEST_ORDER + 1 - r->p->dimensions, .tolerance_given = tolerance != NULL};
    read_orders(r, orders, how);
    how->kind = read_scheme(r, item_get(section, "scheme"));
    how->max_substeps = (int)read_integer(r, cap, 1, 1000000, 0);
    how->only_monitors = read_flag(r, item_get(section, "only_monitors"), false) && r->p->dimensions == 1;
    how->tolerance = read_number(r, tolerance, DIMENSIONLESS, POSITIVE, USUAL_TOLERANCE);
    if (method_error(how) >= 1) {
        refuse(r, tolerance, "the tolerance is relative to the peak field, so it must be below 1");
    }
    if (cap != NULL && !how->kind->caps_substeps) {
        report_add(r->messages, NOTICE, cap->key_where, "max_substeps counts only under 'scheme: paper'");
    }
    if (r->changes.tolerance > 0) {
        if (how->low >= how->high) {
            how->low = 0;
            how->high = HIGHEST_ORDER;
        }
        how->tolerance = r->changes.tolerance;
        how->tolerance_given = true;
    } else if (r->changes.order_plus_one > 0 || (orders != NULL && orders->type == ITEM_TEXT)) {
        how->low = how->high = r->changes.order_plus_one > 0 ? r->changes.order_plus_one - 1 : how->high;
        how->tolerance = 0;
        how->tolerance_given = false;
    }
    const bool to_accuracy = item_get(r->root, "accuracy") != NULL && how->tolerance > 0;
    how->detail_tolerance = read_number(r, item_get(section, "detail_tolerance"), DIMENSIONLESS, POSITIVE,
                                        to_accuracy ? how->tolerance : fmax(how->tolerance, USUAL_DETAIL_TOLERANCE));
    if (r->p->absorber_reflection == 0 && method_states_error(how)) {
        r->p->absorber_reflection = fmax(how->tolerance, 1e-10);
    }
}
