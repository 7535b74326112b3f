#include "numerics/mesh/halo.h"

#include "foundation/base/communicator.h"

/* Bit c of `faces` asks for the nodes that lie on the tile's face across every axis in the mask c. */
typedef struct {
    int tile;
    unsigned faces;
} parcel;

typedef struct {
    parcel *parcels;
    int count;
    text bytes; /* The halo's nodes point into a received message. */
} route;

enum { OUT, IN };

struct halo {
    route (*routes)[2][2]; /* by rank, set and direction */
    bool fresh[2];
};

static void add_parcel(route *path, int tile_index, unsigned faces) {
    for (int i = path->count - 1; i >= 0; i--) {
        if (path->parcels[i].tile == tile_index) {
            path->parcels[i].faces |= faces;
            return;
        }
    }
    *APPEND(path->parcels, path->count) = (parcel){tile_index, faces};
}

static unsigned faces_between(const mesh *mesh, int one, int other) {
    int first[AXES], second[AXES], axes = 0;
    mesh_tile_position(mesh, one, first);
    mesh_tile_position(mesh, other, second);
    for (int axis = 0; axis < AXES; axis++) {
        axes |= (first[axis] != second[axis]) << axis;
    }
    return 1U << axes;
}

/* Both ends of a route go through the tiles in the same order. True if this rank's tile needs the halo. */
static bool route_tile(halo *halo, const mesh *mesh, int tile_index) {
    const int owner = mesh->tiles[tile_index].owner, self = comm_rank();
    bool needs_halo = false;
    for (int set = PRIMAL; set <= DUAL && comm_size() > 1; set++) {
        int suppliers[8];
        for (int i = mesh_suppliers(mesh, tile_index, !set, suppliers) - 1; i >= 0; i--) {
            const int supplier = mesh->tiles[suppliers[i]].owner;
            if (supplier != owner && (owner == self || supplier == self)) {
                route *path = owner == self ? &halo->routes[supplier][set][IN] : &halo->routes[owner][set][OUT];
                add_parcel(path, suppliers[i], faces_between(mesh, tile_index, suppliers[i]));
                needs_halo = true;
            }
        }
    }
    return needs_halo && owner == self;
}

void halo_free(halo *halo) {
    for (int i = 0; halo != NULL && i < 4 * comm_size(); i++) {
        route *path = &halo->routes[i / 4][i / 2 % 2][i % 2];
        free(path->parcels);
        free(path->bytes.data);
    }
    free(halo ? halo->routes : NULL);
    free(halo);
}

static tile_list list_foreign_tiles(const halo *halo, const mesh *mesh) {
    tile_list foreign = {0};
    bool *listed = NEW(bool, mesh->tile_count);
    for (int i = 0; i < 2 * comm_size(); i++) {
        const route *path = &halo->routes[i / 2][i % 2][IN];
        for (const parcel *wanted = path->parcels; wanted < path->parcels + path->count; wanted++) {
            if (!listed[wanted->tile]) {
                listed[wanted->tile] = true;
                *APPEND(foreign.tiles, foreign.count) = wanted->tile;
            }
        }
    }
    free(listed);
    return foreign;
}

halo *halo_new(const mesh *mesh, tile_list *own, tile_list *foreign) {
    halo *made = NEW(halo, 1);
    made->routes = allocate(comm_size(), sizeof *made->routes);
    tile_list outer = *own = (tile_list){0};
    for (int t = 0; t < mesh->tile_count; t++) {
        if (route_tile(made, mesh, t)) {
            *APPEND(outer.tiles, outer.count) = t;
        } else if (mesh->tiles[t].owner == comm_rank()) {
            *APPEND(own->tiles, own->count) = t;
        }
    }
    own->inner_count = own->count;
    for (int i = 0; i < outer.count; i++) {
        *APPEND(own->tiles, own->count) = outer.tiles[i];
    }
    free(outer.tiles);
    *foreign = list_foreign_tiles(made, mesh);
    return made;
}

/* Primal nodes are needed from the tile above, and dual ones from the tile below. */
static int needed_nodes(const mesh *mesh, parcel wanted, int set, uint16_t *indices) {
    const block nodes = mesh_block(mesh, wanted.tile, set);
    int count = 0;
    for (int i = 0; i < nodes.volume; i++) {
        int on = 0;
        for (int axis = 0, rest = i; axis < AXES; rest /= nodes.count[axis++]) {
            on |= (rest % nodes.count[axis] == (set == PRIMAL ? 0 : nodes.count[axis] - 1)) << axis;
        }
        bool needed = false;
        for (int axes = 1; axes < 8; axes++) {
            needed |= (wanted.faces >> axes & 1) && (axes & ~on) == 0;
        }
        indices[count] = (uint16_t)i;
        count += needed;
    }
    return count;
}

static int64_t padded(int count) {
    return ((int64_t)count + 7) / 8 * 8;
}

/* A parcel is its nodes' orders, padded to whole doubles, and then the coefficients in use. */
static void pack(const mesh *mesh, parcel wanted, int set, text *bytes) {
    const patch *from = &mesh->tiles[wanted.tile].patches[set];
    uint16_t indices[LARGEST_TILE];
    int8_t orders[LARGEST_TILE] = {0};
    const int count = needed_nodes(mesh, wanted, set, indices);
    for (int i = 0; i < count; i++) {
        orders[i] = from->nodes[indices[i]].order;
    }
    text_add_bytes(bytes, orders, padded(count));
    for (int i = 0; i < count; i++) {
        const node held = from->nodes[indices[i]];
        if (held.order != QUIET) {
            text_add_bytes(bytes, from->data + held.offset,
                           record_size(mesh, held.class_id, held.order) * (int64_t)sizeof(double));
        }
    }
}

static char *unpack(const mesh *mesh, parcel wanted, int set, char *bytes) {
    patch *to = &mesh->tiles[wanted.tile].patches[set];
    uint16_t indices[LARGEST_TILE];
    const int count = needed_nodes(mesh, wanted, set, indices);
    to->data = (void *)(bytes + padded(count));
    to->used = 0;
    for (int i = 0; i < count; i++) {
        node *held = &to->nodes[indices[i]];
        held->order = (int8_t)bytes[i];
        held->offset = (uint32_t)to->used;
        to->used += record_size(mesh, held->class_id, held->order);
    }
    return (char *)(to->data + to->used);
}

void halo_send(halo *halo, const mesh *mesh, int set, int threads) {
    if (halo->fresh[set] || comm_size() == 1) {
        return;
    }
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int peer = 0; peer < comm_size(); peer++) {
        route *path = &halo->routes[peer][set][OUT];
        path->bytes.length = 0;
        for (int i = 0; i < path->count; i++) {
            pack(mesh, path->parcels[i], set, &path->bytes);
        }
    }
    for (int i = 0; i < 2 * comm_size(); i++) {
        const int peer = i % comm_size(), direction = i < comm_size() ? OUT : IN;
        route *path = &halo->routes[peer][set][direction];
        if (path->count > 0 && direction == OUT) {
            comm_send(&path->bytes, peer);
        } else if (path->count > 0) {
            comm_receive(&path->bytes, peer);
        }
    }
}

void halo_receive(halo *halo, mesh *mesh, int set) {
    if (halo->fresh[set]) {
        return;
    }
    comm_wait();
    for (int peer = 0; peer < comm_size(); peer++) {
        const route *path = &halo->routes[peer][set][IN];
        char *next = path->bytes.data;
        for (int i = 0; i < path->count; i++) {
            next = unpack(mesh, path->parcels[i], set, next);
        }
    }
    halo->fresh[set] = true;
}

void halo_expire(halo *halo, int set) {
    halo->fresh[set] = false;
}
