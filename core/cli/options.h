/* The command line. */
#ifndef HERMAX_CLI_OPTIONS_H
#define HERMAX_CLI_OPTIONS_H

#include "foundation/base/memory.h"
#include "foundation/base/text.h"
#include "jobs/run/settings.h"
#include "jobs/study/varied_setting.h"

typedef struct {
    const char *operand; /* a scenario, a folder or a name */
    const char *output;
    bool output_given; /* If not, it is named after the scenario. */
    const char **assignments;
    int assignment_count;
    run_settings run;
    bool help;
    convergence_plan convergence;
    const char *from, *to, *tolerance, *unit; /* of a fit, as typed; or NULL */
    pool memory;
} options;

/* The groups of flags that a command takes, besides --help. */
typedef unsigned option_set;
enum {
    OUTPUT_OPTION = 1 << 0,
    SCENARIO_OPTIONS = 1 << 1,
    LEVEL_OPTIONS = 1 << 2,
    FIT_OPTIONS = 1 << 3,
    RUN_OPTIONS = OUTPUT_OPTION | SCENARIO_OPTIONS,
    CONVERGE_OPTIONS = RUN_OPTIONS | LEVEL_OPTIONS,
};

/* Reads what follows the command's name, and returns an exit status. Free the options either way. */
int options_read(options *o, char **arguments, option_set allowed);
void options_free(options *o);

#endif
