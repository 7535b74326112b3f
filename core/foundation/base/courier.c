#include "foundation/base/courier.h"

#include "foundation/base/communicator.h"
#include "foundation/base/memory.h"

enum { OUTWARD, INWARD, DIRECTIONS };

typedef struct route {
    parcel *parcels[DIRECTIONS];
    int counts[DIRECTIONS];
    text messages[DIRECTIONS];
} route;

void courier_add(courier *post, int from, int to, parcel block) {
    if (from == to || (from != comm_rank() && to != comm_rank())) {
        return;
    }
    post->routes = post->routes != NULL ? post->routes : NEW(route, comm_size());
    const int way = from == comm_rank() ? OUTWARD : INWARD;
    route *with = &post->routes[way == OUTWARD ? to : from];
    *APPEND(with->parcels[way], with->counts[way]) = block;
}

static char *start_of(const parcel *block, void *const *areas) {
    return (char *)areas[block->area] + block->offset;
}

static void send_parcels(route *with, int rank, void *const *areas) {
    with->messages[OUTWARD].length = 0;
    for (int i = 0; i < with->counts[OUTWARD]; i++) {
        const parcel *block = &with->parcels[OUTWARD][i];
        text_add_bytes(&with->messages[OUTWARD], start_of(block, areas), block->bytes);
    }
    if (with->counts[OUTWARD] > 0) {
        comm_send(&with->messages[OUTWARD], rank);
    }
}

static void unpack_parcels(const route *with, void *const *areas) {
    const char *next = with->messages[INWARD].data;
    for (int i = 0; i < with->counts[INWARD]; i++) {
        const parcel *block = &with->parcels[INWARD][i];
        memcpy(start_of(block, areas), next, (size_t)block->bytes);
        next += block->bytes;
    }
}

void courier_deliver(const courier *post, void *const *areas) {
    if (post->routes == NULL) {
        return;
    }
    for (int rank = 0; rank < comm_size(); rank++) {
        send_parcels(&post->routes[rank], rank, areas);
    }
    for (int rank = 0; rank < comm_size(); rank++) {
        if (post->routes[rank].counts[INWARD] > 0) {
            comm_receive(&post->routes[rank].messages[INWARD], rank);
        }
    }
    comm_wait();
    for (int rank = 0; rank < comm_size(); rank++) {
        unpack_parcels(&post->routes[rank], areas);
    }
}

void courier_clear(courier *post) {
    for (int i = 0; post->routes != NULL && i < comm_size() * DIRECTIONS; i++) {
        free(post->routes[i / DIRECTIONS].parcels[i % DIRECTIONS]);
        free(post->routes[i / DIRECTIONS].messages[i % DIRECTIONS].data);
    }
    free(post->routes);
    post->routes = NULL;
}
