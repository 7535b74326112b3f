#include "jobs/run/resume.h"

#include <math.h>
#include <omp.h>

#include "foundation/base/communicator.h"
#include "foundation/base/status.h"
#include "jobs/run/format1/state.h"
#include "jobs/run/format2/state.h"
#include "results/output/checkpoint.h"

/* The warnings of the run so far belong in its final summary, but are not shown again. */
static void transfer_warnings(report *messages, stream *bytes) {
    text lines = {0};
    for (const message *m = messages->messages; m < messages->messages + messages->count && !bytes->reading; m++) {
        text_add_bytes(&lines, m->text, m->level == WARNING && !m->placed ? (int64_t)strlen(m->text) + 1 : 0);
    }
    transfer_text(bytes, &lines);
    for (int64_t at = 0; at < lines.length && bytes->reading; at += (int64_t)strlen(lines.data + at) + 1) {
        report_add(messages, WARNING, NOWHERE, "%s", lines.data + at);
    }
    free(lines.data);
}

static void transfer_output(session *run, stream *bytes) {
    TRANSFER(bytes, run->energy_stride);
    TRANSFER(bytes, run->history_stride);
    TRANSFER(bytes, run->last);
    TRANSFER(bytes, run->seconds);
    transfer_text(bytes, &run->times_written.values);
    transfer_text(bytes, &run->history.values);
    records_transfer(&run->rows, bytes);
    transfer_warnings(run->messages, bytes);
    tails_transfer(&run->cut_off, bytes);
    if (!bytes->reading || bytes->at < bytes->bytes->length) { /* Format 2 ends here. */
        solver_transfer_ring_downs(run->s, bytes);
        forecasts_transfer(&run->ahead, bytes);
    }
}

/* A short run loses less to a power cut than it would spend waiting for the disk, unless it carries on earlier work. */
bool session_is_precious(const session *run) {
    return run->resumed || omp_get_wtime() - run->start > SECONDS_WORTH_WAITING_FOR;
}

bool began_without_harmonics(const char *folder_path) {
    checkpoint found = comm_is_root() ? checkpoint_peek(folder_path) : (checkpoint){0};
    const bool began = found.name != NULL && strstr(text_string(&found.head.identity), "\n" HARMONICS_LINE) == NULL;
    checkpoint_free(&found);
    return comm_agree(began);
}

int session_save(session *run, bool last) {
    checkpoint_head head = {.identity = run->scene->identity};
    stream bytes = stream_writing(&head.output);
    transfer_output(run, &bytes);
    const int status = checkpoint_save(&run->out, run->s, &head, last, session_is_precious(run));
    free(head.output.data);
    return status;
}

static bool was_written(const session *run, double time) {
    for (int64_t i = 0; i < table_rows(&run->times_written); i++) {
        if (fabs(table_row(&run->times_written, i)[0] - time) <= time_slack(run->p)) {
            return true;
        }
    }
    return false;
}

/* Snapshots may be added or dropped, but only in the future. */
static int skip_past_snapshots(session *run) {
    const problem *p = run->p;
    const solver_facts facts = solver_describe(run->s);
    if (p->time.end < facts.time - time_slack(p)) {
        return fail(STATUS_INPUT, "cannot resume: time.end is %s, and the checkpoint is already at %s",
                    problem_amount(p, p->time.end, DURATION).text, problem_amount(p, facts.time, DURATION).text);
    }
    for (; run->next_time < run->scene->time_count; run->next_time++) {
        const double time = run->scene->times[run->next_time];
        if (!was_written(run, time) && time < facts.time - time_slack(p)) {
            return fail(STATUS_INPUT,
                        "cannot resume: the output now asks for t = %s, which lies before the checkpoint at %s",
                        problem_amount(p, time, DURATION).text, problem_amount(p, facts.time, DURATION).text);
        }
        if (!was_written(run, time)) {
            break;
        }
    }
    run->next_time = facts.half_steps == facts.total_half_steps && was_written(run, facts.time) ? run->scene->time_count
                                                                                                : run->next_time;
    return STATUS_DONE;
}

int session_restore(session *run) {
    checkpoint found = checkpoint_find(&run->out);
    int status = found.status;
    run->resumed = found.name != NULL;
    if (run->resumed && found.head.format == FIRST_CHECKPOINT_FORMAT) {
        status = load_format1(run, &found);
    } else if (run->resumed && found.head.format == SECOND_CHECKPOINT_FORMAT) {
        status = load_format2(run, &found);
    } else if (run->resumed) {
        status = checkpoint_compare(&found, &run->scene->identity);
        status = status ? status : checkpoint_load(&found, &run->out, run->s);
    }
    if (run->resumed && status == STATUS_DONE) {
        stream bytes = stream_reading(&found.head.output);
        transfer_output(run, &bytes);
        status = bytes.broken ? fail(STATUS_INPUT, "the checkpoint does not fit this scenario's monitors")
                              : skip_past_snapshots(run);
    }
    checkpoint_free(&found);
    return status;
}
