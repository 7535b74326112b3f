#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>

#include "cli/commands.h"
#include "foundation/base/communicator.h"
#include "foundation/base/memory.h"
#include "foundation/base/paths.h"
#include "foundation/base/status.h"
#include "jobs/run/earlier_defaults.h"
#include "jobs/run/resume.h"

#define ADDRESS(name) &name##_command,
static const command *const commands[] = {COMMANDS(ADDRESS)};

static const char HELP_ON_OPTIONS[] =
    "  hermax --help | --version\n"
    "\n"
    "Options:\n"
    "  -o, --output DIR       where the results go (default: SCENARIO.out)\n"
    "  --set KEY.PATH=VALUE   change the scenario, as in --set method.m=4; may be repeated\n"
    "  --threads N            the most threads to use (default: OMP_NUM_THREADS, or all cores)\n"
    "  --resume               go on from the checkpoint in DIR, or start if there is none\n"
    "  --force                replace earlier results in DIR, rather than move them aside\n"
    "  -q, --quiet            no progress, notices or closing summary\n"
    "  --sweep mesh|m|tolerance, --levels N   what converge varies, and over how many runs\n"
    "  --from W, --to W, --tolerance X        the band of a fit, and its error over |n + ik|\n"
    "  --unit nm|um|eV|...    that of a table's first column, if its header has none\n"
    "\n"
    "Exit status: 0 done; 1 system or I/O failure; 2 bad command, scenario or plugin;\n"
    "3 numerical failure; 128 + signal when interrupted.\n"
    "Environment: HERMAX_PLUGIN_PATH, HERMAX_ISA (baseline, avx2 or avx512), HERMAX_PROGRESS (bar or lines),\n"
    "OMP_NUM_THREADS.\n";

static char *help_text(void) {
    text help = {0};
    text_add(&help, "hermax solves Maxwell's equations in nonlinear, dispersive media.\n\nUsage:\n");
    for (int i = 0; i < COUNT_OF(commands); i++) {
        text_add(&help, "  hermax %-32s  %s\n", commands[i]->usage, commands[i]->purpose);
    }
    text_add(&help, "%s", HELP_ON_OPTIONS);
    return help.data;
}

static int with_scenario(const command *c, options *o) {
    if (same(o->operand, "-") && (comm_size() > 1 || same(o->output, "-.out"))) {
        return fail(STATUS_INPUT, "a scenario on the standard input needs -o DIR, and a single process");
    }
    report messages = {0};
    scenario_file file;
    const bool open = scenario_open(&file, o->operand, o->assignments, o->assignment_count, &messages);
    if (o->run.resume) {
        adopt_defaults_of_results(&file, o->output, &messages);
        file.omits_harmonics = began_without_harmonics(o->output);
    }
    const int status = comm_agree(!open) ? STATUS_INPUT : c->on_scenario(o, &file, &messages);
    report_show(&messages, WARNING);
    report_free(&messages);
    scenario_close(&file);
    return status;
}

static int execute(const command *c, char **arguments) {
    options o;
    int status = options_read(&o, arguments, c->allowed);
    if (status == STATUS_DONE && o.help) {
        say("%s", (char *)pool_adopt(&o.memory, help_text()));
    } else if (status == STATUS_DONE && c->operand != NULL && o.operand == NULL) {
        status = fail(STATUS_INPUT, "%s needs %s; see hermax --help", c->second ? c->second : c->name, c->operand);
    } else if (status == STATUS_DONE) {
        status = c->alone ? comm_agree(comm_is_root() ? c->alone(&o) : STATUS_DONE) : with_scenario(c, &o);
    }
    options_free(&o);
    return status;
}

static int refuse_command(const char *word) {
    suggestion hint = {.wrong = word};
    for (int i = 0; i < COUNT_OF(commands); i++) {
        if (i == 0 || !same(commands[i]->name, commands[i - 1]->name)) {
            suggestion_offer(&hint, commands[i]->name);
        }
    }
    char *advice = suggestion_finish(&hint);
    fail(STATUS_INPUT, "'%s' is neither a scenario file nor a command; %s", word, advice);
    free(advice);
    return STATUS_INPUT;
}

/* `hermax run` runs a file of that name, if there is one and no other follows. */
static bool names_a_lone_file(char **words) {
    struct stat found;
    const bool lone = same(words[0], "run") && (words[1] == NULL || words[1][0] == '-');
    return comm_agree(lone && stat(words[0], &found) == 0 && S_ISREG(found.st_mode));
}

static int dispatch(char **words) {
    if (words[0] == NULL) {
        char *help = help_text();
        fail(STATUS_INPUT, "give a scenario file or a command.\n\n%s", help);
        free(help);
        return STATUS_INPUT;
    }
    if (same(words[0], "--version")) {
        say("hermax %s (plugin ABI %d)\n", HERMAX_VERSION, HX_ABI_VERSION);
        return STATUS_DONE;
    }
    if (names_a_lone_file(words)) {
        return execute(&run_command, words);
    }
    for (int i = 0; i < COUNT_OF(commands); i++) {
        const command *c = commands[i];
        if (same(words[0], c->name) && (c->second == NULL || same(words[1], c->second))) {
            return execute(c, words + (c->second ? 2 : 1));
        }
    }
    if (same(words[0], "plugin") && !same(words[1], "--help")) {
        return fail(STATUS_INPUT, "write 'hermax plugin new NAME' or 'hermax plugin test FILE.so'");
    }
    const bool like_file =
        words[0][0] == '-' || strpbrk(words[0], "./") != NULL || path_exists(words[0]) || same(words[0], "plugin");
    return comm_agree(like_file) ? execute(&run_command, words) : refuse_command(words[0]);
}

int main(int argc, char **argv) {
    memory_start();
    signal(SIGCHLD, SIG_DFL); /* A parent may have left it ignored, and then no child's status can be had. */
    comm_start();
    signal(SIGXFSZ, SIG_IGN); /* A file that grows past its limit then fails with a message. */
    int status = dispatch(argv + (argc > 0));
    if (fflush(stdout) != 0 && status == STATUS_DONE) {
        status = fail_system("write to", "the standard output");
    }
    comm_finish();
    return status;
}
