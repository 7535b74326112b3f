/* Tries a plugin with many sets of parameters, drawn at random from its table. */
#include <link.h>
#include <math.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/commands.h"
#include "foundation/base/status.h"
#include "physics/medium/conformance.h"
#include "physics/medium/definition.h"

enum { ATTEMPTS = 20000, TRIALS = 24, LIST_LENGTH = 2, SECONDS_ALLOWED = 120 };

typedef enum { OUTPUTS, RATES, ENERGY, SUSCEPTIBILITY, SPEED, FREQUENCY_BOUND, THREADS, CHECKS } check;

typedef struct {
    const plugin *source;
    char *faults[CHECKS];
    bool tried[CHECKS];
    int seeds[TRIALS], trials;
    bool physical[TRIALS]; /* The law would not do without units. */
    char *misfit;          /* what a physical run would say of its dimensions */
} examination;

typedef struct {
    graph *g;
    law law;
    report messages;
    text parameters; /* for messages */
} attempt;

static double uniform(uint64_t *state) {
    *state = hash_word(hash_word(*state, 1), 2);
    return ldexp((double)(*state >> 11), -53);
}

/* The row's typical value, or else a default that has a unit; NaN for neither. */
static double typical_value(graph *g, const hx_parameter *row) {
    const char *source = row->typical ? row->typical : row->fallback;
    if (source == NULL) {
        return NAN;
    }
    quantity wanted;
    read_unit_text(row->unit, false, &wanted);
    const formula read = formula_read_as(&(scope){.g = g, .units = true}, source, wanted.unit);
    const bool known = read.error == NULL && (row->typical != NULL || read.physical);
    free(read.error);
    return known ? graph_number(g, read.value.component[0]) : NAN;
}

static double draw_value(graph *g, const hx_parameter *row, uint64_t *state) {
    const double typical = typical_value(g, row), share = uniform(state);
    if (row->flags & HX_WHOLE) {
        return isnan(typical) ? floor(1 + 3 * share) : typical;
    }
    if (isnan(typical)) {
        return row->flags & HX_FRACTION ? 0.05 + 0.65 * share : 0.2 + 2.8 * share;
    }
    return typical * (0.8 + 0.4 * share);
}

static argument draw_argument(attempt *a, const hx_parameter *row, int entry, uint64_t *state) {
    argument drawn = {row->name, row->list, entry, .value.vector = row->flags & HX_POINT};
    for (int i = 0; i < AXES; i++) {
        const double value = draw_value(a->g, row, state);
        drawn.value.component[i] =
            i == 0 || drawn.value.vector ? graph_constant(a->g, value) : drawn.value.component[0];
    }
    text_add(&a->parameters, "%s%s = %.3g", a->parameters.length ? ", " : "", row->name,
             graph_number(a->g, drawn.value.component[0]));
    return drawn;
}

static attempt attempt_new(const plugin *p, int seed, bool physical) {
    attempt a = {.g = graph_new()};
    uint64_t state = (uint64_t)seed;
    const int entries = seed % 2 ? LIST_LENGTH : 0;
    argument *arguments = NULL;
    int count = 0;
    for (const hx_parameter *row = p->parameters; row < p->parameters + p->about.parameter_count; row++) {
        const bool needed = row->fallback == NULL && !(row->flags & HX_OPTIONAL);
        const bool listed = row->list != NULL && (hash_word((uint64_t)seed, (unsigned char)row->list[0]) >> 8) % 4 != 0;
        if (listed && entries > 0 && (row == p->parameters || !same(row[-1].list, row->list))) {
            *APPEND(arguments, count) = (argument){row->list, NULL, entries, .where = NOWHERE};
        }
        for (int entry = 0; entry < (row->list ? listed * entries : 1); entry++) {
            if (needed || uniform(&state) < (row->fallback ? 0.7 : 0.5)) {
                const argument drawn = draw_argument(&a, row, entry, &state);
                *APPEND(arguments, count) = drawn;
            }
        }
    }
    const law_setting setting = {a.g,
                                 AXES,
                                 FIRST_STATE,
                                 .spacing = 0.11,
                                 .carrier = 0.13,
                                 .epsilon = physical ? 1 : 1.3,
                                 .mu = physical ? 1 : 0.8,
                                 .physical = physical};
    a.law = law_define(&(law_request){p, arguments, .count = count}, &setting, &a.messages);
    free(arguments);
    return a;
}

static void attempt_free(attempt *a) {
    law_free(&a->law);
    graph_free(a->g);
    report_free(&a->messages);
    free(a->parameters.data);
}

static void record(examination *e, check which, const attempt *a, char *fault) {
    e->tried[which] = true;
    if (fault != NULL && e->faults[which] == NULL) {
        e->faults[which] = string_format("%s\n        (with %s)", fault, text_string(&a->parameters));
    }
    free(fault);
}

static bool meets_requirements(const placed_law *s) {
    graph_point at = {0};
    COPY(at.coordinates, s->coordinates, AXES + 1);
    bool met = true;
    for (const requirement *r = s->law->requirements; r < s->law->requirements + s->law->requirement_count; r++) {
        met &= r->level != ERROR || graph_value(s->g, r->value, &at) >= 0;
    }
    return met;
}

static char *first_mistake(const report *messages) {
    for (int i = 0; i < messages->count; i++) {
        if (messages->messages[i].level == ERROR) {
            return string_copy(messages->messages[i].text);
        }
    }
    return NULL;
}

/* A law that is only ever run without units need not state them, so this is no failure. */
static void examine_dimensions(examination *e, int seed, const attempt *scaled) {
    attempt physical = attempt_new(e->source, seed, true);
    if (e->misfit == NULL && physical.messages.count > scaled->messages.count) {
        e->misfit = string_copy(physical.messages.messages[physical.messages.count - 1].text);
    }
    attempt_free(&physical);
}

static void examine(examination *e, int seed) {
    attempt a = attempt_new(e->source, seed, false);
    const bool physical = a.law.needs_units;
    if (physical) {
        attempt_free(&a);
        a = attempt_new(e->source, seed, true);
    }
    const placed_law s = {a.g, &a.law, {0.9, 1.3, 1.7, 0.6}};
    if (!a.law.refused && meets_requirements(&s)) {
        e->physical[e->trials] = physical;
        e->seeds[e->trials++] = seed;
        examine_dimensions(e, seed, &a);
        record(e, OUTPUTS, &a, first_mistake(&a.messages));
        char *(*const checks[CHECKS])(const placed_law *) = {
            [RATES] = check_rates,
            [ENERGY] = a.law.stated[HX_ENERGY] ? check_energy : NULL,
            [SUSCEPTIBILITY] = a.law.stated[HX_CHI_REAL] || a.law.stated[HX_CHI_IMAG] ? check_susceptibility : NULL,
            [SPEED] = check_speed,
            [FREQUENCY_BOUND] = check_frequency};
        for (check which = 0; which < CHECKS && a.messages.errors == 0; which++) {
            if (checks[which] != NULL) {
                record(e, which, &a, checks[which](&s));
            }
        }
    }
    attempt_free(&a);
}

typedef struct {
    uintptr_t inside; /* an address in the plugin */
    uint64_t hash;
} memory_search;

/* Sanitizers keep guard zones between a library's variables, which this reads on purpose. */
__attribute__((no_sanitize("address"))) static int hash_writable_memory(struct dl_phdr_info *library, size_t size,
                                                                        void *context) {
    (void)size;
    memory_search *search = context;
    bool found = false;
    const ElfW(Phdr) *const end = library->dlpi_phdr + library->dlpi_phnum;
    for (const ElfW(Phdr) *segment = library->dlpi_phdr; segment < end; segment++) {
        found |=
            segment->p_type == PT_LOAD && search->inside - library->dlpi_addr - segment->p_vaddr < segment->p_memsz;
    }
    for (const ElfW(Phdr) *segment = library->dlpi_phdr; segment < end && found; segment++) {
        const uintptr_t start = library->dlpi_addr + segment->p_vaddr;
        const bool hashed = segment->p_type == PT_LOAD && (segment->p_flags & PF_W);
        for (size_t i = 0; hashed && i < segment->p_memsz; i++) {
            search->hash =
                hash_word(search->hash, *(const unsigned char *)(start + i)); /* NOLINT(performance-no-int-to-ptr) */
        }
    }
    return found;
}

static uint64_t static_memory_of(const plugin *p) {
    memory_search search = {(uintptr_t)p->about.define, 0};
    dl_iterate_phdr(hash_writable_memory, &search);
    return search.hash;
}

static uint64_t fingerprint_of(const examination *e, int trial) {
    attempt a = attempt_new(e->source, e->seeds[trial], e->physical[trial]);
    const uint64_t fingerprint = graph_fingerprint(a.g);
    attempt_free(&a);
    return fingerprint;
}

static void examine_threads(examination *e, uint64_t memory_before) {
    enum { ROUNDS = 8 };
    uint64_t alone[TRIALS];
    int differences = 0;
    for (int i = 0; i < e->trials; i++) {
        alone[i] = fingerprint_of(e, i);
    }
#pragma omp parallel for reduction(+ : differences) schedule(static, 1) num_threads(4)
    for (int i = 0; i < ROUNDS * e->trials; i++) {
        differences += fingerprint_of(e, i / ROUNDS) != alone[i / ROUNDS];
    }
    e->tried[THREADS] = true;
    if (differences > 0 || static_memory_of(e->source) != memory_before) {
        e->faults[THREADS] = string_format(
            "state is shared between threads: define() %s; keep everything in local variables",
            differences ? "gives different laws for the same parameters" : "writes to a static or global variable");
    }
}

static int print_verdict(examination *e) {
    static const char *const names[CHECKS] = {
        "every output is written",           "the rates agree with D", "the energy balances",
        "chi(omega) agrees with the rates",  "the speed bound holds",  "the frequency bound holds",
        "no state is shared between threads"};
    int failures = 0;
    for (check which = 0; which < CHECKS; which++) {
        const char *skipped = e->faults[OUTPUTS] ? " (the law is incomplete)" : " (the law does not state it)";
        say("%-7s %s%s\n", e->faults[which] ? "FAILED" : (e->tried[which] ? "ok" : "skipped"),
            e->faults[which] ? e->faults[which] : names[which], e->tried[which] ? "" : skipped);
        failures += e->faults[which] != NULL;
        free(e->faults[which]);
    }
    if (e->misfit != NULL) {
        say("warning in a scenario with physical units, %s\n", e->misfit);
        free(e->misfit);
    }
    if (failures > 0) {
        say("If those values are unphysical, state typical ones: `.typical` in a row, and hx_typical for the "
            "fields.\n");
    }
    say("%s %s, over %d sets of parameters.\n", e->source->about.name, failures ? "fails" : "passes", e->trials);
    return failures ? STATUS_INPUT : STATUS_DONE;
}

static int examine_plugin(const plugin *p) {
    examination e = {.source = p};
    const uint64_t memory_before = static_memory_of(p);
    for (const hx_parameter *row = p->parameters; row < p->parameters + p->about.parameter_count; row++) {
        quantity unit;
        if (!read_unit_text(row->unit, false, &unit)) {
            return fail(STATUS_INPUT, "the unit '%s' of the parameter %s is not one; write it as in \"m^2/V^2\"",
                        row->unit, row->name);
        }
    }
    for (int seed = 1; seed <= ATTEMPTS && e.trials < TRIALS; seed++) {
        examine(&e, seed);
    }
    if (e.trials == 0) {
        return fail(STATUS_INPUT,
                    "the law's requirements refused all %d sets of parameters, so it cannot be tested; they are drawn "
                    "between 0.2 and 3 unless a row has a `.typical` value",
                    ATTEMPTS);
    }
    examine_threads(&e, memory_before);
    return print_verdict(&e);
}

/* In a child, so that a crash can be reported. */
static int examine_safely(const plugin *p) {
    int status = 0;
    const pid_t child = fork();
    if (child == 0) {
        alarm(SECONDS_ALLOWED);
        status = examine_plugin(p);
        fflush(stdout);
        _exit(status);
    }
    if (child < 0 || waitpid(child, &status, 0) != child) {
        return fail_system("start a process to test", p->path);
    }
    return WIFEXITED(status)
               ? WEXITSTATUS(status)
               : fail(STATUS_INPUT, "the plugin crashes or hangs in define(): %s", strsignal(WTERMSIG(status)));
}

static int command_plugin_test(const options *o) {
    catalog all = {0};
    const plugin *p = catalog_load(&all, o->operand);
    const int status =
        p->problem ? fail(STATUS_INPUT, "%s cannot be used: %s", p->path, p->problem) : examine_safely(p);
    catalog_free(&all);
    return status;
}

const command plugin_test_command = {
    .name = "plugin",
    .second = "test",
    .operand = "a .so file",
    .usage = "plugin test FILE.so",
    .purpose = "check a plugin against the contract",
    .alone = command_plugin_test,
};
