#include "input/monitors/monitors.h"

#include <math.h>
#include <strings.h>

// clang-format off
#define FOR_EACH_KIND(ROW) \
    ROW(PROBE_MONITOR) \
    ROW(SPECTRUM_MONITOR) \
    ROW(TRANSMISSION_MONITOR) \
    ROW(CROSS_SECTION_MONITOR) \
    ROW(FLUX_MONITOR) \
    ROW(MAP_MONITOR) \
    ROW(RESONANCES_MONITOR) \
    ROW(SPECTROGRAM_MONITOR)
// clang-format on

#define DECLARE(name) extern const monitor_kind name;
#define ADDRESS(name) &(name),
FOR_EACH_KIND(DECLARE)
static const monitor_kind *const KINDS[] = {FOR_EACH_KIND(ADDRESS)};

enum { MOST_MONITORS = 1000 };

const monitor_kind *monitor_kind_named(const char *name) {
    for (int i = 0; i < COUNT_OF(KINDS); i++) {
        if (strcasecmp(KINDS[i]->name, name) == 0) {
            return KINDS[i];
        }
    }
    return NULL;
}

static void read_monitor_name(reader *r, item *entry, monitor *result) {
    item *name = require(r, entry, "name");
    result->name = read_text(r, name, NULL);
    if (result->name == NULL || !check_label(r, name->where, result->name)) {
        return;
    }
    for (const monitor *other = r->p->monitors; other < result; other++) {
        if (other->name != NULL && strcasecmp(other->name, result->name) == 0) {
            refuse(r, name, "two monitors are named '%s', and would share one file", result->name);
        }
    }
}

/* As a monitor named a_orders would with one named a. */
static void check_files(reader *r, item *entry, const monitor *result) {
    for (const monitor *other = r->p->monitors; other < result && r->messages->errors == 0; other++) {
        for (int i = 0; i < MOST_MONITOR_FILES * MOST_MONITOR_FILES; i++) {
            const char *own = monitor_file(result->kind, i / MOST_MONITOR_FILES),
                       *others = monitor_file(other->kind, i % MOST_MONITOR_FILES);
            char *name = string_format("%s%s", result->name, own ? own : ""),
                 *taken = string_format("%s%s", other->name, others ? others : "");
            if (own != NULL && others != NULL && strcasecmp(name, taken) == 0) {
                refuse(r, item_get(entry, "name"), "this monitor and '%s' would both write %s", other->name, name);
            }
            free(name);
            free(taken);
        }
    }
}

static void read_monitor(reader *r, item *entry, monitor *result) {
    const char *names[COUNT_OF(KINDS) + 1] = {NULL};
    for (int i = 0; i < COUNT_OF(KINDS); i++) {
        names[i] = KINDS[i]->name;
    }
    result->where = entry->where;
    read_monitor_name(r, entry, result);
    const int row = read_choice(r, require(r, entry, "type"), names, -1);
    if (row >= 0) {
        result->kind = KINDS[row];
        result->kind->read(r, entry, result);
        check_files(r, entry, result);
    }
}

void read_monitors(reader *r) {
    item *list = read_list(r, item_get(r->root, "monitors"));
    if (list != NULL && list->count > MOST_MONITORS) {
        refuse(r, list, "a scenario may have %d monitors", MOST_MONITORS);
        return;
    }
    r->p->monitors = KEEP(r, monitor, list ? list->count : 0);
    for (int i = 0; list != NULL && i < list->count; i++) {
        list->children[i]->key = "this monitor";
        if (read_map(r, list->children[i], NULL) != NULL) {
            read_monitor(r, list->children[i], &r->p->monitors[r->p->monitor_count++]);
        }
    }
}

static double gap_along(const extent *span, const sample_grid *grid, int axis, double place) {
    double gap = INFINITY;
    for (int64_t i = 0; i < grid->count[axis]; i++) {
        const double offset = grid_place(grid, axis, i) - place;
        gap = fmin(gap, fabs(span->side[0] == PERIODIC ? remainder(offset, span->high - span->low) : offset));
    }
    return gap;
}

static double distance_to_grid(const problem *p, const sample_grid *grid, const source *wave) {
    double distance = 0;
    for (int axis = 0; axis < MIN(p->dimensions, AXES); axis++) {
        if (wave->heading == 0 || axis == wave->axis) {
            distance = hypot(distance, gap_along(&p->axes[axis], grid, axis, wave->position[axis]));
        }
    }
    return distance;
}

double distance_to_source(const problem *p, const monitor *reader, const source *wave) {
    const sample_grid point = {{reader->at[0], reader->at[1], reader->at[2]}, .count = {1, 1, 1}};
    double distance = reader->field_count > 0 ? distance_to_grid(p, &point, wave) : INFINITY;
    for (int i = 0; i < reader->sensor_count; i++) {
        distance = fmin(distance, distance_to_grid(p, &reader->sensors[i].grid, wave));
    }
    if (reader->kind->errs.skips_sources) {
        distance = fmax(distance, M_PI / (wave->band[1] * sqrt(p->epsilon * p->mu)));
    }
    return reader->kind->errs.finds_modes ? INFINITY : distance;
}
