#include "physics/problem/monitored.h"

#include <math.h>

static void take_in(double range[2], double value) {
    range[0] = fmin(range[0], value);
    range[1] = fmax(range[1], value);
}

monitored what_is_monitored(const problem *p) {
    monitored read = {{INFINITY, -INFINITY}, {INFINITY, 0}};
    for (const monitor *reader = p->monitors; reader != NULL && reader < p->monitors + p->monitor_count; reader++) {
        if (reader->field_count > 0) {
            take_in(read.span, reader->at[0]);
        }
        for (int i = 0; i < reader->sensor_count; i++) {
            const sample_grid *grid = &reader->sensors[i].grid;
            take_in(read.span, grid_place(grid, 0, 0));
            take_in(read.span, grid_place(grid, 0, grid->count[0] - 1));
        }
        for (int i = 0; i < reader->omega_count; i++) {
            take_in(read.band, reader->omega[i]);
        }
        if (reader->omega_count == 0) {
            take_in(read.band, 0);
        }
    }
    return read;
}

bool may_reflect(const problem *p) {
    return p->medium_count > 1 || p->axes[0].side[0] != ABSORBING || p->axes[0].side[1] != ABSORBING;
}
