#include "stepping/donors.h"

#include <math.h>

#include "base/communicator.h"
#include "edges/sharing.h"
#include "stepping/face_projection.h"
#include "stepping/schemes.h"

typedef struct {
    int tile, cell; /* the place of its centre in the target set */
    const element *taker;
    const element_face *face;
    int part; /* of the face: a bit for each axis along it, set for the upper half */
} donor;

typedef struct {
    donor *donors; /* by tile */
    int count, *tile_starts;
} donor_list;

struct donor_set {
    const band *edges;
    subdomain *part;
    const interpolator *hermite;
    const scheme *scheme;
    layout_store *layouts;
    donor_list lists[2];              /* by target set */
    propagator *_Atomic *propagators; /* by class and order */
    bool signalled;
    outside_series outside;
    double *parts; /* the same for each part of each face, in the second half */
    face_projector projector;
    /* The half step at hand. */
    int target_set;
    double time, tau, (*signals)[SIGNAL_SLOTS];
};

static void add_donors(const mesh *mesh, const element *one, const element_face *face, int target_set,
                       donor_list *list) {
    for (int part = 0; part < (target_set == DUAL ? 1 : 1 << (mesh->dimensions - 1)); part++) {
        donor *giver = APPEND(list->donors, list->count);
        *giver = (donor){.taker = one, .face = face, .part = part};
        int64_t index[AXES] = {face->cell[0], face->cell[1], face->cell[2]};
        for (int which = 0; which < mesh->dimensions - 1 && target_set == PRIMAL; which++) {
            index[axis_along(face->group, which)] += part >> which & 1;
        }
        index[face->group] += target_set == PRIMAL && face->outwards < 0;
        mesh_find_node(mesh, target_set, index, &giver->tile, &giver->cell);
    }
}

static int by_place(const void *a, const void *b) {
    const donor *first = a, *second = b;
    return first->tile != second->tile ? first->tile - second->tile : first->cell - second->cell;
}

static donor_list list_donors(const band *edges, int target_set) {
    donor_list list = {NEW(donor, 1), 0, NEW(int, edges->mesh->tile_count + 1)};
    for (const element *one = edges->elements; one < edges->elements + edges->count; one++) {
        for (const element_face *face = one->faces; face < one->faces + one->face_count; face++) {
            if (face->other == IN_BULK) {
                add_donors(edges->mesh, one, face, target_set, &list);
            }
        }
    }
    qsort(list.donors, (size_t)list.count, sizeof *list.donors, by_place);
    for (int t = 0, next = 0; t <= edges->mesh->tile_count; t++) {
        while (next < list.count && list.donors[next].tile < t) {
            next++;
        }
        list.tile_starts[t] = next;
    }
    return list;
}

/* Taylor's method, under either scheme. */
static integrator integrator_for(const donor_set *donors, const cell_class *local, int order) {
    scheme by_series = *donors->scheme;
    by_series.method.kind = &AUTO_SCHEME;
    integrator how = scheme_integrator(&by_series, local, order, WHOLE_POLYNOMIAL, STRONG);
    how.keeps_orders = true;
    return how;
}

/* All donors take the same substeps, so that a face's parts can be added. */
static void size_series(donor_set *donors) {
    double needs[] = {1, 1, 0, 0}; /* substeps, orders, values, signals */
    for (int set = PRIMAL; set <= DUAL; set++) {
        for (const donor *giver = donors->lists[set].donors;
             giver < donors->lists[set].donors + donors->lists[set].count; giver++) {
            const tile *home = &donors->part->mesh.tiles[giver->tile];
            if (home->owner == comm_rank()) {
                const cell_class *local =
                    donors->hermite->table->classes[home->patches[set].nodes[giver->cell].class_id];
                const integrator how = integrator_for(donors, local, donors->scheme->method.high);
                needs[0] = fmax(needs[0], how.substeps);
                needs[1] = fmax(needs[1], how.cut.levels + 1);
                needs[3] = fmax(needs[3], local->signalled);
            }
        }
    }
    for (const element *one = donors->edges->elements; one < donors->edges->elements + donors->edges->count; one++) {
        for (const element_face *side = one->faces; side < one->faces + one->face_count; side++) {
            needs[1] = fmax(needs[1], side->on_rim ? donors->edges->degree + 1 : 0);
            needs[2] =
                fmax(needs[2], has_outside_values(side) ? side->rows * one->physics->traced_count[side->group] : 0);
        }
    }
    comm_max(needs, COUNT_OF(needs));
    donors->outside =
        (outside_series){(int)needs[0], MIN((int)needs[1], MOST_OUTSIDE_ORDERS), padded((int)needs[2]), NULL};
    donors->signalled = needs[3] > 0;
}

donor_set *donors_new(const band *edges, subdomain *part, const interpolator *hermite, const scheme *scheme,
                      layout_store *layouts) {
    donor_set *donors = NEW(donor_set, 1);
    *donors = (donor_set){edges,  part,    hermite,
                          scheme, layouts, .lists = {list_donors(edges, PRIMAL), list_donors(edges, DUAL)}};
    donors->propagators = allocate((int64_t)MOST_CLASSES * (HIGHEST_ORDER + 1), sizeof *donors->propagators);
    size_series(donors);
    face_projector_start(&donors->projector, edges->kernels, part->mesh.dimensions, edges->degree);
    const int64_t size = edges->outer_count * outside_size(&donors->outside);
    donors->outside.series = allocate_lines(size, sizeof(double));
    donors->parts = NEW(double, size << (part->mesh.dimensions - 1));
    donors->signals = allocate((int64_t)donors->outside.substeps * SIGNALS_PER_SOURCE * edges->problem->source_count,
                               sizeof *donors->signals);
    return donors;
}

void donors_free(donor_set *donors) {
    if (donors == NULL) {
        return;
    }
    for (int i = 0; i < donors->hermite->table->count * (HIGHEST_ORDER + 1); i++) {
        propagator_free(donors->propagators[i]);
    }
    for (int set = PRIMAL; set <= DUAL; set++) {
        free(donors->lists[set].donors);
        free(donors->lists[set].tile_starts);
    }
    free((void *)donors->propagators);
    free(donors->outside.series);
    free(donors->parts);
    free(donors->signals);
    free(donors);
}

const outside_series *donors_series(const donor_set *donors) {
    return &donors->outside;
}

static const propagator *propagator_of(const donor_set *donors, const bucket *cells) {
    propagator *_Atomic *kept = &donors->propagators[cells->class_id * (HIGHEST_ORDER + 1) + cells->order];
    if (*kept == NULL) {
#pragma omp critical(layouts)
        if (*kept == NULL) {
            const cell_class *local = donors->hermite->table->classes[cells->class_id];
            const integrator how = integrator_for(donors, local, cells->order);
            *kept = propagator_new(donors->hermite->table->system, local, &how, donors->scheme, donors->layouts);
        }
    }
    return *kept;
}

static double *series_of(const donor_set *donors, const donor *giver) {
    const int64_t size = outside_size(&donors->outside), faces = donors->edges->outer_count;
    return (donors->target_set == DUAL ? donors->outside.series : donors->parts + giver->part * faces * size) +
           giver->face->outer * size;
}

/* The donors of a group of cells whose faces lie across one axis. */
typedef struct {
    const donor *givers[8 * MOST_LANES];
    int lanes[8 * MOST_LANES], count;
} donors_across;

static void sort_by_axis(const bucket *group, const donor *giver, const donor *end, donors_across across[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        across[axis].count = 0;
    }
    for (int lane = 0; lane < group->count; lane++) {
        for (; giver < end && giver->cell <= group->cells[lane]; giver++) {
            donors_across *to = &across[giver->face->group];
            if (giver->cell == group->cells[lane]) {
                to->givers[to->count] = giver;
                to->lanes[to->count++] = lane;
            }
        }
    }
}

/* A face's modes are orthonormal for its area in cells over the spacing across it. */
static void give(const donor_set *donors, worker *worker, const donors_across *across, int variable_index,
                 const face_slabs *slabs, int substep) {
    const outside_series *outside = &donors->outside;
    const double scale = 1 / sqrt(donors->part->mesh.spacing[slabs->normal]);
    const int count = across->count;
    double *targets[COUNT_OF(across->givers)];
    bool wanted = false;
    for (int i = 0; i < count; i++) {
        const donor *giver = across->givers[i];
        const ptrdiff_t column = traced_column(giver->taker->physics, slabs->normal, variable_index);
        targets[i] = column == ABSENT
                         ? NULL
                         : series_of(donors, giver) + (int64_t)substep * outside->orders * outside->stride +
                               column * giver->face->rows;
        wanted |= column != ABSENT;
    }
    for (ptrdiff_t k = 0; k < (wanted ? slabs->count : 0); k++) {
        const double *modes = project_on_faces(&donors->projector, slabs, (int)k, &worker->work);
        for (int i = 0; i < count; i++) {
            const donor *giver = across->givers[i];
            const int32_t *at =
                donors->projector
                    .places[slabs->through_centre][slabs->through_centre ? giver->part : giver->face->outwards < 0];
            for (int row = 0; row < (targets[i] ? giver->face->rows : 0); row++) {
                targets[i][k * outside->stride + row] = scale * modes[at[row] + across->lanes[i]];
            }
        }
    }
}

static void step_group(const donor_set *donors, worker *worker, const bucket *group, const donor *first,
                       const donor *end) {
    const propagator *compiled = propagator_of(donors, group);
    const cell_class *local = donors->hermite->table->classes[group->class_id];
    const int substeps = donors->outside.substeps, signals = SIGNALS_PER_SOURCE * donors->edges->problem->source_count;
    frame arena = {buffer_reserve(&worker->arena, tape_stride(&compiled->tape)), 1, tape_stride(&compiled->tape),
                   .tau = donors->tau / substeps};
    interpolate_cells(donors->hermite, worker, group, 0, &compiled->shape, compiled->input, arena.scratch);
    if (local->positional) {
        view_place(&worker->view, group, 0, donors->hermite->kernels->lanes, arena.scratch);
    }
    donors_across across[AXES];
    sort_by_axis(group, first, end, across);
    for (int substep = 0; substep < substeps; substep++) {
        arena.time = donors->time + substep * arena.tau;
        arena.signals = donors->signals[(ptrdiff_t)substep * signals];
        tape_play(&compiled->tape, &arena);
        for (int i = 0; i < local->count * donors->part->mesh.dimensions; i++) {
            const face_slabs slabs = {arena.scratch + compiled->orders[i % local->count],
                                      compiled->tape.layout->slab,
                                      MIN(compiled->integrator.cut.levels + 1, donors->outside.orders),
                                      compiled->shape,
                                      i / local->count,
                                      donors->target_set == PRIMAL};
            give(donors, worker, &across[slabs.normal], local->variable[i % local->count], &slabs, substep);
        }
    }
}

static void read_tile(worker *worker, int tile_index, void *context) {
    const donor_set *donors = context;
    const donor_list *list = &donors->lists[donors->target_set];
    const donor *first = list->donors + list->tile_starts[tile_index],
                *end = list->donors + list->tile_starts[tile_index + 1];
    if (first == end) {
        return;
    }
    view_open_cells(&worker->view, &donors->part->mesh, tile_index, donors->target_set);
    int8_t orders[LARGEST_TILE];
    memset(orders, QUIET, sizeof orders);
    for (const donor *giver = first; giver < end; giver++) {
        orders[giver->cell] = worker->view.orders[giver->cell];
        CLEAR(series_of(donors, giver), outside_size(&donors->outside));
    }
    bucket_list sorted;
    buckets_sort(view_nodes(&worker->view), orders, worker->view.cells.volume, &sorted);
    const int lanes = donors->hermite->kernels->lanes;
    for (const bucket *alike = sorted.buckets; alike < sorted.buckets + sorted.count; alike++) {
        for (int done = 0; done < alike->count; done += lanes) {
            const bucket group = bucket_part(alike, done, lanes);
            step_group(donors, worker, &group, first, end);
        }
    }
}

static void add_parts(int64_t first, int64_t end, void *context) {
    const donor_set *donors = context;
    const int64_t size = donors->edges->outer_count * outside_size(&donors->outside);
    double *restrict series = donors->outside.series;
    COPY(series + first, donors->parts + first, end - first);
    for (int part = 1; part < 1 << (donors->part->mesh.dimensions - 1); part++) {
#pragma omp simd
        for (int64_t i = first; i < end; i++) {
            series[i] += donors->parts[part * size + i];
        }
    }
}

const outside_series *donors_read(donor_set *donors, int set, double time, double tau, const excitation *excitations) {
    const int sources = donors->edges->problem->source_count, substeps = donors->outside.substeps;
    const int64_t size = donors->edges->outer_count * outside_size(&donors->outside);
    donors->target_set = !set;
    donors->time = time;
    donors->tau = tau;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)substeps * sources && donors->signalled; i++) {
        const ptrdiff_t substep = i / sources;
        excitation_signals(&excitations[i % sources], time + (double)substep * tau / substeps, tau / substeps,
                           donors->signals + i * SIGNALS_PER_SOURCE);
    }
    double *filled = set == PRIMAL ? donors->outside.series : donors->parts;
    const int64_t count = set == PRIMAL ? size : size << (donors->part->mesh.dimensions - 1);
    if (comm_size() > 1) { /* Each part has one donor, so the sum over ranks only adds zeros. */
        CLEAR(filled, count);
    }
    thread_pool_run(&donors->part->pool, read_tile, donors);
    comm_sum(filled, count);
    if (set == DUAL) {
        share_loop(&donors->part->pool, size, 2000, add_parts, donors);
    }
    return &donors->outside;
}
