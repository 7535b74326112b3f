#include "results/accuracy/judge.h"

#include <math.h>

#include "foundation/base/paths.h"
#include "results/output/measures.h"
#include "results/output/moments.h"
#include "results/output/saved_table.h"

enum { CELLS_AROUND_A_SOURCE = 5 };
static const double NEARLY_ALL = 0.8;

result_table read_results(const char *path, const monitor *reader) {
    char *name = table_file(reader, 0);
    const result_table table = read_saved_table(path, name);
    free(name);
    return table;
}

double monitor_discrepancy(const char *path, const char *base_path, const monitor *reader, table_origin origin,
                           double negligible) {
    result_table table = read_results(path, reader), base = read_results(base_path, reader);
    const double found = table.columns > 0 ? relative_discrepancy(&base, &table, origin, negligible) : NAN;
    result_table_free(&table);
    result_table_free(&base);
    return found;
}

static bool open_snapshots(fields_file *f, const char *path) {
    char *file = path_join(path, "fields.h5");
    const bool found = fields_open(f, file, false) && f->count > 0 && f->field_count > 0;
    free(file);
    return found;
}

static int snapshot_at(const fields_file *f, double time) {
    int index = f->count - 1;
    while (index >= 0 && fabs(f->times[index] - time) > 1e-11 * fabs(time)) {
        index--;
    }
    return index;
}

/* One run's field over time. */
typedef struct {
    fields_file moments;
    double *shares; /* of its largest content, by moment */
    double last_time, last_share;
} presence;

static presence find_presence(const char *path) {
    presence found = {.last_time = NAN};
    fields_file asked;
    if (open_snapshots(&asked, path)) {
        found.last_time = asked.times[asked.count - 1];
        found.last_share = field_content(&asked, asked.count - 1);
    }
    fields_close(&asked);
    found.moments.count = moments_read(&found.moments, path) ? found.moments.count : 0;
    found.shares = NEW(double, found.moments.count);
    double most = found.last_share;
    for (int i = 0; i < found.moments.count; i++) {
        found.shares[i] = field_content(&found.moments, i);
        most = fmax(most, found.shares[i]);
    }
    for (int i = 0; i < found.moments.count; i++) {
        found.shares[i] /= most;
    }
    found.last_share = most > 0 ? found.last_share / most : 1;
    return found;
}

static double least_share(const presence *runs, int count, double time) {
    double least = 1;
    for (const presence *run = runs; run < runs + count; run++) {
        const int index = snapshot_at(&run->moments, time);
        least = fmin(least, index < 0 ? 0 : run->shares[index]);
    }
    return least;
}

double time_to_judge(const char *const *paths, int count) {
    presence *runs = NEW(presence, count);
    bool still_there = true;
    for (int i = 0; i < count; i++) {
        runs[i] = find_presence(paths[i]);
        still_there &= runs[i].last_share >= SHARE_LEFT_BEHIND && runs[i].last_time == runs[0].last_time;
    }
    double best = 0, chosen = AT_THE_END;
    for (int i = 0; i < runs->moments.count && !still_there; i++) {
        const double share = least_share(runs, count, runs->moments.times[i]);
        best = fmax(best, share);
        chosen = share > 0 && share >= NEARLY_ALL * best ? runs->moments.times[i] : chosen;
    }
    for (int i = 0; i < count; i++) {
        fields_close(&runs[i].moments);
        free(runs[i].shares);
    }
    free(runs);
    return chosen;
}

bool open_field_at(fields_file *f, const char *path, double time) {
    if (time == AT_THE_END) {
        return open_snapshots(f, path);
    }
    f->count = moments_read(f, path) ? snapshot_at(f, time) + 1 : 0;
    return f->count > 0;
}

static bool is_clear_of_sources(const double position[AXES], const void *coarsest) {
    const problem *p = coarsest;
    bool clear = true;
    for (const source *s = p->sources; s != NULL && s < p->sources + p->source_count; s++) {
        double squared = 0;
        for (int axis = 0; axis < p->dimensions; axis++) {
            const bool counts = s->heading == 0 || axis == s->axis;
            squared += counts ? pow((position[axis] / problem_scale(p, LENGTH) - s->position[axis]) /
                                        extent_spacing(&p->axes[axis]),
                                    2)
                              : 0;
        }
        clear &= s->lights_box || s->width > 0 || squared > CELLS_AROUND_A_SOURCE * CELLS_AROUND_A_SOURCE;
    }
    return clear;
}

double field_discrepancy(const char *path, const char *base_path, double time, const problem *coarsest) {
    fields_file files[2] = {{0}};
    const bool all = time == AT_ALL_SNAPSHOTS;
    const bool open = open_field_at(&files[0], path, all ? AT_THE_END : time) &&
                      open_field_at(&files[1], base_path, all ? AT_THE_END : time);
    field_gap gap = {NAN, NAN};
    for (int i = all ? 0 : files[1].count - 1; open && i < files[1].count; i++) {
        const int match = snapshot_at(&files[0], files[1].times[i]);
        if (match >= 0) {
            const field_gap here =
                compare_snapshots(&files[0], match, &files[1], i, coarsest ? is_clear_of_sources : NULL, coarsest);
            gap = (field_gap){fmax(gap.difference, here.difference), fmax(gap.size, here.size)};
        }
    }
    fields_close(&files[0]);
    fields_close(&files[1]);
    return gap.size > 0 ? gap.difference / gap.size : (gap.difference == 0 ? 0 : NAN);
}
