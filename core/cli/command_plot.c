/* `hermax plot` */
#include "cli/commands.h"
#include "foundation/base/paths.h"
#include "foundation/base/status.h"
#include "results/output/pictures/pictures.h"

static int renew_scripts(folder *out) {
    int status = folder_owns(out, "fields.h5") ? write_run_scripts(out, true) : STATUS_DONE;
    for (int i = 0; i < out->count && status == STATUS_DONE; i++) {
        const char *path = folder_path(out, out->names[i]);
        if (ends_with(path, "/") && folder_holds_results(path)) {
            folder inner;
            status = folder_open(&inner, path);
            status = status ? status : renew_scripts(&inner);
            folder_close(&inner);
        }
    }
    return status;
}

static int command_plot(const options *o) {
    if (!folder_holds_results(o->operand)) {
        return fail(STATUS_INPUT, "%s is not a folder of hermax's results", o->operand);
    }
    folder out;
    int status = folder_open(&out, o->operand);
    status = status ? status : renew_scripts(&out);
    status = status || draw_pictures(&out, true) ? status : STATUS_SYSTEM;
    for (int i = 0; i < out.count && status == STATUS_DONE; i++) {
        if (ends_with(out.names[i], ".png")) {
            say("%s\n", folder_path(&out, out.names[i]));
        }
    }
    folder_close(&out);
    return status;
}

const command plot_command = {
    .name = "plot",
    .operand = "a folder of results",
    .usage = "plot DIR",
    .purpose = "draw the pictures of a run again",
    .alone = command_plot,
};
