#include "jobs/run/earlier_sums.h"

#include "foundation/base/communicator.h"
#include "input/scenario/brief_pulse.h"
#include "results/output/checkpoint.h"

/* True if the scenario's identity had it, and the checkpoint's has not. */
static bool drop_line(scenario *scene, const char *saved, const char *line) {
    char *start = strstr(scene->identity.data, line);
    if (start == NULL || strstr(saved, line) != NULL) {
        return false;
    }
    const char *rest = start + strlen(line);
    memmove(start, rest, strlen(rest) + 1);
    scene->identity.length -= rest - start;
    return true;
}

static void keep_to_identity(scenario *scene, const char *saved) {
    problem *p = &scene->problem;
    use_brief_pulse(scene, strstr(saved, BRIEF_PULSE_LINE) != NULL);
    p->keeps_usual_absorbers |= drop_line(scene, saved, ABSORBERS_LINE);
    const bool fewer_sums = drop_line(scene, saved, ADDED_SUMS_LINE);
    for (monitor *m = p->monitors; fewer_sums && m < p->monitors + p->monitor_count; m++) {
        if (m->drop_added_sums != NULL) {
            m->drop_added_sums(m);
        }
    }
}

void keep_to_sums_of_checkpoint(scenario *scene, const char *folder_path) {
    checkpoint found = comm_is_root() ? checkpoint_peek(folder_path) : (checkpoint){0};
    if (comm_agree(found.name != NULL)) {
        comm_broadcast(&found.head.identity, 0);
        keep_to_identity(scene, text_string(&found.head.identity));
    }
    checkpoint_free(&found);
}
