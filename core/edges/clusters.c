#include "edges/clusters.h"

/* A search in breadth. The queue becomes the new order. */
typedef struct {
    const piece_set *all;
    const grouping *merged;
    face_index index;
    int *queue, queued;
    int *numbers; /* by group: 1 more than its place in the queue, or 0 */
} search;

static void enqueue(search *work, int group) {
    if (work->numbers[group] == 0) {
        work->queue[work->queued++] = group;
        work->numbers[group] = work->queued;
    }
}

static void enqueue_neighbours(search *work, int group) {
    for (int own = work->merged->groups[group].first_piece; own >= 0; own = work->merged->next_piece[own]) {
        for (int i = work->index.first[own]; i < work->index.first[own + 1]; i++) {
            const int beyond = work->all->faces[work->index.faces[i] / 2].pieces[!(work->index.faces[i] % 2)];
            if (beyond >= 0 && work->all->pieces[beyond].element != IN_CONDUCTOR) {
                enqueue(work, work->all->pieces[beyond].element);
            }
        }
    }
}

static cluster search_from(search *work, int group) {
    cluster found = {.first = work->queued};
    enqueue(work, group);
    for (int done = found.first; done < work->queued;) {
        *APPEND(found.front_starts, found.fronts) = done;
        for (const int end = work->queued; done < end; done++) {
            enqueue_neighbours(work, work->queue[done]);
        }
    }
    *APPEND(found.front_starts, found.fronts) = found.end = work->queued;
    found.fronts--;
    return found;
}

void find_clusters(band *edges, grouping *merged) {
    piece_set *all = &edges->pieces;
    search work = {all, merged, index_faces(all), NEW(int, merged->count), 0, NEW(int, merged->count)};
    for (int group = 0; group < merged->count; group++) {
        if (work.numbers[group] == 0) {
            const cluster found = search_from(&work, group);
            *APPEND(edges->clusters, edges->cluster_count) = found;
        }
    }
    piece_group *sorted = NEW(piece_group, merged->count);
    for (int i = 0; i < merged->count; i++) {
        sorted[i] = merged->groups[work.queue[i]];
    }
    for (int i = 0; i < all->count; i++) {
        const int group = all->pieces[i].element;
        all->pieces[i].element = group == IN_CONDUCTOR ? group : work.numbers[group] - 1;
    }
    free(merged->groups);
    merged->groups = sorted;
    face_index_free(&work.index);
    free(work.queue);
    free(work.numbers);
}
