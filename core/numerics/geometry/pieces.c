#include "numerics/geometry/pieces.h"

void pieces_free(piece_set *all) {
    free(all->pieces);
    free(all->faces);
}

int piece_with_signs(const piece_set *all, const subcell *box, uint64_t signs) {
    for (int i = box->first_piece; i < box->first_piece + box->piece_count; i++) {
        if (all->pieces[i].signs == signs) {
            return i;
        }
    }
    return NO_PIECE;
}

int piece_at(const piece_set *all, const zone_cell *cell, const double at[AXES]) {
    const subcell *box = &cell->boxes.list[subcell_at(cell, at)];
    double own[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        own[axis] = own_coordinate(box->span[axis], at[axis]);
    }
    const uint64_t signs = signs_at(&box->surfaces, own);
    int nearest = box->first_piece;
    for (int i = box->first_piece + 1; i < box->first_piece + box->piece_count; i++) {
        nearest = __builtin_popcountll(all->pieces[i].signs ^ signs) <
                          __builtin_popcountll(all->pieces[nearest].signs ^ signs)
                      ? i
                      : nearest;
    }
    return nearest;
}

face_index index_faces(const piece_set *all) {
    const face_index index = {NEW(int, all->count + 2), NEW(int, 2 * (int64_t)all->face_count)};
    for (int i = 0; i < 2 * all->face_count; i++) {
        const int own = all->faces[i / 2].pieces[i % 2];
        index.first[own >= 0 ? own + 2 : 0] += own >= 0;
    }
    for (int i = 2; i < all->count + 2; i++) {
        index.first[i] += index.first[i - 1];
    }
    for (int i = 0; i < 2 * all->face_count; i++) {
        const int own = all->faces[i / 2].pieces[i % 2];
        if (own >= 0) {
            index.faces[index.first[own + 1]++] = i;
        }
    }
    return index;
}

void face_index_free(face_index *index) {
    free(index->first);
    free(index->faces);
}

void face_shift(const piece_set *all, const piece_face *face, int side, int shift[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        shift[axis] = (side ? -1 : 1) * (all->pieces[face->pieces[0]].offset[axis] + face->step[axis] -
                                         all->pieces[face->pieces[1]].offset[axis]);
    }
}
