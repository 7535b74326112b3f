#include "input/scenario/regions.h"

#include <strings.h>

#include "input/reading/edits.h"
#include "input/scenario/conductor.h"
#include "input/scenario/material.h"
#include "input/shapes/shapes.h"
#include "physics/problem/layering.h"
#include "physics/problem/poling.h"

enum { MOST_REGIONS = 1000 };

static bool stands_for_compared(const item *material) {
    return material != NULL && strcasecmp(material->text, "compare") == 0;
}

/* The medium under `compare` that this run is for. */
static item *compared_material(reader *r) {
    item *media = read_map(r, item_get(r->root, "compare"), NULL);
    if (media != NULL && media->count == 0) {
        refuse(r, media, "compare needs at least one medium");
    }
    for (int i = 0; media != NULL && i < media->count; i++) {
        check_label(r, media->children[i]->key_where, media->children[i]->key);
    }
    return media != NULL && media->count > 0 ? media->children[MAX(r->changes.compared, 1) - 1] : NULL;
}

static bool holds_compared(const item *node) {
    bool holds = stands_for_compared(item_get(node, "material"));
    for (int i = 0; node != NULL && i < node->count; i++) {
        holds |= !same(node->children[i]->key, "material") && holds_compared(node->children[i]);
    }
    return holds;
}

static item *choose_background(reader *r, const item *regions, item *compared) {
    const bool in_region = holds_compared(regions);
    item *background = item_get(r->root, "material");
    if (compared != NULL && !in_region && background != NULL) {
        report_add(r->messages, ERROR, background->key_where,
                   "'compare' takes the place of 'material'; remove one, or give a region 'material: compare'");
    }
    return item_get(r->root, "compare") != NULL && !in_region ? compared : require(r, r->root, "material");
}

/* Regions with the same material share one medium, and so one set of state variables. */
static int medium_for(reader *r, item *material, text *known) {
    problem *p = r->p;
    if (names_conductor(r, material)) {
        return conductor_medium(r, material);
    }
    text *spelled = &known[p->medium_count];
    spelled->length = 0;
    document_flatten(material, "", spelled);
    for (int i = 0; i < p->medium_count; i++) {
        if (!p->media[i].is_conductor && same(known[i].data, spelled->data)) {
            return i;
        }
    }
    const int count = p->medium_count;
    read_material(r, material);
    return p->medium_count > count ? count : -1;
}

static void read_region(reader *r, item *entry, item *compared, text *known) {
    problem *p = r->p;
    const body_list list = read_bodies(r, entry);
    const item *kind = item_get(entry, "shape");
    item *shared = kind != NULL && strcasecmp(kind->text, "layers") == 0 ? NULL : require(r, entry, "material");
    if (p->region_count + list.count > MOST_REGIONS) {
        refuse(r, entry, "a scenario may have %d regions, counting each layer", MOST_REGIONS);
    }
    for (int i = 0; i < list.count && p->region_count < MOST_REGIONS; i++) {
        const body *made = &list.bodies[i];
        item *material = made->material ? made->material : shared;
        material = stands_for_compared(material) && compared ? compared : material;
        region *next = &p->regions[p->region_count];
        *next = (region){made->area, .width = list.profile.width, made->is_box,
                         material ? medium_for(r, material, known) : -1, entry->where};
        COPY(next->low, made->low, AXES);
        COPY(next->high, made->high, AXES);
        if (next->medium >= 0 && p->media[next->medium].is_conductor && next->width > 0) {
            refuse(r, entry, "a perfect conductor has a sharp surface, so 'pec' cannot have a width; leave it out");
        }
        p->region_count += next->medium >= 0;
    }
    free(list.bodies);
}

void read_media(reader *r) {
    problem *p = r->p;
    item *regions = read_list(r, item_get(r->root, "regions")), *compared = compared_material(r);
    const int most = regions ? MOST_REGIONS : 0;
    p->media = KEEP(r, medium, most + 2);
    p->regions = KEEP(r, region, most);
    text *known = KEEP(r, text, most + 2);
    item *background = choose_background(r, regions, compared);
    if (background != NULL) {
        medium_for(r, background, known);
    }
    for (int i = 0; regions != NULL && i < MIN(regions->count, MOST_REGIONS + 1); i++) {
        regions->children[i]->key = "this region";
        if (read_map(r, regions->children[i], NULL) != NULL) {
            read_region(r, regions->children[i], compared, known);
        }
    }
    for (int i = 0; i <= p->medium_count; i++) {
        free(known[i].data);
    }
    complete_conductor(r);
    if (p->method.only_monitors && r->messages->errors == 0) {
        join_poled_media(p);
    }
    if (p->medium_count > 0) {
        lay_regions(p);
    }
}
