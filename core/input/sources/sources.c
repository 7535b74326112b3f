#include "input/sources/sources.h"

#include "input/sources/kind.h"
#include "physics/problem/conductors.h"

/* The first is the default. */
// clang-format off
#define FOR_EACH_KIND(ROW) \
    ROW(PULSE_SOURCE) \
    ROW(CURRENT_SOURCE) \
    ROW(PLANE_WAVE_SOURCE)
// clang-format on

#define DECLARE(name) extern const source_kind name;
#define ADDRESS(name) &(name),
FOR_EACH_KIND(DECLARE)
static const source_kind *const KINDS[] = {FOR_EACH_KIND(ADDRESS)};

static void read_source(reader *r, item *entry, source *wave) {
    const char *names[COUNT_OF(KINDS) + 1] = {NULL};
    for (int i = 0; i < COUNT_OF(KINDS); i++) {
        names[i] = KINDS[i]->name;
    }
    wave->where = entry->where;
    wave->kind = KINDS[read_choice(r, item_get(entry, "type"), names, 0)];
    wave->kind->read(r, entry, wave);
}

void read_sources(reader *r) {
    item *list = read_list(r, item_get(r->root, "sources"));
    if (list != NULL && list->count > MOST_SOURCES) {
        refuse(r, list, "a scenario may have %d sources", MOST_SOURCES);
        return;
    }
    r->p->sources = KEEP(r, source, list ? list->count : 0);
    for (int i = 0; list != NULL && i < list->count; i++) {
        list->children[i]->key = "this source";
        if (read_map(r, list->children[i], NULL) != NULL) {
            read_source(r, list->children[i], &r->p->sources[r->p->source_count++]);
        }
    }
}

void fit_sources(reader *r) {
    for (int i = 0; i < r->p->source_count && r->messages->errors == 0; i++) {
        source *wave = &r->p->sources[i];
        if (!wave->lights_box && !step_off_conductor(r->p, wave->position)) {
            report_add(r->messages, ERROR, wave->where,
                       "this source lies inside a perfect conductor, at %s, where there is no field; move its position "
                       "out of the 'pec'",
                       problem_position(r->p, wave->position).text);
        } else if (wave->kind->fit != NULL) {
            wave->kind->fit(r, wave);
        }
    }
}
