#include "results/accuracy/choices.h"

#include "input/reading/edits.h"
#include "input/scenario/open_end.h"
#include "results/accuracy/first_guess.h"

static scenario *read_root(scenario_file *file, item *root, variation changes, report *messages) {
    item *const whole = file->root;
    file->root = root;
    scenario *scene = scenario_read(file, changes, messages);
    file->root = whole;
    return scene;
}

static item *copy_with_accuracy(document *d, const item *root) {
    item *copy = item_clone(d, root);
    if (item_get(copy, "accuracy") == NULL) {
        item_put(d, copy, "accuracy", item_text(d, root->where, string_format("%g", USUAL_ACCURACY)));
    }
    return copy;
}

/* The mesh depends on the media and the sources, and they can only be read with a mesh. So the scenario is first read
 * with one that is too fine to offend any of them. Nothing is stored for it but the monitors' surfaces, and those are
 * so large in 3-D that a coarser one is tried first. */
static scenario *read_with_draft_mesh(scenario_file *file, document *d, item *root, variation changes,
                                      report *messages) {
    static const char *const meshes[AXES][3] = {
        {"domain.cells=1000000"}, {"domain.cells=8000"}, {"domain.cells=50", "domain.cells=400"}};
    const item *domain = item_get(root, "domain");
    const int last_axis = item_get(domain, "z") ? 2 : item_get(domain, "y") != NULL;
    scenario *draft = NULL;
    for (const char *const *cells = meshes[last_axis]; *cells != NULL && draft == NULL; cells++) {
        document_set(d, root, *cells);
        report faults = {0};
        draft = read_root(file, root, (variation){.compared = changes.compared}, &faults);
        if (draft == NULL && cells[1] == NULL) {
            report_merge(messages, &faults);
        }
        report_free(&faults);
    }
    return draft;
}

scenario *read_with_choices(scenario_file *file, item *root, variation changes, report *messages) {
    const item *domain = item_get(root, "domain");
    if (domain == NULL || domain->type != ITEM_MAP || gives_mesh(root)) {
        return read_root(file, root, changes, messages);
    }
    document d = {.messages = messages, .items = -2 * MOST_ITEMS};
    scenario *draft = read_with_draft_mesh(file, &d, copy_with_accuracy(&d, root), changes, messages), *scene = NULL;
    if (draft != NULL) {
        item *chosen = copy_with_accuracy(&d, root);
        impose_resolution(&d, chosen, &draft->problem,
                          first_guess(&draft->problem, draft->accuracy, gives_order(root)));
        scene = read_root(file, chosen, changes, messages);
    }
    scenario_free(draft);
    for (int64_t i = 0; scene != NULL && i < d.memory.count; i++) { /* The scenario refers to these items' texts. */
        pool_adopt(&scene->document.memory, d.memory.blocks[i]);
        d.memory.blocks[i] = NULL;
    }
    pool_free(&d.memory);
    return scene;
}
