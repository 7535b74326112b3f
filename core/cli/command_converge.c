/* `hermax converge` */
#include "cli/commands.h"
#include "foundation/base/status.h"
#include "jobs/study/converge.h"
#include "jobs/study/sweep_plan.h"

static int command_converge(const options *o, scenario_file *file, report *messages) {
    if (scenario_compared_count(file) > 0) {
        return fail(STATUS_INPUT, "converge studies one medium; replace 'compare' with 'material'");
    }
    if (has_sweep(file)) {
        return fail(STATUS_INPUT, "converge studies one run; add --set sweep=null, and set the values that you want");
    }
    variant *base = variant_new(file, file->root, (variation){0}, "%s", o->operand);
    variant_read(base);
    report_merge(messages, &base->messages);
    report_show(messages, o->run.quiet ? WARNING : NOTICE);
    const int status =
        messages->errors == 0 ? converge(file, base->scene, o->convergence, &o->run, o->output) : STATUS_INPUT;
    variant_free(base);
    return status;
}

const command converge_command = {
    .name = "converge",
    .operand = "a scenario file",
    .usage = "converge SCENARIO.yaml [OPTIONS]",
    .purpose = "refine the mesh; print errors and observed orders",
    .allowed = CONVERGE_OPTIONS,
    .on_scenario = command_converge,
};
