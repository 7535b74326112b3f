#include "jobs/run/earlier_sums.h"

#include "foundation/base/communicator.h"
#include "results/output/checkpoint.h"

static bool lacks_added_sums(const char *folder_path) {
    checkpoint found = checkpoint_peek(folder_path);
    const bool lacks = found.name != NULL && strstr(text_string(&found.head.identity), ADDED_SUMS_LINE) == NULL;
    checkpoint_free(&found);
    return lacks;
}

void keep_to_sums_of_checkpoint(scenario *scene, const char *folder_path) {
    char *line = strstr(scene->identity.data, ADDED_SUMS_LINE);
    if (line == NULL || !comm_agree(comm_is_root() && lacks_added_sums(folder_path))) {
        return;
    }
    const char *rest = line + strlen(ADDED_SUMS_LINE);
    memmove(line, rest, strlen(rest) + 1);
    scene->identity.length -= rest - line;
    for (monitor *m = scene->problem.monitors; m < scene->problem.monitors + scene->problem.monitor_count; m++) {
        if (m->drop_added_sums != NULL) {
            m->drop_added_sums(m);
        }
    }
}
