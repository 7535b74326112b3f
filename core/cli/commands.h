/* The commands. Each returns the exit status. */
#ifndef HERMAX_CLI_COMMANDS_H
#define HERMAX_CLI_COMMANDS_H

#include "cli/options.h"
#include "scenario/scenario.h"

#define HERMAX_VERSION "1.0.0"

/* These have an open scenario file, whose faults so far are in `messages`. */
int command_run(const options *o, scenario_file *file, report *messages);
int command_check(const options *o, scenario_file *file, report *messages);
int command_compare(const options *o, scenario_file *file, report *messages);
int command_converge(const options *o, scenario_file *file, report *messages);

int command_plot(const options *o);
int command_materials(const options *o);
int command_plugin_new(const options *o);
int command_plugin_test(const options *o);

#endif
