#include "jobs/study/trial_runs.h"

#include <math.h>
#include <time.h>

#include "foundation/base/communicator.h"
#include "numerics/solver/setup.h"
#include "physics/problem/scattered_points.h"
#include "physics/problem/wave_scales.h"
#include "physics/problem/waveform.h"

enum { SETTLING = 4, MOST_STEPS = 40 }; /* half steps */

/* Unlike the wall clock, this does not count what else the machine is doing. */
static double own_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double slowest_rank(double seconds) {
    comm_max(&seconds, 1);
    return seconds;
}

/* A standing wave along x, in each component of E that the problem steps, with whole periods in the box. */
static void fill_with_wave(const trial_setting *setting, problem *small, int medium_index) {
    const problem *p = setting->p;
    double band[2] = {0, 0};
    const double vacuum = sqrt(p->epsilon * p->mu),
                 omega = problem_band(p, band) ? (band[0] + band[1]) / 2 : data_wavenumber(p) / vacuum;
    weak_responses media = responses_of_media(p);
    const double index = fmax(creal(largest_index(&media, medium_index, omega)), 1),
                 strength = strongest_field(p, index);
    responses_free(&media);
    const extent *span = &small->axes[0];
    const double fundamental = 2 * M_PI / (span->high - span->low),
                 k = fundamental * fmax(round(index * omega * vacuum / fundamental), 1);
    const term phase = graph_affine(p->g, -k * span->low, k, graph_leaf(p->g, OP_COORDINATE, 0));
    for (int i = 0; i < p->field_count; i++) {
        small->fields[i] = p->fields[i];
        small->fields[i].forcing = small->fields[i].exact = NO_TERM;
        small->fields[i].initial = i < FIRST_H && solver_steps_field(setting->planned, i)
                                       ? graph_scale(p->g, strength > 0 ? strength / 2 : 1e-6,
                                                     graph_function(p->g, i == FIRST_E ? OP_SIN : OP_COS, phase))
                                       : NO_TERM;
    }
}

/* So many cells around a place, without the sources and the monitors. The caller frees its fields. */
static problem small_box(const trial_setting *setting, const double place[AXES], int64_t cells, boundary side,
                         int medium_index) {
    problem small = *setting->p;
    for (int axis = 0; axis < small.dimensions; axis++) {
        const extent whole = small.axes[axis];
        const int64_t count = MIN(cells, whole.cells);
        const double spacing = extent_spacing(&whole),
                     first = fmin(fmax(round((place[axis] - whole.low) / spacing - (double)count / 2), 0),
                                  (double)(whole.cells - count));
        const boundary own = small.slowness[axis] != 0 || small.bloch[axis] != 0 ? PERIODIC : side;
        small.axes[axis] =
            (extent){whole.low + first * spacing, whole.low + (first + (double)count) * spacing, count, {own, own}};
    }
    small.source_count = small.monitor_count = 0;
    small.time.step = solver_describe(setting->planned).step;
    small.time.cfl = 0;
    small.time.end = fmax(small.time.end, small.time.start + MOST_STEPS * small.time.step);
    small.fields = NEW(field, small.field_count);
    fill_with_wave(setting, &small, medium_index);
    return small;
}

typedef struct {
    double setup, half_step; /* in seconds of the slowest rank */
    solver_facts facts;
    zone_facts edges;
} timing;

/* The first steps compile the propagators and settle the orders, and count as setting up. */
static timing time_steps(const problem *small, const kernel_set *kernels) {
    static const double ENOUGH_SECONDS = 0.015;
    report unheard = {0};
    double start = own_seconds();
    solver *s = solver_new(small, kernels, 1, &unheard);
    timing taken = {NAN, .half_step = NAN};
    if (s != NULL) {
        taken.facts = solver_describe(s);
        taken.edges = solver_describe_zone(s);
        solver_start(s);
    }
    for (int done = 1; s != NULL && done <= MOST_STEPS && solver_advance(s); done++) {
        if (done == SETTLING) {
            taken.setup = slowest_rank(own_seconds() - start);
            start = own_seconds();
        }
        const double spent = slowest_rank(own_seconds() - start);
        if (done > SETTLING && done % 2 == 0) {
            taken.half_step = spent / (done - SETTLING);
            if (spent > ENOUGH_SECONDS) {
                break;
            }
        }
    }
    solver_free(s);
    report_free(&unheard);
    return taken;
}

double seconds_of_cell(const trial_setting *setting, int medium_index) {
    static const int64_t CELLS[AXES] = {512, 24, 6};
    const problem *p = setting->p;
    problem small =
        small_box(setting, scattered_point(p, NULL, 0).coordinates, CELLS[p->dimensions - 1], PERIODIC, medium_index);
    small.media = NEW(medium, p->medium_count);
    for (int i = 0; i < p->medium_count; i++) {
        small.media[i] = p->media[i];
        small.media[i].fraction = small.media[i].present = i == medium_index ? ONE : ZERO;
    }
    small.region_count = 0;
    small.filling = graph_constant(p->g, medium_index);
    small.in_conductor = ZERO;
    const timing taken = time_steps(&small, setting->kernels);
    free(small.media);
    free(small.fields);
    return taken.half_step / taken.facts.cells;
}

zone_rates rates_of_zone(const trial_setting *setting, const double place[AXES], boundary sides) {
    static const int64_t CELLS[AXES] = {64, 20, 4};
    const problem small = small_box(setting, place, CELLS[setting->p->dimensions - 1], sides, 0);
    const timing taken = time_steps(&small, setting->kernels);
    free(small.fields);
    if (taken.edges.elements == 0) {
        return (zone_rates){NAN, NAN};
    }
    /* So small a box has too few tiles for the ranks to share its cells. Beyond 1-D they do share its elements. */
    const double ranks = small.dimensions > 1 ? comm_size() : 1, work = taken.edges.work * taken.facts.step / 2;
    return (zone_rates){ranks * taken.half_step * taken.edges.share / work, ranks * taken.setup / taken.edges.elements};
}

head_start start_of_run(const trial_setting *setting, double most_seconds, double until) {
    static const double LATE = 0.75;
    report unheard = {0};
    const double start = own_seconds();
    solver *s = solver_new(setting->p, setting->kernels, 1, &unheard);
    head_start reached = {setting->p->time.start, 0, NAN}, earlier = reached;
    solver_facts facts = solver_describe(setting->planned);
    if (s != NULL) {
        solver_start(s);
    }
    while (s != NULL && reached.seconds < most_seconds && reached.time < until &&
           facts.half_steps < facts.total_half_steps) {
        if (!solver_advance(s)) {
            reached.pace = NAN;
            break;
        }
        solver_update_clock(s, &facts);
        earlier = reached.seconds < LATE * most_seconds ? reached : earlier;
        reached = (head_start){facts.time, slowest_rank(own_seconds() - start), NAN};
        reached.pace = (reached.seconds - earlier.seconds) / (reached.time - earlier.time);
    }
    solver_free(s);
    report_free(&unheard);
    return reached;
}
