/* `hermax run`, where the word may be left out. */
#include <math.h>

#include "cli/commands.h"
#include "foundation/base/communicator.h"
#include "foundation/base/status.h"
#include "jobs/study/accuracy.h"
#include "jobs/study/sweep.h"
#include "jobs/study/sweep_plan.h"

static void print_summary(const scenario *scene, const run_result *result, const char *path) {
    const run_summary *run = &result->summary;
    const problem *p = &scene->problem;
    text method_text = {0};
    describe_method(p, &method_text);
    say("Finished%s%s\n", scene->title[0] ? ": " : ".", scene->title);
    say("  %s; %lld steps to t = %s\n", method_text.data, (long long)run->facts.half_steps / 2,
        problem_amount(p, run->facts.time, DURATION).text);
    say("  %s on %d thread%s", seconds_label(run->seconds.setup + run->seconds.stepping + run->seconds.output).text,
        run->facts.threads, run->facts.threads == 1 ? "" : "s");
    if (comm_size() > 1) {
        say(" in each of %d processes", comm_size());
    }
    say(" (%s); mean m %.2f at the end\n", run->isa, run->last.mean_order);
    if (run->energy.initial > 0) {
        say("  energy %.8g -> %.8g (change %+.2e)\n", run->energy.initial, run->energy.final,
            run->energy.final / run->energy.initial - 1);
    } else if (!isnan(run->energy.peak)) {
        say("  energy %.8g at most, %.8g at the end\n", run->energy.peak, run->energy.final);
    }
    if (!isnan(run->error)) {
        say("  error against the exact solution: %.3e\n", run->error);
    }
    say("Results%s are in %s%s\n", result->drawn ? " and pictures" : "", path, ends_with(path, "/") ? "" : "/");
    free(method_text.data);
}

static int run_once(variant *whole, const options *o) {
    const run_result result = run_scenario(whole->scene, &o->run, o->output, &whole->messages);
    if (result.summary.status == STATUS_DONE && !o->run.quiet) {
        print_summary(whole->scene, &result, o->output);
    }
    return result.summary.status;
}

static int command_run(const options *o, scenario_file *file, report *messages) {
    if (scenario_compared_count(file) > 0) {
        return fail(STATUS_INPUT, "this scenario lists media under 'compare'; run it as: hermax compare %s",
                    o->operand);
    }
    if (has_sweep(file)) {
        return sweep(file, &o->run, o->output, messages);
    }
    variant *whole = variant_new(file, file->root, (variation){0}, "%s", o->operand);
    report_merge(&whole->messages, messages);
    const bool valid = variant_read(whole);
    report_show(&whole->messages, o->run.quiet ? WARNING : NOTICE);
    const int status =
        !valid ? STATUS_INPUT
               : (whole->scene->accuracy > 0 ? run_as_asked(whole, &o->run, o->output) : run_once(whole, o));
    variant_free(whole);
    return status;
}

const command run_command = {
    .name = "run",
    .operand = "a scenario file",
    .usage = "[run] SCENARIO.yaml [OPTIONS]",
    .purpose = "run it",
    .allowed = RUN_OPTIONS,
    .on_scenario = command_run,
};
