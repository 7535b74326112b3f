#include "numerics/coupling/donors.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "foundation/base/courier.h"
#include "numerics/coupling/face_projection.h"
#include "numerics/mesh/sharing.h"
#include "numerics/propagators/schemes.h"

typedef struct {
    int tile, cell;   /* the place of its centre in the target set */
    int taker, which; /* the element, and its face */
    int axis, rows;
    bool lower_face;
    int part;     /* of the face: a bit for each axis along it, set for the upper half */
    parcel place; /* of its series */
} donor;

typedef struct {
    donor *donors; /* by tile */
    int count, *tile_starts;
    courier post;
} donor_list;

/* The areas that donors write to: the given series; and the parts of this rank's faces, followed by what is on its way
 * to other ranks. */
enum { WHOLE_FACES, FACE_PARTS };

struct donor_set {
    const zone *dg;
    subdomain *part;
    const interpolator *hermite;
    const scheme *scheme;
    layout_store *layouts;
    donor_list lists[2];              /* by target set */
    propagator *_Atomic *propagators; /* by class and order */
    bool signalled;
    given_series given;
    void *areas[2];
    int arrangement; /* of the tiles, that the places are for */
    face_projector projector;
    /* The half step at hand. */
    int target_set;
    bool linear;
    double time, tau, (*signals)[SIGNAL_SLOTS];
};

static int parts_of_face(const mesh *mesh) {
    return 1 << (mesh->dimensions - 1);
}

static void add_donors(const zone *dg, int taker, int which, int target_set, donor_list *list) {
    const cut_face *face = face_of_side(&dg->cut, side_of(dg, taker, which));
    for (int part = 0; part < (target_set == DUAL ? 1 : parts_of_face(dg->mesh)); part++) {
        donor *giver = APPEND(list->donors, list->count);
        *giver = (donor){.taker = taker,
                         which,
                         face->axis,
                         count_modes(dg->mesh->dimensions - 1, dg->elements[taker].degree),
                         face->outwards < 0,
                         .part = part};
        int64_t index[AXES];
        cell_beyond_face(&dg->cut, face, index);
        for (int along = 0; along < dg->mesh->dimensions - 1 && target_set == PRIMAL; along++) {
            index[axis_along(face->axis, along)] += part >> along & 1;
        }
        index[face->axis] += target_set == PRIMAL && face->outwards < 0;
        mesh_find_node(dg->mesh, target_set, index, &giver->tile, &giver->cell);
    }
}

static int by_place(const void *a, const void *b) {
    const donor *first = a, *second = b;
    const int orders[] = {first->tile - second->tile, first->cell - second->cell, first->taker - second->taker,
                          first->which - second->which};
    for (int i = 0; i < COUNT_OF(orders); i++) {
        if (orders[i] != 0) {
            return orders[i];
        }
    }
    return first->part - second->part;
}

static donor_list list_donors(const zone *dg, int target_set) {
    donor_list list = {NEW(donor, 1), .tile_starts = NEW(int, dg->mesh->tile_count + 1)};
    for (int i = 0; i < dg->count; i++) {
        for (int which = 0; which < side_count(dg, i); which++) {
            if (beyond_side(&dg->cut, side_of(dg, i, which)) == IN_BULK) {
                add_donors(dg, i, which, target_set, &list);
            }
        }
    }
    qsort(list.donors, (size_t)list.count, sizeof *list.donors, by_place);
    for (int t = 0, next = 0; t <= dg->mesh->tile_count; t++) {
        while (next < list.count && list.donors[next].tile < t) {
            next++;
        }
        list.tile_starts[t] = next;
    }
    return list;
}

/* Returns the number of series in the area of the parts. */
static int64_t place_donors(const donor_set *donors, int target_set, donor_list *list) {
    const zone *dg = donors->dg;
    const int64_t bytes = given_size(&donors->given) * (int64_t)sizeof(double), parts = parts_of_face(dg->mesh);
    int64_t count = dg->outer_count * parts;
    courier_clear(&list->post);
    for (donor *giver = list->donors; giver < list->donors + list->count; giver++) {
        const int from = dg->mesh->tiles[giver->tile].owner, to = owner_of_element(dg, giver->taker);
        if (to == comm_rank()) {
            const int outer = dg->elements[giver->taker].held->faces[giver->which].outer;
            giver->place = target_set == DUAL ? (parcel){WHOLE_FACES, outer * bytes, bytes}
                                              : (parcel){FACE_PARTS, (outer * parts + giver->part) * bytes, bytes};
        } else if (from == comm_rank()) {
            giver->place = (parcel){FACE_PARTS, count++ * bytes, bytes};
        }
        courier_add(&list->post, from, to, giver->place);
    }
    return count;
}

static void follow_tiles(donor_set *donors) {
    const int64_t counts[] = {place_donors(donors, PRIMAL, &donors->lists[PRIMAL]),
                              place_donors(donors, DUAL, &donors->lists[DUAL])};
    free(donors->areas[FACE_PARTS]);
    donors->areas[FACE_PARTS] = NEW(double, MAX(counts[0], counts[1]) * given_size(&donors->given));
    donors->arrangement = donors->part->arrangement;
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
    const zone *dg = donors->dg;
    for (int i = dg->first; i < dg->end; i++) {
        for (int which = 0; which < side_count(dg, i); which++) {
            const element_face *face = &dg->elements[i].held->faces[which];
            const int side = side_of(dg, i, which);
            needs[1] = fmax(needs[1], crosses_tfsf_boundary(dg, side) ? dg->matching_degree + 1 : 0);
            needs[2] = fmax(needs[2],
                            face->outer >= 0 ? face->rows * dg->column_count[face_of_side(&dg->cut, side)->axis] : 0);
        }
    }
    comm_max(needs, COUNT_OF(needs));
    const int stride = ((int)needs[2] + WIDEST_BATCH - 1) / WIDEST_BATCH * WIDEST_BATCH;
    donors->given = (given_series){(int)needs[0], MIN((int)needs[1], MOST_GIVEN_ORDERS), stride, NULL};
    donors->signalled = needs[3] > 0;
}

donor_set *donors_new(const zone *dg, subdomain *part, const interpolator *hermite, const scheme *scheme,
                      layout_store *layouts) {
    donor_set *donors = NEW(donor_set, 1);
    *donors =
        (donor_set){dg, part, hermite, scheme, layouts, .lists = {list_donors(dg, PRIMAL), list_donors(dg, DUAL)}};
    donors->propagators = allocate((int64_t)MOST_CLASSES * (HIGHEST_ORDER + 1), sizeof *donors->propagators);
    size_series(donors);
    int degree = 0;
    for (int i = 0; i < donors->lists[DUAL].count; i++) {
        degree = MAX(degree, dg->elements[donors->lists[DUAL].donors[i].taker].degree);
    }
    face_projector_start(&donors->projector, dg->kernels, part->mesh.dimensions, degree);
    donors->areas[WHOLE_FACES] = donors->given.series =
        allocate_lines(dg->outer_count * given_size(&donors->given), sizeof(double));
    follow_tiles(donors);
    donors->signals = allocate((int64_t)donors->given.substeps * SIGNALS_PER_SOURCE * dg->problem->source_count,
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
        courier_clear(&donors->lists[set].post);
    }
    free((void *)donors->propagators);
    free(donors->given.series);
    free(donors->areas[FACE_PARTS]);
    free(donors->signals);
    free(donors);
}

const given_series *donors_series(const donor_set *donors) {
    return &donors->given;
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
    return (double *)((char *)donors->areas[giver->place.area] + giver->place.offset);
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
            donors_across *to = &across[giver->axis];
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
    const zone *dg = donors->dg;
    const ptrdiff_t column = across->count > 0 ? column_of(dg, slabs->normal, variable_index) : ABSENT,
                    columns = dg->column_count[slabs->normal];
    const double scale = 1 / sqrt(dg->mesh->spacing[slabs->normal]);
    const donor *givers[COUNT_OF(across->givers)];
    int lanes[COUNT_OF(across->givers)], count = 0;
    for (int i = 0; i < across->count && column != ABSENT; i++) {
        givers[count] = across->givers[i];
        lanes[count] = across->lanes[i];
        count += traces_variable(dg->elements[givers[count]->taker].physics, slabs->normal, variable_index);
    }
    for (ptrdiff_t k = 0; k < (count > 0 ? slabs->count : 0); k++) {
        const double *modes = project_on_faces(&donors->projector, slabs, (int)k, &worker->work);
        for (int i = 0; i < count; i++) {
            const int32_t *at =
                donors->projector
                    .places[slabs->through_centre][slabs->through_centre ? givers[i]->part : givers[i]->lower_face];
            double *target = series_of(donors, givers[i]) +
                             ((ptrdiff_t)substep * donors->given.orders + k) * donors->given.stride + column;
            for (ptrdiff_t row = 0; row < givers[i]->rows; row++) {
                target[row * columns] = scale * modes[at[row] + lanes[i]];
            }
        }
    }
}

static void step_group(const donor_set *donors, worker *worker, const bucket *group, const donor *first,
                       const donor *end) {
    const propagator *compiled = propagator_of(donors, group);
    const cell_class *local = donors->hermite->table->classes[group->class_id];
    const int substeps = donors->given.substeps, signals = SIGNALS_PER_SOURCE * donors->dg->problem->source_count;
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
                                      MIN(compiled->integrator.cut.levels + 1, donors->given.orders),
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
        CLEAR(series_of(donors, giver), given_size(&donors->given));
    }
    bucket_list sorted;
    buckets_sort(view_nodes(&worker->view), orders, worker->view.cells.volume, &sorted);
    const int lanes = donors->hermite->kernels->lanes;
    for (const bucket *alike = sorted.buckets; alike < sorted.buckets + sorted.count; alike++) {
        for (int done = 0; done < alike->count; done += lanes) {
            bucket group = bucket_part(alike, done, lanes);
            group.class_id = donors->linear ? donors->hermite->table->classes[group.class_id]->weak : group.class_id;
            step_group(donors, worker, &group, first, end);
        }
    }
}

static void add_parts(int64_t first, int64_t end, void *context) {
    const donor_set *donors = context;
    const int64_t size = given_size(&donors->given), parts = parts_of_face(donors->dg->mesh);
    for (int64_t outer = first; outer < end; outer++) {
        double *restrict series = donors->given.series + outer * size;
        const double *restrict part = (const double *)donors->areas[FACE_PARTS] + outer * parts * size;
        COPY(series, part, size);
        for (int64_t k = 1; k < parts; k++) {
#pragma omp simd
            for (int64_t i = 0; i < size; i++) {
                series[i] += part[k * size + i];
            }
        }
    }
}

const given_series *donors_read(donor_set *donors, int set, double time, double tau, const excitation *excitations,
                                bool linear) {
    const int sources = donors->dg->problem->source_count, substeps = donors->given.substeps;
    if (donors->arrangement != donors->part->arrangement) {
        follow_tiles(donors);
    }
    donors->target_set = !set;
    donors->linear = linear;
    donors->time = time;
    donors->tau = tau;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)substeps * sources && donors->signalled; i++) {
        const ptrdiff_t substep = i / sources;
        excitation_signals(&excitations[i % sources], time + (double)substep * tau / substeps, tau / substeps,
                           donors->signals + i * SIGNALS_PER_SOURCE);
    }
    thread_pool_run(&donors->part->pool, read_tile, donors);
    courier_deliver(&donors->lists[!set].post, donors->areas);
    if (set == DUAL) {
        share_loop(&donors->part->pool, donors->dg->outer_count, 64, add_parts, donors);
    }
    return &donors->given;
}
