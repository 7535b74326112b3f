#include "results/output/moments.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "foundation/base/paths.h"
#include "foundation/base/status.h"

static const char FILE_NAME[] = "plot-data/moments.h5";
static const double LEAST_ENERGY_SHARE = 0.05;
enum { EVEN_MOMENTS = 4, MOST_MOMENTS = 40, SAMPLES_TO_DRAW = 1 << 18, SAMPLES_TO_JUDGE = 1 << 24 };

/* Evenly spaced while the light first crosses the box, and then ever further apart. */
static double time_of(const moments *all, int index) {
    return all->first + all->interval * (index <= EVEN_MOMENTS ? index : EVEN_MOMENTS * pow(1.5, index - EVEN_MOMENTS));
}

static bool problem_is_open(const problem *p) {
    bool open = false;
    for (int axis = 0; axis < p->dimensions; axis++) {
        open |= p->axes[axis].side[0] == ABSORBING || p->axes[axis].side[1] == ABSORBING;
    }
    return open;
}

static void choose_times(moments *all, const problem *p) {
    double crossing = 0;
    for (int axis = 0; axis < p->dimensions; axis++) {
        crossing = fmax(crossing, (p->axes[axis].high - p->axes[axis].low) * sqrt(p->epsilon * p->mu));
    }
    double first = p->source_count > 0 ? INFINITY : p->time.start;
    for (const source *s = p->sources; s != NULL && s < p->sources + p->source_count; s++) {
        first = fmin(first, s->delay);
        crossing = fmax(crossing, isfinite(s->last) ? (s->last - s->delay) / 4 : 0);
    }
    all->interval = crossing / EVEN_MOMENTS;
    all->first = first > p->time.start ? first : p->time.start + all->interval / 2;
    while (all->count < MOST_MOMENTS && time_of(all, all->count) < p->time.end) {
        all->count++;
    }
}

static void thin_samples(snapshots *file, int64_t most) {
    const problem *p = &file->scene->problem;
    const double share = pow(fmin((double)most / (double)grid_volume(&file->grid), 1), 1.0 / p->dimensions);
    int64_t counts[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        counts[axis] = (int64_t)ceil((double)file->grid.count[axis] * share);
    }
    file->grid = grid_over_box(p, counts);
}

moments moments_plan(const scenario *scene, const solver *s, folder *out, bool judged) {
    moments all = {.file = snapshots_plan(scene, s, out)};
    all.file.name = FILE_NAME;
    all.file.for_viewers = false;
    const problem *p = &scene->problem;
    if ((problem_is_open(p) || p->time.decay > 0) && (judged || (scene->plots && scene->time_count == 1))) {
        choose_times(&all, p);
        thin_samples(&all.file, judged ? SAMPLES_TO_JUDGE : SAMPLES_TO_DRAW);
    }
    return all;
}

/* They are no part of a checkpoint: those of an earlier leg are kept if they are there, and fit. */
static int count_kept(const moments *all, double now) {
    fields_file old;
    int kept = 0;
    if (fields_open(&old, folder_path(all->file.out, FILE_NAME), false) && snapshots_fit(&all->file, &old)) {
        while (kept < old.count && old.times[kept] < now * problem_scale(&all->file.scene->problem, DURATION)) {
            kept++;
        }
    }
    fields_close(&old);
    return kept;
}

int moments_open(moments *all, double now) {
    while (all->next < all->count && time_of(all, all->next) < now) {
        all->next++;
    }
    const int kept = comm_is_root() && all->next > 0 ? count_kept(all, now) : 0;
    return all->count > 0 ? snapshots_open(&all->file, kept, all->count - all->next) : STATUS_DONE;
}

int moments_take(moments *all, solver *s, double until, const records *so_far) {
    int status = STATUS_DONE;
    for (; all->next < all->count && time_of(all, all->next) < until && status == STATUS_DONE; all->next++) {
        const double time = time_of(all, all->next);
        const energy_history energy = records_energy(so_far);
        if (!(energy.final < LEAST_ENERGY_SHARE * energy.peak)) {
            status = solver_look_at(s, time) ? snapshots_add(&all->file, s, time) : STATUS_NUMERICAL;
        }
    }
    return status;
}

bool moments_read(fields_file *f, const char *results_path) {
    char *path = path_join(results_path, FILE_NAME);
    const bool found = fields_open(f, path, false) && f->count > 0 && f->field_count > 0;
    free(path);
    return found;
}
