/* The commands. Each is a file command_NAME.c that defines NAME_command, and a row of COMMANDS. */
#ifndef HERMAX_CLI_COMMANDS_H
#define HERMAX_CLI_COMMANDS_H

#include "cli/options.h"
#include "input/scenario/scenario.h"

#define HERMAX_VERSION "1.0.0"

typedef struct {
    const char *name, *second;   /* its one or two words */
    const char *operand;         /* what it needs, or NULL */
    const char *usage, *purpose; /* its line of --help */
    option_set allowed;

    /* It has one of these, which returns the exit status. The first gets an open scenario file, whose faults so far
     * are in `messages`. The root does the second for all ranks. */
    int (*on_scenario)(const options *o, scenario_file *file, report *messages);
    int (*alone)(const options *o);
} command;

/* In the order of --help. */
#define COMMANDS(ROW)                                                                                                  \
    ROW(run)                                                                                                           \
    ROW(check)                                                                                                         \
    ROW(converge)                                                                                                      \
    ROW(compare)                                                                                                       \
    ROW(plot)                                                                                                          \
    ROW(materials)                                                                                                     \
    ROW(fit)                                                                                                           \
    ROW(plugin_new)                                                                                                    \
    ROW(plugin_test)

#define DECLARE_COMMAND(name) extern const command name##_command;
COMMANDS(DECLARE_COMMAND)

#endif
