#include "jobs/study/study.h"

#include <math.h>
#include <omp.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "foundation/base/communicator.h"
#include "foundation/base/machine.h"
#include "foundation/base/paths.h"
#include "foundation/base/status.h"
#include "jobs/run/progress.h"
#include "jobs/run/signals.h"
#include "jobs/study/children.h"
#include "results/output/saved_summary.h"

/* A run with more has tiles enough for many threads, and side by side several would crowd the caches. */
static const double LARGE_RUN_BYTES = 256e6;

double most_freedoms(const problem *p) {
    enum { VARIABLES = 10, ABSORBER_CELLS = 8 };
    double freedoms = VARIABLES;
    for (const extent *span = p->axes; span < p->axes + p->dimensions; span++) {
        const int layers = (span->side[0] == ABSORBING) + (span->side[1] == ABSORBING);
        freedoms *= (double)(span->cells + (int64_t)layers * ABSORBER_CELLS) * (p->method.high + 1);
    }
    return freedoms;
}

int run_plainly(variant *t, const run_settings *settings, const char *path) {
    return run_scenario(t->scene, settings, path, &t->messages).summary.status;
}

study study_new(const char *path, const run_settings *settings, variant_runner *runner) {
    return (study){.out = {.path = path, .manifest = -1}, .settings = *settings, .runner = runner};
}

int study_open(study *s) {
    int status = comm_is_root() ? folder_open(&s->out, s->out.path) : STATUS_DONE;
    if (comm_is_root() && status == STATUS_DONE && !s->settings.resume) {
        status = folder_clear(&s->out, s->settings.force, s->settings.quiet);
    }
    signals_catch();
    return comm_agree(status);
}

void study_close(study *s) {
    report_free(&s->said);
    folder_close(&s->out);
}

const char *study_path(study *s, const variant *t) {
    return folder_path(&s->out, t->name);
}

/* A name such as "3/glass" lies in a folder of results, "3", that lies in the study's. */
static int claim_folders(folder *out, const char *name) {
    const int length = (int)strcspn(name, "/");
    int status = folder_claim(out, folder_name(out, "%.*s/", length, name));
    if (status == STATUS_DONE && name[length] == '/') {
        folder inner;
        status = folder_open(&inner, folder_path(out, folder_name(out, "%.*s", length, name)));
        status = status ? status : claim_folders(&inner, name + length + 1);
        folder_close(&inner);
    }
    return status;
}

bool holds_finished_run(const char *path, const scenario *scene) {
    json_object *summary = comm_is_root() ? summary_load(path) : NULL;
    const bool finished = same(text_at(summary, "/status"), "finished") &&
                          same(text_at(summary, "/fingerprint"), scenario_fingerprint(scene).text);
    json_object_put(summary);
    return comm_agree(finished);
}

/* What many runs say alike is shown once. */
static void relay(study *s, const variant *t, const char *line) {
    const int before = s->said.count;
    report_add(&s->said, NOTICE, NOWHERE, "%s", line);
    if ((s->said.count > before || t->status > STATUS_DONE) && comm_is_root()) {
        fprintf(stderr, "%s: %s\n", t->name, line);
    }
}

static void relay_faults(study *s, variant *t) {
    for (int i = 0; i < t->messages.count; i++) {
        message *m = &t->messages.messages[i];
        if (m->level == ERROR && !m->shown) {
            relay(s, t, m->text);
        }
        m->shown = true;
    }
}

/* Whether it has yet to run; if not, it has its status. */
static bool prepare(study *s, variant *t) {
    if (!variant_read(t)) {
        relay_faults(s, t);
    } else if (s->settings.resume && holds_finished_run(study_path(s, t), t->scene)) {
        t->status = STATUS_DONE;
        s->kept++;
    } else if (comm_agree(comm_is_root() ? claim_folders(&s->out, t->name) : STATUS_DONE) != STATUS_DONE) {
        t->status = STATUS_SYSTEM;
    }
    return t->status == NOT_RUN;
}

static void announce(const study *s, const variant *t) {
    if (!s->settings.quiet && comm_is_root()) {
        text method_text = {0};
        describe_method(&t->scene->problem, &method_text);
        fprintf(stderr, "%s: %s\n", t->name, method_text.data);
        free(method_text.data);
    }
}

int study_run_one(study *s, variant *t) {
    if (prepare(s, t)) {
        announce(s, t);
        t->status = s->runner(t, &s->settings, study_path(s, t));
    }
    return t->status;
}

typedef struct {
    child process;
    variant *variant; /* NULL while the place is free */
    int threads;
} place_to_run;

typedef struct {
    study *study;
    place_to_run *places; /* one for each thread */
    int busy_threads, ended, count, stop;
    progress bar;
} schedule;

typedef struct {
    study *study;
    variant *variant;
    run_settings settings;
} order;

static int carry_out(void *context, volatile double *share) {
    order *given = context;
    omp_set_num_threads(given->settings.threads);
    given->settings.share_done = share;
    return given->study->runner(given->variant, &given->settings, study_path(given->study, given->variant));
}

static void collect(schedule *plan, place_to_run *spot) {
    variant *t = spot->variant;
    const int killer = spot->process.killer;
    char *log = child_release(&spot->process), *rest = NULL;
    t->status = spot->process.status;
    if (log[0] != '\0' || killer != 0) {
        progress_clear(&plan->bar);
    }
    for (const char *line = strtok_r(log, "\n", &rest); line != NULL; line = strtok_r(NULL, "\n", &rest)) {
        relay(plan->study, t, line);
    }
    if (killer != 0) {
        fail(STATUS_SYSTEM, "run %s was ended by signal %d (%s)%s", t->name, killer, strsignal(killer),
             killer == SIGKILL ? ", perhaps for lack of memory" : "");
    }
    free(log);
    plan->busy_threads -= spot->threads;
    plan->ended++;
    plan->stop = t->status > STATUS_SIGNAL ? t->status - STATUS_SIGNAL : plan->stop;
    spot->variant = NULL;
}

/* Passes signals on, collects the runs that have ended, and shows the progress of all. */
static void tend(schedule *plan) {
    const requests asked = signals_poll(false);
    const int stop = asked.stop ? asked.stop : plan->stop;
    double done = 0;
    for (place_to_run *spot = plan->places; spot < plan->places + plan->study->settings.threads; spot++) {
        if (spot->variant != NULL && child_has_ended(&spot->process)) {
            collect(plan, spot);
        } else if (spot->variant != NULL) {
            done += *spot->process.share;
            if (stop != 0 || asked.checkpoint) {
                kill(spot->process.id, stop ? stop : SIGUSR1);
            }
        }
    }
    plan->stop = stop ? stop : plan->stop;
    progress_update(&plan->bar, omp_get_wtime(), (plan->ended + done) / plan->count);
}

static void wait_for_threads(schedule *plan, int threads) {
    enum { SHORTEST_PAUSE = 200, LONGEST_PAUSE = 20000 }; /* microseconds */
    tend(plan);
    for (useconds_t pause = SHORTEST_PAUSE; plan->busy_threads + threads > plan->study->settings.threads;
         pause = MIN(pause + pause / 8, LONGEST_PAUSE)) {
        usleep(pause);
        tend(plan);
    }
}

/* The bytes are those of both sets of nodes. Threads that are pinned to places would all
 * start from the same one, so then every run counts as large. */
static int threads_for(const study *s, const problem *p, int count) {
    const double bytes = 2 * sizeof(double) * most_freedoms(p);
    const int threads = s->settings.threads;
    const bool large =
        bytes > fmin(LARGE_RUN_BYTES, memory_share(4 * threads)) || omp_get_proc_bind() != omp_proc_bind_false;
    return large ? threads : MAX(threads / count, 1);
}

static void launch(schedule *plan, variant *t) {
    order given = {plan->study, t, plan->study->settings};
    given.settings.threads = threads_for(plan->study, &t->scene->problem, plan->count);
    given.settings.quiet = true;
    wait_for_threads(plan, given.settings.threads);
    place_to_run *spot = plan->places;
    while (spot->variant != NULL) {
        spot++;
    }
    if (plan->stop == 0 && child_start(&spot->process, carry_out, &given)) {
        spot->variant = t;
        spot->threads = given.settings.threads;
        plan->busy_threads += spot->threads;
    } else if (plan->stop == 0) {
        t->status = fail_system("start a process for", study_path(plan->study, t));
    }
}

static int run_in_children(study *s, variant *const *variants, int count) {
    schedule plan = {s, NEW(place_to_run, s->settings.threads), .count = count,
                     .bar = progress_start(s->settings.quiet, omp_get_wtime(), 0)};
    for (int i = 0; i < count && plan.stop == 0; i++) {
        if (prepare(s, variants[i])) {
            launch(&plan, variants[i]);
        } else {
            plan.ended++;
            plan.bar.first_share += 1.0 / count;
        }
        variant_forget(variants[i]);
    }
    wait_for_threads(&plan, s->settings.threads);
    progress_clear(&plan.bar);
    free(plan.places);
    return plan.stop;
}

static int run_in_turn(study *s, variant *const *variants, int count) {
    int stop = 0;
    for (int i = 0; i < count && stop == 0; i++) {
        stop = MAX(study_run_one(s, variants[i]) - STATUS_SIGNAL, 0);
        variant_forget(variants[i]);
    }
    return stop;
}

int study_run(study *s, variant *const *variants, int count) {
    const int stop = comm_may_fork() ? run_in_children(s, variants, count) : run_in_turn(s, variants, count);
    int worst = STATUS_DONE, unfinished = 0;
    for (int i = 0; i < count; i++) {
        worst = MAX(worst, variants[i]->status);
        unfinished += variants[i]->status != STATUS_DONE;
    }
    if (s->kept > 0) {
        fail(STATUS_DONE, "%d of the %d runs had finished already", s->kept, count);
    }
    return stop != 0 && unfinished > 0
               ? fail(STATUS_SIGNAL + stop, "interrupted with %d of %d runs to go; add --resume to go on", unfinished,
                      count)
               : worst;
}
