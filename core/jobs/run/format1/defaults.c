#include "jobs/run/format1/defaults.h"

#include "foundation/expression/algebra.h"
#include "input/scenario/regions.h"
#include "physics/problem/layering.h"

/* Every edge was diffuse, and three cells wide unless it had a width. */
static item *usual_width(reader *r) {
    static const char NAME[] = "width_in_format_1";
    const term width = graph_constant(r->p->g, 3 * problem_spacing(r->p, false));
    scope_bind(&r->names, NAME, scalar_quantity(width, r->p->physical ? LENGTH : DIMENSIONLESS));
    return item_text(r->document, r->root->where, string_format("%s", NAME));
}

/* The widths are taken out again, as they are no part of the identity. */
static void read_diffuse_media(reader *r) {
    const item *regions = item_get(r->root, "regions");
    const int count = regions != NULL ? regions->count : 0;
    item *width = usual_width(r);
    for (int i = 0; i < count; i++) {
        if (regions->children[i]->type == ITEM_MAP && item_get(regions->children[i], "width") == NULL) {
            item_put(r->document, regions->children[i], "width", width);
        }
    }
    read_media(r);
    for (int i = 0; i < count; i++) {
        if (item_get(regions->children[i], "width") == width) {
            item_remove(regions->children[i], "width");
        }
    }
}

/* Boxes that share a face were laid one on top of the other, like any shapes. */
static void lay_one_by_one(problem *p) {
    for (int i = 0; i < p->region_count; i++) {
        p->regions[i].is_box = false;
    }
    if (p->medium_count > 0) {
        lay_regions(p);
    }
}

/* The absorbers did not follow the tolerance, and no medium was refused for its skin depth. */
void read_as_first_release(reader *r) {
    read_diffuse_media(r);
    lay_one_by_one(r->p);
    r->p->absorber_reflection = 0;
    r->p->accepts_thin_skin = r->p->cells_stay_whole = true;
    item_put(r->document, r->root, FORMAT1_KEY, item_text(r->document, r->root->where, string_format(FORMAT1_VALUE)));
}
