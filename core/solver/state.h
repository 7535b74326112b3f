/* The solver's insides, shared by its files. */
#ifndef HERMAX_SOLVER_STATE_H
#define HERMAX_SOLVER_STATE_H

#include <stdatomic.h>

#include "solver/mesh.h"
#include "solver/plan.h"
#include "solver/solver.h"

enum { MOST_CELLS_IN_BATCH = 32, LARGEST_HALO = 2 * LARGEST_TILE };

/* The largest of some value, and where it was met. */
typedef struct {
    double value;
    double position[AXES];
} extreme;

typedef enum {
    BLOW_UP,        /* 1 where a field is not finite */
    ROUGHNESS,      /* the estimated relative error of this half step */
    EDGE_ROUGHNESS, /* the same at interfaces and sources, where a wave does not stay to gather more */
    SOFTNESS,       /* minus the least eigenvalue of M */
    LAYER_FIELD,    /* E or H in an absorbing layer, over its peak so far in the box */
    EXTREMES
} extreme_kind;

/* A node as a cell's corner. Bit a of `mirrored` is set for an image across axis a, and bit a + 3
 * too if that wall is electric. */
typedef struct {
    const double *record;
    uint16_t kind;
    int8_t order;
    uint8_t mirrored;
} corner;

/* Aligned memory that grows on demand, and is first touched by the thread that uses it. */
typedef struct {
    double *data;
    int64_t size;
} buffer;

double *buffer_reserve(buffer *b, int64_t size);

/* A process's inner tiles need no other's nodes. */
typedef enum { INNER_TILES, OUTER_TILES, TILE_GROUPS } tile_group;

typedef struct {
    int tile;
    double seconds;
} task;

/* A part of the queue of tasks. */
typedef struct {
    int first, end;
} stretch;

/* One thread's scratch. */
typedef struct {
    _Alignas(CACHE_LINE) atomic_int next_task; /* Other threads take tasks from here once idle. */
    stretch stretches[TILE_GROUPS];
    char rest_of_line[CACHE_LINE - sizeof(int) - TILE_GROUPS * sizeof(stretch)];
    extreme extremes[EXTREMES];
    double *peaks; /* by variable */
    buffer arena, work, spare_records, points, samples;
    ptrdiff_t arena_strides[HIGHEST_ORDER + 1];
    /* The tile at hand: its cells, and the nodes at their corners. */
    int target_set;
    block cells;
    corner halo[LARGEST_HALO];
    int corner_step[8];
    uint16_t first_corner[LARGEST_TILE];
    int8_t orders[LARGEST_TILE];
} worker;

/* What a checkpoint must hold besides the nodes and the peaks. */
typedef struct {
    int64_t half_steps, total; /* taken, and in all */
    int64_t anchor;            /* The half steps since this one all have the length tau. */
    double anchor_time, tau, end;
    double last_tau;     /* of the half step before, or 0 */
    double permittivity; /* the least that tau allows for */
    double error_estimate, edge_error;
    double peak_when_lost; /* the peak field when the estimate reached 10%, or 0 */
    int32_t warned_of_roughness, warned_of_step;
} clock_state;

typedef struct observation observation;
typedef struct watcher watcher;
typedef struct exchange exchange;
typedef struct gauges gauges;

struct solver {
    const problem *p;
    report *messages;
    const kernel_set *kernels;
    layout_store layouts;
    hermite_matrix matrices[HIGHEST_ORDER + 1];
    equations q;
    emitter *emitters;
    kinds kinds;
    mesh mesh;
    scheme scheme;
    double least_permittivity, memory;

    clock_state clock;
    double *peaks;   /* the largest value so far, by variable */
    double *weights; /* 1 / its natural scale */
    double field_peak;
    int shown_set; /* what sampling sees */
    double shown_time;

    worker **workers;
    int threads;
    int *tasks, task_count, inner_task_count; /* this process's tiles, the inner ones first */
    task *queue;                              /* the same, in the order of work */
    double parallel_seconds;
    double busiest_seconds, mean_seconds; /* of work, over the processes */

    gauges *gauges;
    observation **observations;
    int observation_count;
    watcher *watchers;
    exchange *exchange;
};

static inline int current_set(const solver *s) {
    return (int)(s->clock.half_steps % 2);
}

static inline double current_time(const solver *s) {
    const clock_state *c = &s->clock;
    return c->half_steps == c->total ? c->end : c->anchor_time + (double)(c->half_steps - c->anchor) * c->tau;
}

static inline bool adapts(const solver *s) {
    return s->p->method.tolerance > 0;
}

static inline int record_size(const solver *s, int kind, int order) {
    const int side = order + 1, dimensions = s->mesh.dimensions;
    return s->kinds.programs[kind]->count * side * (dimensions > 1 ? side : 1) * (dimensions > 2 ? side : 1);
}

#endif
