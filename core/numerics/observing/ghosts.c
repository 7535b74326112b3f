#include "numerics/observing/ghosts.h"

#include "foundation/base/communicator.h"
#include "numerics/elements/zone.h"

enum { BOX_LENGTH = (sizeof(legendre_box) + sizeof(double) - 1) / sizeof(double) };

static int64_t coefficient_count(const zone *dg, int index) {
    return padded(count_modes(dg->mesh->dimensions, dg->elements[index].degree));
}

/* A cell's points are sampled by the tile of its centre or of a corner; on a face of the box, by the next cell's. */
static void find_samplers(const zone_cell *cell, const mesh *mesh, const bool *wanted, bool *samples) {
    for (int near = 0; near < 2 << mesh->dimensions; near++) {
        const int set = near % 2;
        int64_t index[AXES] = {0};
        for (int axis = 0; axis < mesh->dimensions; axis++) {
            const mesh_axis *line = &mesh->axes[axis];
            index[axis] = cell->index[axis] + (near >> (axis + 1) & 1 ? 2 : -1);
            index[axis] = line->side[0] == PERIODIC ? index[axis] : MIN(MAX(index[axis], 0), line->nodes[set] - 1);
        }
        for (int own = 0; own < 1 << mesh->dimensions; own++) {
            int tile_index = 0, place = 0;
            const int64_t at[] = {(own & 1 ? cell->index : index)[0], (own & 2 ? cell->index : index)[1],
                                  (own & 4 ? cell->index : index)[2]};
            if (mesh_find_node(mesh, set, at, &tile_index, &place) && (wanted == NULL || wanted[tile_index])) {
                samples[mesh->tiles[tile_index].owner] = true;
            }
        }
    }
}

static void plan_copies(ghost_set *ghosts, const zone *dg, const subdomain *part, const bool *wanted) {
    ghosts_free(ghosts);
    ghosts->arrangement = part->arrangement;
    ghosts->places = NEW(int64_t, dg->count);
    bool *samples = NEW(bool, comm_size());
    int64_t size = 0;
    for (int i = 0; i < dg->count; i++) {
        CLEAR(samples, comm_size());
        for (int own = dg->cut.elements.groups[i].first_piece; own >= 0; own = dg->cut.elements.next_piece[own]) {
            find_samplers(&dg->cut.cells.cells[dg->cut.pieces.pieces[own].cell], &part->mesh, wanted, samples);
        }
        const int owner = owner_of_element(dg, i);
        const int64_t length = BOX_LENGTH + dg->elements[i].physics->local->count * coefficient_count(dg, i);
        ghosts->places[i] = -1;
        for (int rank = 0; rank < comm_size(); rank++) {
            if (samples[rank] && rank != owner && (rank == comm_rank() || owner == comm_rank())) {
                ghosts->places[i] = size;
                courier_add(&ghosts->post, owner, rank,
                            (parcel){0, size * (int64_t)sizeof(double), length * (int64_t)sizeof(double)});
            }
        }
        size += ghosts->places[i] >= 0 ? length : 0;
    }
    ghosts->copies = NEW(double, size);
    free(samples);
}

void ghosts_refresh(ghost_set *ghosts, const zone *dg, const subdomain *part, const bool *wanted, int set) {
    if (dg == NULL || comm_size() == 1) {
        return;
    }
    if (ghosts->places == NULL || ghosts->arrangement != part->arrangement) {
        plan_copies(ghosts, dg, part, wanted);
    }
#pragma omp parallel for schedule(dynamic, 64) num_threads(part->pool.threads)
    for (int i = dg->first; i < dg->end; i++) {
        flush_denormals();
        if (ghosts->places[i] >= 0) {
            double *copy = ghosts->copies + ghosts->places[i];
            memcpy(copy, element_box(ghosts, dg, i), sizeof(legendre_box));
            for (int slot = 0; slot < dg->elements[i].physics->local->count; slot++) {
                element_coefficients(ghosts, dg, i, set, slot, copy + BOX_LENGTH + slot * coefficient_count(dg, i));
            }
        }
    }
    courier_deliver(&ghosts->post, (void *[]){ghosts->copies});
}

void ghosts_free(ghost_set *ghosts) {
    courier_clear(&ghosts->post);
    free(ghosts->places);
    free(ghosts->copies);
}

const legendre_box *element_box(const ghost_set *ghosts, const zone *dg, int index) {
    const held_element *held = dg->elements[index].held;
    return held != NULL ? &held->modes.box : (const void *)(ghosts->copies + ghosts->places[index]);
}

void element_coefficients(const ghost_set *ghosts, const zone *dg, int index, int set, int slot, double *coefficients) {
    const element *one = &dg->elements[index];
    if (one->held == NULL) {
        const int64_t count = coefficient_count(dg, index);
        COPY(coefficients, ghosts->copies + ghosts->places[index] + BOX_LENGTH + slot * count, count);
        return;
    }
    double modes[MOST_MODES];
    element_modes(dg, one, set, slot, modes);
    dg->kernels->dense.multiply(&one->held->modes.to_legendre, 1, (const double *[]){modes}, &coefficients, false);
}
