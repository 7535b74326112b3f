/* `hermax compare` */
#include "cli/commands.h"
#include "foundation/base/status.h"
#include "jobs/study/compare.h"
#include "jobs/study/sweep.h"
#include "jobs/study/sweep_plan.h"

static int command_compare(const options *o, scenario_file *file, report *messages) {
    if (scenario_compared_count(file) == 0) {
        report_add(messages, ERROR, file->root->where,
                   "compare needs a section 'compare:' that maps names to media, in place of 'material:'");
        return STATUS_INPUT;
    }
    return (has_sweep(file) ? sweep : compare)(file, &o->run, o->output, messages);
}

const command compare_command = {
    .name = "compare",
    .operand = "a scenario file",
    .usage = "compare SCENARIO.yaml [OPTIONS]",
    .purpose = "run each medium under `compare:`, side by side",
    .allowed = RUN_OPTIONS,
    .on_scenario = command_compare,
};
