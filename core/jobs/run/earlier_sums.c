#include "jobs/run/earlier_sums.h"

#include "foundation/base/communicator.h"
#include "results/output/checkpoint.h"

static bool checkpoint_lacks(const char *folder_path, const char *line) {
    checkpoint found = checkpoint_peek(folder_path);
    const bool lacks = found.name != NULL && strstr(text_string(&found.head.identity), line) == NULL;
    checkpoint_free(&found);
    return lacks;
}

/* True if the identity had it, and the checkpoint has not. */
static bool drop_line(scenario *scene, const char *folder_path, const char *line) {
    char *start = strstr(scene->identity.data, line);
    if (start == NULL || !comm_agree(comm_is_root() && checkpoint_lacks(folder_path, line))) {
        return false;
    }
    const char *rest = start + strlen(line);
    memmove(start, rest, strlen(rest) + 1);
    scene->identity.length -= rest - start;
    return true;
}

void keep_to_sums_of_checkpoint(scenario *scene, const char *folder_path) {
    problem *p = &scene->problem;
    p->keeps_usual_absorbers |= drop_line(scene, folder_path, GRAZING_LINE);
    const bool fewer_sums = drop_line(scene, folder_path, ADDED_SUMS_LINE);
    for (monitor *m = p->monitors; fewer_sums && m < p->monitors + p->monitor_count; m++) {
        if (m->drop_added_sums != NULL) {
            m->drop_added_sums(m);
        }
    }
}
