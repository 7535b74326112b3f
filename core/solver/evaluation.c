#include "solver/evaluation.h"

layout *spatial_layout(solver *s, const int extents[AXES]) {
    return layout_for(&s->layouts, (truncation){{extents[0], extents[1], extents[2]}, 0, NO_CAP, NO_CAP, NO_CAP});
}

layout *cubic_layout(solver *s, int side) {
    return spatial_layout(s, (int[]){side, s->mesh.dimensions > 1 ? side : 1, s->mesh.dimensions > 2 ? side : 1});
}

evaluation evaluation_new(solver *s, const int extents[AXES], const term *terms, int count) {
    evaluation e = {tape_new(spatial_layout(s, extents)), NEW(int32_t, count)};
    series writer = series_begin(s->p->g, &e.tape, s->scheme.spacing);
    for (int i = 0; i < count; i++) {
        e.slabs[i] = series_solid(&writer, terms[i], 0);
    }
    series_end(&writer);
    return e;
}

void evaluation_free(evaluation *e) {
    tape_free(&e->tape);
    free(e->slabs);
}

double *evaluation_run(const solver *s, worker *w, const evaluation *e, const bucket *nodes, int first,
                       const double *shift) {
    const int lanes = s->kernels->lanes;
    double *arena = buffer_reserve(&w->arena, tape_stride(&e->tape));
    cells_place(s, w, nodes, first, arena);
    for (int i = 0; i < AXES * lanes && shift != NULL; i++) {
        arena[i] += shift[i / lanes];
    }
    tape_play(&e->tape, &(frame){arena, 1, tape_stride(&e->tape), s->p->time.start, 0, NULL});
    return arena;
}

bucket nodes_open(const solver *s, worker *w, int tile_index, int set, uint16_t cells[LARGEST_TILE]) {
    w->target_set = set;
    w->cells = mesh_block(&s->mesh, tile_index, set);
    for (int i = 0; i < w->cells.volume; i++) {
        cells[i] = (uint16_t)i;
    }
    return (bucket){.count = w->cells.volume, .cells = cells};
}
