#include "jobs/run/earlier_defaults.h"

#include "foundation/base/communicator.h"
#include "foundation/base/paths.h"
#include "input/scenario/regions.h"
#include "jobs/run/format1/defaults.h"
#include "results/output/checkpoint.h"

enum { NOT_EARLIER = SECOND_CHECKPOINT_FORMAT + 1 };

/* Smaller elements would need a wider DG zone than the one whose field was saved. */
static void read_as_second_release(reader *r) {
    read_media(r);
    r->p->cells_stay_whole = true;
    item_put(r->document, r->root, FORMAT2_KEY, item_text(r->document, r->root->where, string_format(FORMAT2_VALUE)));
}

static int format_begun_in(const char *folder_path) {
    checkpoint found = checkpoint_peek(folder_path);
    int format = NOT_EARLIER;
    if (found.name != NULL) {
        const char *identity = text_string(&found.head.identity);
        format = strstr(identity, "\n" FORMAT2_LINE) != NULL ? SECOND_CHECKPOINT_FORMAT : (int)found.head.format;
        format = strstr(identity, "\n" FORMAT1_LINE) != NULL ? FIRST_CHECKPOINT_FORMAT : format;
    }
    checkpoint_free(&found);
    return format;
}

static int earliest_format_in(const char *folder_path) {
    int earliest = format_begun_in(folder_path);
    char **names = list_folder(folder_path, "");
    for (char **name = names; *name != NULL; name++) {
        char *inner = path_join(folder_path, *name);
        const int own = strncmp(*name, "previous-", strlen("previous-")) != 0 ? format_begun_in(inner) : NOT_EARLIER;
        earliest = MIN(earliest, own);
        free(inner);
    }
    free_names(names);
    return earliest;
}

void adopt_defaults_of_results(scenario_file *file, const char *folder_path, report *messages) {
    const int format = comm_is_root() ? earliest_format_in(folder_path) : NOT_EARLIER;
    if (comm_agree(format == FIRST_CHECKPOINT_FORMAT)) {
        file->read_media = read_as_first_release;
        report_add(messages, NOTICE, NOWHERE,
                   "the first release began this run, so it keeps that release's defaults, such as smooth edges");
    } else if (comm_agree(format == SECOND_CHECKPOINT_FORMAT)) {
        file->read_media = read_as_second_release;
    }
}
