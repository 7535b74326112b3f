#include "jobs/study/variant.h"

#include "foundation/base/communicator.h"
#include "foundation/base/status.h"
#include "input/reading/edits.h"
#include "results/accuracy/choices.h"

variant *variant_new(scenario_file *file, const item *root, variation changes, const char *name_format, ...) {
    variant *made = NEW(variant, 1);
    /* The limit on items has held for the file; copies of it do not count. */
    *made = (variant){.file = file,
                      .changes = changes,
                      .status = NOT_RUN,
                      .document = {.messages = &made->messages, .items = -MOST_ITEMS}};
    text name = {0};
    va_list arguments;
    va_start(arguments, name_format);
    text_add_list(&name, name_format, arguments);
    va_end(arguments);
    made->name = pool_adopt(&made->document.memory, name.data);
    made->root = item_clone(&made->document, root);
    return made;
}

void variant_free(variant *t) {
    if (t != NULL) {
        scenario_free(t->scene);
        report_free(&t->messages);
        pool_free(&t->document.memory);
        free(t);
    }
}

void variant_set(variant *t, const char *format, ...) {
    text assignment = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&assignment, format, arguments);
    va_end(arguments);
    document_set(&t->document, t->root, pool_adopt(&t->document.memory, assignment.data));
}

void variant_fix_samples(variant *t, const scenario *like) {
    text samples = {0};
    for (int axis = 0; axis < like->problem.dimensions; axis++) {
        text_add(&samples, "%s%lld", axis ? ", " : "", (long long)like->samples[axis]);
    }
    if (item_get(item_get(t->root, "output"), "samples") == NULL) {
        variant_set(t, "output.samples=[%s]", text_string(&samples));
    }
    free(samples.data);
}

bool variant_read(variant *t) {
    if (t->scene == NULL && t->status != STATUS_INPUT) {
        t->scene = read_with_choices(t->file, t->root, t->changes, &t->messages);
    }
    if (comm_agree(t->scene == NULL) && t->scene != NULL) {
        report_add(&t->messages, ERROR, NOWHERE,
                   "another process cannot read this scenario or its plugins; all must see the same files");
        variant_forget(t);
    }
    t->status = t->scene ? t->status : STATUS_INPUT;
    return t->scene != NULL;
}

void variant_forget(variant *t) {
    scenario_free(t->scene);
    t->scene = NULL;
}

const char *variant_outcome(const variant *t) {
    if (t->status == NOT_RUN || t->status > STATUS_SIGNAL) {
        return "interrupted";
    }
    return t->status == STATUS_DONE ? "finished" : "failed";
}
