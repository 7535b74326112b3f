#include "cli/options.h"

#include <omp.h>
#include <strings.h>

#include "foundation/base/communicator.h"
#include "foundation/base/machine.h"
#include "foundation/base/paths.h"
#include "foundation/base/report.h"
#include "foundation/base/status.h"

enum { MOST_THREADS = 4096, MOST_LEVELS = 20 };

typedef enum { HELP, OUTPUT, SET, THREADS, RESUME, FORCE, QUIET, SWEEP, LEVELS, FROM, TO, TOLERANCE, UNIT, FLAGS } flag;

static const struct {
    const char *name, *short_name;
    bool takes_value;
    option_set group;
} flags[FLAGS] = {
    [HELP] = {"--help", "-h", false, 0},
    [OUTPUT] = {"--output", "-o", true, OUTPUT_OPTION},
    [SET] = {"--set", NULL, true, SCENARIO_OPTIONS},
    [THREADS] = {"--threads", NULL, true, SCENARIO_OPTIONS},
    [RESUME] = {"--resume", NULL, false, SCENARIO_OPTIONS},
    [FORCE] = {"--force", NULL, false, SCENARIO_OPTIONS},
    [QUIET] = {"--quiet", "-q", false, SCENARIO_OPTIONS},
    [SWEEP] = {"--sweep", NULL, true, LEVEL_OPTIONS},
    [LEVELS] = {"--levels", NULL, true, LEVEL_OPTIONS},
    [FROM] = {"--from", NULL, true, FIT_OPTIONS},
    [TO] = {"--to", NULL, true, FIT_OPTIONS},
    [TOLERANCE] = {"--tolerance", NULL, true, FIT_OPTIONS},
    [UNIT] = {"--unit", NULL, true, FIT_OPTIONS},
};

static int read_count(const char *name, const char *value, int least, int most, int *count) {
    char *end = NULL;
    const long number = strtol(value, &end, 10);
    if (end == value || *end != '\0' || number < least || number > most) {
        return fail(STATUS_INPUT, "%s needs a whole number from %d to %d, not '%s'", name, least, most, value);
    }
    *count = (int)number;
    return STATUS_DONE;
}

static int read_varied(options *o, const char *value) {
    static const char *const names[] = {[VARY_MESH] = "mesh", [VARY_ORDER] = "m", [VARY_TOLERANCE] = "tolerance"};
    for (o->convergence.varied = VARY_MESH; o->convergence.varied <= VARY_TOLERANCE; o->convergence.varied++) {
        if (strcasecmp(value, names[o->convergence.varied]) == 0) {
            return STATUS_DONE;
        }
    }
    return fail(STATUS_INPUT, "--sweep takes mesh, m or tolerance, not '%s'", value);
}

static int apply(options *o, flag which, const char *value) {
    o->help |= which == HELP;
    o->run.resume |= which == RESUME;
    o->run.force |= which == FORCE;
    o->run.quiet |= which == QUIET;
    o->from = which == FROM ? value : o->from;
    o->to = which == TO ? value : o->to;
    o->tolerance = which == TOLERANCE ? value : o->tolerance;
    o->unit = which == UNIT ? value : o->unit;
    switch (which) {
    case OUTPUT:
        o->output = value;
        o->output_given = true;
        return value[0] ? STATUS_DONE : fail(STATUS_INPUT, "-o needs a folder's name");
    case SET:
        *APPEND(o->assignments, o->assignment_count) = value;
        return STATUS_DONE;
    case THREADS:
        return read_count("--threads", value, 1, MOST_THREADS, &o->run.threads);
    case LEVELS:
        return read_count("--levels", value, 2, MOST_LEVELS, &o->convergence.levels);
    case SWEEP:
        return read_varied(o, value);
    default:
        return STATUS_DONE;
    }
}

static bool is_allowed(flag which, option_set allowed) {
    return (flags[which].group & ~allowed) == 0;
}

/* Reads "--name", "--name VALUE" or "--name=VALUE", and moves past it. */
static int read_flag(options *o, char ***next, option_set allowed) {
    const char *argument = *(*next)++, *value = strchr(argument, '=');
    const char *name = pool_adopt(&o->memory, string_format("%.*s", (int)strcspn(argument, "="), argument));
    for (flag which = 0; which < FLAGS; which++) {
        if (!is_allowed(which, allowed) || !(same(name, flags[which].name) || same(name, flags[which].short_name))) {
            continue;
        }
        if (flags[which].takes_value ? value == NULL && **next == NULL : value != NULL) {
            return fail(STATUS_INPUT, "%s %s", name, value ? "takes no value" : "needs a value");
        }
        return apply(o, which, value ? value + 1 : (flags[which].takes_value ? *(*next)++ : ""));
    }
    suggestion hint = {.wrong = name};
    for (flag which = 0; which < FLAGS; which++) {
        if (is_allowed(which, allowed)) {
            suggestion_offer(&hint, flags[which].name);
        }
    }
    return fail(STATUS_INPUT, "unknown option '%s'; %s", name,
                (char *)pool_adopt(&o->memory, suggestion_finish(&hint)));
}

/* Processes on one machine share its cores, unless the user has said how. */
static int usual_threads(void) {
    const int share = core_share(comm_processors(), comm_local_size());
    return MIN(omp_get_max_threads(), getenv("OMP_NUM_THREADS") ? MOST_THREADS : share);
}

static void name_output(options *o) {
    if (o->output == NULL && o->operand != NULL) {
        const char *name = path_name(o->operand), *dot = strrchr(name, '.');
        const bool extension =
            dot != NULL && dot != name && (strcasecmp(dot, ".yaml") == 0 || strcasecmp(dot, ".yml") == 0);
        o->output = pool_adopt(&o->memory,
                               string_format("%.*s.out", (int)(extension ? (size_t)(dot - name) : strlen(name)), name));
    }
}

static int fill_in_run(options *o) {
    const char *isa = getenv("HERMAX_ISA");
    o->run.kernels = kernels_for(isa && isa[0] ? isa : NULL);
    o->run.threads = o->run.threads ? o->run.threads : usual_threads();
    if (comm_agree(o->run.kernels == NULL)) {
        return fail(STATUS_INPUT,
                    "HERMAX_ISA is '%s'; it may be baseline, avx2 or avx512, and the best that this CPU has is %s",
                    isa ? isa : "", kernels_for(NULL)->name);
    }
    return STATUS_DONE;
}

int options_read(options *o, char **arguments, option_set allowed) {
    *o = (options){0};
    int status = STATUS_DONE;
    for (bool only_operands = false; *arguments != NULL && status == STATUS_DONE;) {
        if (!only_operands && same(*arguments, "--")) {
            only_operands = true;
            arguments++;
        } else if (!only_operands && (*arguments)[0] == '-' && (*arguments)[1] != '\0') {
            status = read_flag(o, &arguments, allowed);
        } else if (o->operand != NULL) {
            status = fail(STATUS_INPUT, "'%s' is one argument too many after '%s'; see hermax --help", *arguments,
                          o->operand);
        } else {
            o->operand = *arguments++;
        }
    }
    if ((allowed & OUTPUT_OPTION) != 0) {
        name_output(o);
    }
    return status == STATUS_DONE && (allowed & SCENARIO_OPTIONS) != 0 ? fill_in_run(o) : status;
}

void options_free(options *o) {
    free((void *)o->assignments);
    pool_free(&o->memory);
}
