#include "numerics/equations/evaluation.h"

static layout *spatial_layout(layout_store *layouts, const int extents[AXES]) {
    return layout_for(layouts, (truncation){{extents[0], extents[1], extents[2]}, 0, NO_CAP, NO_CAP, NO_CAP});
}

layout *cubic_layout(layout_store *layouts, int dimensions, int side) {
    return spatial_layout(layouts, (int[]){side, dimensions > 1 ? side : 1, dimensions > 2 ? side : 1});
}

evaluation evaluation_new(const evaluator *on, const int extents[AXES], const term *terms, int count) {
    evaluation made = {tape_new(spatial_layout(on->layouts, extents)), NEW(int32_t, count), on->problem->time.start};
    series writer = series_begin(on->problem->g, &made.tape, on->part->mesh.spacing);
    for (int i = 0; i < count; i++) {
        made.slabs[i] = series_solid(&writer, terms[i], 0);
    }
    series_end(&writer);
    return made;
}

void evaluation_free(evaluation *terms) {
    tape_free(&terms->tape);
    free(terms->slabs);
}

double *evaluation_run(const evaluation *terms, worker *worker, const bucket *nodes, int first, const double *shift) {
    const int lanes = terms->tape.layout->kernels->lanes;
    double *arena = buffer_reserve(&worker->arena, tape_stride(&terms->tape));
    view_place(&worker->view, nodes, first, lanes, arena);
    for (int i = 0; i < AXES * lanes && shift != NULL; i++) {
        arena[i] += shift[i / lanes];
    }
    tape_play(&terms->tape, &(frame){arena, 1, tape_stride(&terms->tape), terms->time, 0, NULL});
    return arena;
}

typedef struct {
    const mesh *mesh;
    evaluation value;
    int set;
    extreme *found; /* by thread */
} extreme_search;

static void search_tile(worker *worker, int tile_index, void *context) {
    const extreme_search *search = context;
    uint16_t cells[LARGEST_TILE];
    const bucket all = view_open_nodes(&worker->view, search->mesh, tile_index, search->set, cells);
    const int lanes = search->value.tape.layout->kernels->lanes;
    extreme most = search->found[worker->index];
    for (int first = 0; first < all.count; first += lanes) {
        const double *values = evaluation_run(&search->value, worker, &all, first, NULL) + search->value.slabs[0];
        for (int lane = 0; lane < MIN(lanes, all.count - first); lane++) {
            extreme_offer_cell(&most, isnan(values[lane]) ? INFINITY : values[lane], &worker->view, first + lane);
        }
    }
    search->found[worker->index] = most;
}

extreme largest_on_set(const evaluator *on, term value, int set) {
    if (graph_is_constant(on->problem->g, value)) {
        return (extreme){.value = graph_number(on->problem->g, value)};
    }
    thread_pool *pool = &on->part->pool;
    extreme_search search = {&on->part->mesh, evaluation_new(on, (int[]){1, 1, 1}, &value, 1), set,
                             NEW(extreme, pool->threads)};
    for (int i = 0; i < pool->threads; i++) {
        search.found[i] = NO_EXTREME;
    }
    thread_pool_run(pool, search_tile, &search);
    extreme most = NO_EXTREME;
    for (int i = 0; i < pool->threads; i++) {
        extreme_offer(&most, search.found[i].value, search.found[i].position);
    }
    free(search.found);
    evaluation_free(&search.value);
    return extreme_over_ranks(most);
}

extreme largest_on_nodes(const evaluator *on, term value) {
    extreme most = largest_on_set(on, value, PRIMAL);
    const extreme dual = largest_on_set(on, value, DUAL);
    extreme_offer(&most, dual.value, dual.position);
    return most;
}
