#include "results/output/snapshots.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "foundation/base/communicator.h"
#include "foundation/base/paths.h"
#include "foundation/base/status.h"
#include "results/output/xdmf.h"

const char *quantity_name(const problem *p, int quantity) {
    return quantity == ORDER_MAP ? "m" : p->fields[quantity].name;
}

static dimension quantity_unit(const problem *p, int quantity) {
    return quantity == ORDER_MAP || !p->physical ? DIMENSIONLESS : p->fields[quantity].unit;
}

snapshots snapshots_plan(const scenario *scene, const solver *s, folder *out) {
    snapshots all = {
        scene, out, "fields.h5", true, grid_over_box(&scene->problem, scene->samples), .quantity_count = 0};
    for (int i = 0; i < (scene->field_count > 0 ? scene->field_count : FIRST_STATE); i++) {
        if (scene->field_count > 0 || solver_steps_field(s, i)) {
            *APPEND(all.quantities, all.quantity_count) = scene->field_count > 0 ? scene->fields[i] : i;
        }
    }
    return all;
}

static fields_file describe_file(const snapshots *all, int capacity) {
    const problem *p = &all->scene->problem;
    fields_file f = {
        .dimensions = p->dimensions, .capacity = capacity, .physical = p->physical, .field_count = all->quantity_count};
    COPY(f.samples, all->grid.count, AXES);
    for (int axis = 0; axis < p->dimensions; axis++) {
        f.coordinates[axis] = NEW(double, f.samples[axis]);
        for (int64_t i = 0; i < f.samples[axis]; i++) {
            f.coordinates[axis][i] =
                (all->grid.origin[axis] + (double)i * all->grid.spacing[axis]) * problem_scale(p, LENGTH);
        }
    }
    f.fields = NEW(stored_field, f.field_count);
    for (int i = 0; i < f.field_count; i++) {
        snprintf(f.fields[i].name, sizeof f.fields[i].name, "%s", quantity_name(p, all->quantities[i]));
        snprintf(f.fields[i].unit, sizeof f.fields[i].unit, "%s",
                 dimension_label(quantity_unit(p, all->quantities[i])).text);
    }
    return f;
}

static bool copy_snapshot(const fields_file *from, fields_file *to, double *values) {
    bool done = fields_begin(to);
    for (int i = 0; i < to->field_count; i++) {
        for (window w = {0}; done && next_window(to->samples, WINDOW_SAMPLES, &w);) {
            done = fields_read(from, fields_find(from, to->fields[i].name), to->count, &w, values) &&
                   fields_write(to, i, &w, values);
        }
    }
    return done && fields_publish(to, from->times[to->count]);
}

/* A new file takes the old one's place only once it is whole and, if it holds their only copy, the snapshots are on the
 * disk. */
static int rebuild(snapshots *all, const fields_file *old, int kept, int capacity) {
    const char *path = folder_path(all->out, all->name), *partial = folder_name(all->out, "%s.partial", path);
    all->file = describe_file(all, capacity);
    bool done = fields_create(&all->file, partial, all->scene->title, text_string(&all->scene->resolved));
    double *values = NEW(double, kept > 0 ? WINDOW_SAMPLES : 0);
    while (done && all->file.count < kept) {
        done = copy_snapshot(old, &all->file, values);
    }
    free(values);
    if (done && (kept == 0 || synchronise(partial)) && rename(partial, path) == 0) {
        return STATUS_DONE;
    }
    const int status = fail_system("write", path);
    unlink(partial);
    return status;
}

bool snapshots_fit(const snapshots *all, const fields_file *f) {
    bool fits = memcmp(f->samples, all->grid.count, sizeof f->samples) == 0;
    for (int i = 0; i < all->quantity_count; i++) {
        fits &= fields_find(f, quantity_name(&all->scene->problem, all->quantities[i])) >= 0;
    }
    return fits;
}

static int open_as_root(snapshots *all, int kept, int capacity) {
    const char *path = folder_path(all->out, all->name);
    fields_file old = {0};
    int status = folder_claim(all->out, all->name);
    if (status == STATUS_DONE && kept > 0 &&
        !(fields_open(&old, path, true) && old.count >= kept && snapshots_fit(all, &old))) {
        status = fail(STATUS_SYSTEM,
                      "%s is missing or damaged: it lacks the %d snapshots taken before the checkpoint. "
                      "Restore it, or run without --resume",
                      path, kept);
    } else if (status == STATUS_DONE && kept > 0 && old.capacity == capacity) {
        all->file = old;
        return fields_truncate(&all->file, kept) ? STATUS_DONE : fail_system("write", path);
    }
    status = status ? status : rebuild(all, &old, kept, capacity);
    fields_close(&old);
    return status;
}

static int write_views(snapshots *all) {
    text image = {0};
    const int status = xdmf_make_views(&all->file, &image) ? folder_write(all->out, XDMF_VIEWS, &image)
                                                           : fail_system("write", folder_path(all->out, XDMF_VIEWS));
    free(image.data);
    return status;
}

int snapshots_open(snapshots *all, int kept, int more) {
    const int status = comm_is_root() ? open_as_root(all, kept, kept + more) : STATUS_DONE;
    return comm_agree(comm_is_root() && status == STATUS_DONE && all->for_viewers ? write_views(all) : status);
}

static int write_description(snapshots *all) {
    if (!all->for_viewers) {
        return STATUS_DONE;
    }
    text xml = {0};
    xdmf_describe(&all->file, &xml);
    const int status = folder_write(all->out, "fields.xdmf", &xml);
    free(xml.data);
    return status;
}

static bool write_window(snapshots *all, const window *w, double *values) {
    const problem *p = &all->scene->problem;
    bool done = true;
    for (int i = 0; i < all->quantity_count && done; i++, values += window_volume(w)) {
        const double scale = dimension_scale(quantity_unit(p, all->quantities[i]));
        for (int64_t k = 0; k < window_volume(w) && scale != 1; k++) {
            values[k] *= scale;
        }
        done = fields_write(&all->file, fields_find(&all->file, quantity_name(p, all->quantities[i])), w, values);
    }
    return done;
}

static int publish(snapshots *all, bool written, double time) {
    enum { DESCRIBED_EACH_TIME = 100 };
    if (!written || !fields_publish(&all->file, time * problem_scale(&all->scene->problem, DURATION))) {
        const int status = fail_system("write", folder_path(all->out, all->name));
        fields_truncate(&all->file, all->file.count);
        return status;
    }
    const int count = all->file.count;
    return count <= DESCRIBED_EACH_TIME || count % (count / 8) == 0 ? write_description(all) : STATUS_DONE;
}

int snapshots_add(snapshots *all, solver *s, double time) {
    const int64_t most = MAX(WINDOW_SAMPLES / MAX(all->quantity_count, 1), grid_volume(&all->grid) / 256 / comm_size());
    double *values = NULL;
    bool written = !comm_is_root() || fields_begin(&all->file);
    int error = errno;
    for (window w = {0}; next_window(all->grid.count, most, &w);) {
        sample_grid part = all->grid;
        COPY(part.first, w.first, AXES);
        COPY(part.count, w.count, AXES);
        values = values ? values : NEW(double, all->quantity_count *window_volume(&w));
        solver_sample(s, &part, all->quantities, all->quantity_count, values);
        if (comm_is_root() && written) {
            written = write_window(all, &w, values);
            error = errno;
        }
    }
    free(values);
    errno = error;
    return comm_agree(comm_is_root() ? publish(all, written, time) : STATUS_DONE);
}

int snapshots_finish(snapshots *all) {
    int status = all->file.file > 0 && all->file.count > 0 ? write_description(all) : STATUS_DONE;
    if (!fields_close(&all->file) && status == STATUS_DONE) {
        status = fail_system("write", folder_path(all->out, all->name));
    }
    return comm_agree(status);
}

void snapshots_free(snapshots *all) {
    fields_close(&all->file);
    free(all->quantities);
}
