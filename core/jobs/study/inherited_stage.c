#include "jobs/study/inherited_stage.h"

#include "foundation/base/communicator.h"
#include "input/reading/edits.h"
#include "results/accuracy/first_guess.h"
#include "results/output/checkpoint.h"

/* A line of an identity is "key=value", and each entry of a list has its own. */
static bool inherit(variant *stage, const char *identity, const char *key, const item *planned) {
    char *start = string_format("\n%s=", key);
    const char *line = strstr(identity, start), *value = line != NULL ? line + strlen(start) : NULL;
    const bool differs = line != NULL && planned != NULL && planned->type == ITEM_TEXT &&
                         strtod(value, NULL) != strtod(planned->text, NULL);
    if (differs) {
        variant_set(stage, "%s=%.*s", key, (int)strcspn(value, "\n"), value);
    }
    free(start);
    return differs;
}

static const item *entry_of(const item *list, int index) {
    return list != NULL && list->type == ITEM_LIST && index < list->count ? list->children[index] : NULL;
}

bool inherit_settings(variant *stage, const item *asked, const char *folder_path) {
    checkpoint found = comm_is_root() ? checkpoint_peek(folder_path) : (checkpoint){0};
    comm_broadcast(&found.head.identity, 0);
    const char *identity = text_string(&found.head.identity);
    const item *domain = item_get(stage->root, "domain"), *method = item_get(stage->root, "method");
    static const char *const cell_keys[AXES] = {"domain.cells.0", "domain.cells.1", "domain.cells.2"};
    bool changed = false;
    for (int axis = 0; axis < AXES && !gives_mesh(asked); axis++) {
        changed |= inherit(stage, identity, cell_keys[axis], entry_of(item_get(domain, "cells"), axis));
    }
    if (!gives_order(asked)) {
        changed |= inherit(stage, identity, "method.m.1", entry_of(item_get(method, "m"), 1));
    }
    if (item_get(item_get(asked, "method"), "tolerance") == NULL) {
        changed |= inherit(stage, identity, "method.tolerance", item_get(method, "tolerance"));
    }
    if (item_get(item_get(item_get(asked, "domain"), "absorber"), "cells") == NULL) {
        changed |= inherit(stage, identity, "domain.absorber.cells", item_get(item_get(domain, "absorber"), "cells"));
    }
    if (identity[0] != '\0' && strstr(identity, "\nmethod.only_monitors=") == NULL &&
        item_get(item_get(asked, "method"), "only_monitors") == NULL) {
        changed |= item_get(method, "only_monitors") != NULL;
        item_remove(item_get(stage->root, "method"), "only_monitors");
    }
    checkpoint_free(&found);
    return changed;
}
