#include "foundation/base/report.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>

#include "foundation/base/communicator.h"
#include "foundation/base/memory.h"
#include "foundation/base/status.h"

enum { MOST_MESSAGES = 100 };

static bool holds(const report *in, const char *line) {
    for (int i = 0; i < in->count; i++) {
        if (same(in->messages[i].text, line)) {
            return true;
        }
    }
    return false;
}

static void add_message(report *to, severity level, message_cause cause, place where, const char *format,
                        va_list arguments) {
    text line = {0};
    if (where.file != NULL && where.line > 0) {
        text_add(&line, "%s:%d:%d: ", where.file, where.line, where.column);
    } else if (where.file != NULL) {
        text_add(&line, "%s: ", where.file);
    }
    text_add_list(&line, format, arguments);
    char *valid = string_as_utf8(line.data); /* Messages go into summary.json. */
    free(line.data);
    const bool first_error = level == ERROR && to->errors == 0;
    to->errors += level == ERROR;
    if ((to->count >= MOST_MESSAGES && !first_error) || holds(to, valid)) {
        free(valid);
        return;
    }
    *APPEND(to->messages, to->count) =
        (message){.level = level, .cause = cause, .text = valid, .placed = where.file != NULL};
}

void report_add_list(report *to, severity level, place where, const char *format, va_list arguments) {
    add_message(to, level, OTHER_CAUSE, where, format, arguments);
}

void report_add(report *to, severity level, place where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report_add_list(to, level, where, format, arguments);
    va_end(arguments);
}

void report_suspicion(report *to, place where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!to->error_is_measured) {
        add_message(to, WARNING, OTHER_CAUSE, where, format, arguments);
    }
    va_end(arguments);
}

void report_error(report *to, message_cause cause, place where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_message(to, ERROR, cause, where, format, arguments);
    va_end(arguments);
}

message_cause report_cause(const report *from) {
    for (int i = 0; i < from->count; i++) {
        if (from->messages[i].level == ERROR) {
            return from->messages[i].cause;
        }
    }
    return OTHER_CAUSE;
}

void report_show(report *from, severity least) {
    static const char *const prefixes[] = {[NOTICE] = "note: ", [WARNING] = "warning: ", [ERROR] = ""};
    for (int i = 0; i < from->count; i++) {
        message *next = &from->messages[i];
        if (!next->shown && next->level >= least && comm_is_root()) {
            fprintf(stderr, "%s%s\n", prefixes[next->level], next->text);
        }
        next->shown = true;
    }
}

void report_merge(report *to, report *from) {
    for (message *m = from->messages; m != NULL && m < from->messages + from->count; m++) {
        const int count = to->count;
        report_add(to, m->level, NOWHERE, "%s", m->text);
        if (to->count > count) {
            to->messages[count].placed = m->placed;
            to->messages[count].cause = m->cause;
        }
        m->shown = true;
    }
}

void report_withdraw_unplaced(report *from) {
    int kept = 0;
    for (int i = 0; i < from->count; i++) {
        if (from->messages[i].level == WARNING && !from->messages[i].placed) {
            free(from->messages[i].text);
        } else {
            from->messages[kept++] = from->messages[i];
        }
    }
    from->count = kept;
}

void report_free(report *from) {
    for (int i = 0; i < from->count; i++) {
        free(from->messages[i].text);
    }
    free(from->messages);
    *from = (report){0};
}

int fail(int status, const char *format, ...) {
    text line = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&line, format, arguments);
    va_end(arguments);
    if (comm_is_root()) {
        fprintf(stderr, "hermax: %s\n", line.data);
    }
    free(line.data);
    return status;
}

int fail_system(const char *action, const char *path) {
    return fail(STATUS_SYSTEM, "cannot %s %s: %s", action, path, strerror(errno ? errno : EIO));
}

void say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (comm_is_root()) {
        vprintf(format, arguments);
    }
    va_end(arguments);
}

void say_number(double value, int width, int digits) {
    if (isnan(value)) {
        say(" %*s", width, "-");
    } else {
        say(" %*.*g", width, digits, value);
    }
}
