#include "numerics/geometry/merging.h"

#include <math.h>

#include "physics/problem/conductors.h"

/* Surface over volume, beyond that of a box of the group's scale, and in that scale. A slab of 0.4 of it has 3. */
static const double TOO_STIFF = 3, DESPERATE = 20, SPECK = 2000;
static const double LONGEST = 1.9; /* in that scale too */

typedef struct {
    const zone_cells *cells;
    piece_set *all;
    const int *absorbers;
    int dimensions;
    face_index index;
    grouping merged;
} merger;

/* Another group, where it lies, and the face shared with it. */
typedef struct {
    int group, shift[AXES];
    double shared;
} partner;

static double stiffness(const merger *work, const piece_group *group) {
    double of_box = 0;
    for (int axis = 0; axis < MIN(work->dimensions, AXES); axis++) {
        of_box += 2 / group->scale[axis];
    }
    return (group->area / group->volume - of_box) * least_scale(group);
}

static piece_group joined(const merger *work, const piece_group *own, const partner *with) {
    piece_group both = work->merged.groups[with->group];
    both.volume += own->volume;
    both.area += own->area - 2 * with->shared;
    for (int axis = 0; axis < AXES; axis++) {
        both.low[axis] = fmin(both.low[axis], own->low[axis] - with->shift[axis]);
        both.high[axis] = fmax(both.high[axis], own->high[axis] - with->shift[axis]);
        both.scale[axis] = fmin(both.scale[axis], own->scale[axis]);
    }
    return both;
}

static void add_partner(partner **partners, int *count, partner met) {
    for (int i = 0; i < *count; i++) {
        if ((*partners)[i].group == met.group && memcmp((*partners)[i].shift, met.shift, sizeof met.shift) == 0) {
            (*partners)[i].shared += met.shared;
            return;
        }
    }
    *APPEND(*partners, *count) = met;
}

static partner *list_partners(const merger *work, int group, int *count) {
    const piece_set *all = work->all;
    const bool speck = stiffness(work, &work->merged.groups[group]) > SPECK;
    partner *partners = NULL;
    for (int own = work->merged.groups[group].first_piece; own >= 0; own = work->merged.next_piece[own]) {
        for (int i = work->index.first[own]; i < work->index.first[own + 1]; i++) {
            const piece_face *face = &all->faces[work->index.faces[i] / 2];
            const int side = work->index.faces[i] % 2, other = face->pieces[!side];
            if (other >= 0 && all->pieces[other].element != group &&
                all->pieces[other].label == all->pieces[own].label &&
                (speck || work->absorbers[all->pieces[other].cell] == work->absorbers[all->pieces[own].cell])) {
                partner met = {.group = all->pieces[other].element, .shared = face->area};
                face_shift(all, face, side, met.shift);
                add_partner(&partners, count, met);
            }
        }
    }
    return partners;
}

/* The most shared face wins, but less so if the result is long; 0 rules a partner out. */
static double merit(const merger *work, const piece_group *own, const partner *with) {
    const piece_group both = joined(work, own, with);
    double longest = 1;
    for (int axis = 0; axis < work->dimensions; axis++) {
        longest = fmax(longest, (both.high[axis] - both.low[axis]) / both.scale[axis]);
    }
    const double before = own->area / own->volume, after = both.area / both.volume;
    const bool allowed =
        after < 0.85 * before && (longest <= LONGEST || (stiffness(work, own) > DESPERATE && after < 0.5 * before));
    return allowed ? with->shared / (after * longest * longest) : 0;
}

/* Two pieces of a subcell that also holds a conductor lie around its corner, where the field is singular, or on the two
 * faces of a sheet, where it differs. One polynomial would follow neither. */
static bool would_wrap_conductor(const merger *work, int group, int other) {
    const piece *pieces = work->all->pieces;
    const int *next = work->merged.next_piece;
    bool wraps = false;
    for (int a = work->merged.groups[group].first_piece; a >= 0; a = next[a]) {
        for (int b = work->merged.groups[other].first_piece; b >= 0 && pieces[a].beside_conductor; b = next[b]) {
            wraps |= pieces[a].cell == pieces[b].cell && pieces[a].box == pieces[b].box;
        }
    }
    return wraps;
}

static bool merge_with_best(merger *work, int group) {
    piece_group *own = &work->merged.groups[group];
    int count = 0;
    partner *partners = list_partners(work, group, &count), best = {0};
    double most = 0;
    for (int i = 0; i < count; i++) {
        const bool barred = stiffness(work, own) <= DESPERATE && would_wrap_conductor(work, group, partners[i].group);
        const double worth = barred ? 0 : merit(work, own, &partners[i]);
        best = worth > most * (1 + 1e-9) ? partners[i] : best;
        most = fmax(most, worth);
    }
    free(partners);
    if (most == 0) {
        return false;
    }
    piece_group *host = &work->merged.groups[best.group];
    *host = joined(work, own, &best);
    while (own->first_piece >= 0) {
        const int moved = own->first_piece;
        own->first_piece = work->merged.next_piece[moved];
        work->merged.next_piece[moved] = host->first_piece;
        host->first_piece = moved;
        work->all->pieces[moved].element = best.group;
        for (int axis = 0; axis < AXES; axis++) {
            work->all->pieces[moved].offset[axis] -= best.shift[axis];
        }
    }
    return true;
}

/* A Gauss rule stops short of a piece's ends, so its faces' points mark those. */
static piece_group group_of(const merger *work, int own) {
    const piece *part = &work->all->pieces[own];
    piece_group group = {own, own, part->volume, .area = part->area};
    COPY(group.scale, subcell_of(work->cells, part)->scale, AXES);
    COPY(group.low, part->inside, AXES);
    COPY(group.high, part->inside, AXES);
    for (int i = work->index.first[own]; i < work->index.first[own + 1]; i++) {
        const piece_face *face = &work->all->faces[work->index.faces[i] / 2];
        for (int axis = 0; axis < AXES; axis++) {
            const int shift = work->index.faces[i] % 2 * face->step[axis];
            group.low[axis] = fmin(group.low[axis], face->span[axis].low - shift);
            group.high[axis] = fmax(group.high[axis], face->span[axis].high - shift);
        }
    }
    return group;
}

typedef struct {
    double stiffness;
    int group;
} candidate;

static int stiffest_first(const void *a, const void *b) {
    const candidate *first = a, *second = b;
    return first->stiffness != second->stiffness ? (first->stiffness < second->stiffness ? 1 : -1)
                                                 : first->group - second->group;
}

static bool merge_round(merger *work) {
    candidate *candidates = NEW(candidate, work->all->count);
    int count = 0;
    for (int i = 0; i < work->all->count; i++) {
        candidates[count] = (candidate){stiffness(work, &work->merged.groups[i]), i};
        count += work->merged.groups[i].first_piece >= 0 && candidates[count].stiffness > TOO_STIFF;
    }
    qsort(candidates, (size_t)count, sizeof *candidates, stiffest_first);
    bool changed = false;
    for (int i = 0; i < count; i++) {
        changed |= stiffness(work, &work->merged.groups[candidates[i].group]) > TOO_STIFF &&
                   merge_with_best(work, candidates[i].group);
    }
    free(candidates);
    return changed;
}

grouping merge_pieces(const zone_cells *cells, piece_set *all, const int *absorbers) {
    merger work = {cells,
                   all,
                   absorbers,
                   cells->mesh->dimensions,
                   index_faces(all),
                   {NEW(piece_group, all->count), NEW(int, all->count), 0}};
    grouping *merged = &work.merged;
    for (int i = 0; i < all->count; i++) {
        all->pieces[i].element = i;
        merged->groups[i] = group_of(&work, i);
        merged->next_piece[i] = -1;
    }
    while (merge_round(&work)) {
    }
    for (int i = 0; i < all->count; i++) {
        for (int own = merged->groups[i].first_piece; own >= 0; own = merged->next_piece[own]) {
            all->pieces[own].element = merged->count;
        }
        merged->groups[merged->count] = merged->groups[i];
        merged->count += merged->groups[i].first_piece >= 0;
    }
    face_index_free(&work.index);
    return work.merged;
}

void drop_conductors(const problem *problem, piece_set *all, grouping *merged) {
    int kept = 0;
    for (int i = 0; i < merged->count; i++) {
        const piece_group group = merged->groups[i];
        const bool conducts = medium_of_label(problem, all->pieces[group.anchor].label)->is_conductor;
        for (int own = group.first_piece; own >= 0; own = merged->next_piece[own]) {
            all->pieces[own].element = conducts ? IN_CONDUCTOR : kept;
        }
        merged->groups[kept] = group;
        kept += !conducts;
    }
    merged->count = kept;
}

void grouping_free(grouping *merged) {
    free(merged->groups);
    free(merged->next_piece);
}
