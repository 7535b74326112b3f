/* One of a study's runs: a copy of the scenario with changes of its own, and what came of it. */
#ifndef HERMAX_JOBS_STUDY_VARIANT_H
#define HERMAX_JOBS_STUDY_VARIANT_H

#include "input/scenario/scenario.h"

enum { NOT_RUN = -1 };

typedef struct {
    const char *name; /* of its folder within the study's */
    scenario_file *file;
    document document;
    item *root;
    variation changes;
    scenario *scene; /* NULL until it is read */
    report messages;
    int status; /* NOT_RUN, or the exit status */
} variant;

/* `root` is the file's, or another variant's, which must outlive this one. */
variant *variant_new(scenario_file *file, const item *root, variation changes, const char *name_format, ...)
    PRINTF_LIKE(4);
void variant_free(variant *t);

/* Before it is read: a change, as for --set. */
void variant_set(variant *t, const char *format, ...) PRINTF_LIKE(2);
/* Has its snapshots taken at another scenario's points, whatever its own mesh, unless it names some itself. */
void variant_fix_samples(variant *t, const scenario *like);
/* All ranks call it. False if any of them finds a fault, which is then in its messages. */
bool variant_read(variant *t);
/* Frees what was read. */
void variant_forget(variant *t);

/* "finished", "failed" or "interrupted". */
const char *variant_outcome(const variant *t);

#endif
