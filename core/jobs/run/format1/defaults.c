#include "jobs/run/format1/defaults.h"

#include "foundation/base/communicator.h"
#include "foundation/base/paths.h"
#include "foundation/expression/algebra.h"
#include "input/scenario/regions.h"
#include "physics/problem/layering.h"
#include "results/output/checkpoint.h"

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
static void read_as_first_release(reader *r) {
    read_diffuse_media(r);
    lay_one_by_one(r->p);
    r->p->absorber_reflection = 0;
    r->p->accepts_thin_skin = true;
    item_put(r->document, r->root, FORMAT1_KEY, item_text(r->document, r->root->where, string_format(FORMAT1_VALUE)));
}

static bool began_in_format1(const char *folder_path) {
    checkpoint found = checkpoint_peek(folder_path);
    const bool began = found.name != NULL && (found.head.format == FIRST_CHECKPOINT_FORMAT ||
                                              strstr(text_string(&found.head.identity), "\n" FORMAT1_LINE) != NULL);
    checkpoint_free(&found);
    return began;
}

static bool holds_run_of_format1(const char *folder_path) {
    bool holds = began_in_format1(folder_path);
    char **names = list_folder(folder_path, "");
    for (char **name = names; *name != NULL && !holds; name++) {
        char *inner = path_join(folder_path, *name);
        holds = strncmp(*name, "previous-", strlen("previous-")) != 0 && began_in_format1(inner);
        free(inner);
    }
    free_names(names);
    return holds;
}

void adopt_defaults_of_results(scenario_file *file, const char *folder_path, report *messages) {
    if (comm_agree(comm_is_root() && holds_run_of_format1(folder_path))) {
        file->read_media = read_as_first_release;
        report_add(messages, NOTICE, NOWHERE,
                   "the first release began this run, so it keeps that release's defaults, such as smooth edges");
    }
}
