#include "input/scenario/recording.h"

#include <math.h>
#include <strings.h>

#include "foundation/base/ordering.h"
#include "input/reading/values.h"
#include "input/scenario/open_end.h"

enum { MOST_SNAPSHOTS = 100000, MOST_SAMPLES_PER_AXIS = 100000000 };
static const double MOST_SNAPSHOTS_TO_AN_OPEN_END = 1000, MOST_OUTPUT_BYTES = 1e14;

static int read_times_asked(reader *r, scenario *s, item *output, double slack) {
    const time_span *span = &r->p->time;
    item *every = item_get(output, "every"), *list = as_list(r, item_get(output, "times"));
    const double interval = read_number(r, every, DURATION, POSITIVE, INFINITY);
    const double most = s->ending.open ? MOST_SNAPSHOTS_TO_AN_OPEN_END : INFINITY;
    const double wanted =
        list ? list->count
             : (isinf(interval) || isinf(span->end) ? 0 : fmin(floor((span->end - span->start) / interval) + 1, most));
    if (wanted > MOST_SNAPSHOTS) {
        refuse(r, list ? list : every, "this asks for %.3g snapshots, and the limit is %d", wanted, MOST_SNAPSHOTS);
    }
    const int count = wanted > MOST_SNAPSHOTS ? 0 : (int)wanted;
    double *times = s->times = KEEP(r, double, count + 1);
    for (int i = 0; i < count; i++) {
        times[i] =
            list ? read_number(r, list->children[i], DURATION, ANY_FINITE, span->start) : span->start + i * interval;
        if (list != NULL && (times[i] < span->start - slack || times[i] > span->end + slack)) {
            refuse(r, list->children[i], "the output time %s lies %s of the run",
                   problem_amount(r->p, times[i], DURATION).text,
                   times[i] < span->start ? "before the start" : "after the end");
        }
    }
    return count;
}

static void read_times(reader *r, scenario *s, item *output) {
    const double end = r->p->time.end, slack = isinf(end) ? 0 : 1e-12 * (end - r->p->time.start);
    one_of(r, output, KEYS("times", "every"), false);
    const int count = read_times_asked(r, s, output, slack);
    sort_ascending(s->times, count);
    for (int i = 0; i < count; i++) {
        const bool repeated = s->time_count > 0 && s->times[i] <= s->times[s->time_count - 1] + slack;
        if (!repeated && s->times[i] < end - slack) {
            s->times[s->time_count++] = s->times[i];
        }
    }
    s->times[s->time_count++] = end;
}

/* Order m carries up to about (m + 1) / 2 pi waves per cell. Lines get enough points to look smooth;
 * maps and volumes, enough to be interpolated. */
static void read_samples(reader *r, scenario *s, item *output) {
    const problem *p = r->p;
    const int order = p->method.high,
              per_cell = p->dimensions == 1 ? order + 2 : MAX(4 - p->dimensions, (order + 2) / 2);
    item *value = item_get(output, "samples");
    double bytes = 8.0 * s->time_count * MAX(s->field_count, 1);
    for (int axis = 0; axis < AXES; axis++) {
        const int64_t usual =
            MIN(p->axes[axis].cells * per_cell + (p->axes[axis].side[0] != PERIODIC), MOST_SAMPLES_PER_AXIS);
        s->samples[axis] = axis < p->dimensions
                               ? read_integer(r, read_per_axis(r, value, axis, true), 1, MOST_SAMPLES_PER_AXIS, usual)
                               : 1;
        bytes *= (double)s->samples[axis];
    }
    if (bytes > MOST_OUTPUT_BYTES && output != NULL && (value != NULL || s->time_count > 1)) {
        refuse(r, value ? value : output,
               "the snapshots would take %s, and the limit is %s; ask for fewer samples or times",
               bytes_label(bytes).text, bytes_label(MOST_OUTPUT_BYTES).text);
    }
}

/* Wall-clock time has its own units, which do not make a scenario physical. */
static double read_wall_time(reader *r, item *value, double fallback) {
    static const char *const units[] = {"", "s", "sec", "ms", "min", "h"};
    static const double seconds[] = {1, 1, 1, 1e-3, 60, 3600};
    const char *typed = read_text(r, value, NULL);
    if (typed == NULL || strcasecmp(typed, "never") == 0) {
        return typed ? INFINITY : fallback;
    }
    const token number = next_token(typed, 0), unit = next_token(typed, number.end);
    const bool whole = number.kind == TOKEN_NUMBER && next_token(typed, unit.end).kind == TOKEN_END &&
                       (unit.kind == TOKEN_NAME || unit.kind == TOKEN_END);
    for (int i = 0; i < COUNT_OF(units) && whole; i++) {
        if (strcasecmp(unit.name, units[i]) == 0) {
            return number.number * seconds[i];
        }
    }
    refuse(r, value, "expected a wall-clock interval such as '30 s', '10 min' or '1.5 h', or 'never'");
    return fallback;
}

void read_output(reader *r, scenario *s) {
    item *output = read_map(r, item_get(r->root, "output"), KEYS("times", "every", "fields", "samples", "plots"));
    set_horizon(r->p, &s->ending);
    read_times(r, s, output);
    s->fields = read_field_list(r, item_get(output, "fields"), true, &s->field_count);
    read_samples(r, s, output);
    s->plots = read_flag(r, item_get(output, "plots"), true);
    item *checkpoint = read_map(r, item_get(r->root, "checkpoint"), KEYS("every"));
    s->checkpoint_seconds = read_wall_time(r, item_get(checkpoint, "every"), 600);
}
