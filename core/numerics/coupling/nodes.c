/* The element's owner finds a node's coefficients, and the owner of the node's tile stores them. */
#include "numerics/coupling/nodes.h"

#include "foundation/base/communicator.h"
#include "foundation/base/courier.h"
#include "numerics/elements/review.h"
#include "numerics/mesh/sharing.h"

typedef struct {
    int tile, place, element;
    matrix taylor; /* from the element's modes, if this rank holds it */
    int64_t at;    /* among the results: whether the node is awake, and then a row for each of the element's slots */
} served_node;

struct node_giver {
    const zone *dg;
    subdomain *part;
    const class_table *table;
    const scheme *scheme;
    const field_scales *scales;
    served_node *nodes; /* by tile */
    int *tile_starts, length;
    int arrangement; /* of the tiles, for which these were made: */
    double *results;
    courier post;
};

static int by_place(const void *a, const void *b) {
    const served_node *first = a, *second = b;
    return first->tile != second->tile ? first->tile - second->tile : first->place - second->place;
}

/* The Taylor coefficients of degree 7 are so large that they come back stronger through the face, if a wave crosses
 * about a seventh of a cell in a step. Near a pole, some wave always does. Only 1-D has that degree beside a node. */
static int modes_given(const node_giver *giver, const element *one) {
    const double crossed = giver->scheme->cfl * sqrt(giver->scheme->permittivity / one->permittivity);
    return one->held->modes.up_to[MIN(one->degree, crossed > 0.2 && one->physics->local->frequency == 0 ? 7 : 6)];
}

node_giver *node_giver_new(zone *dg, subdomain *part, const class_table *table, const scheme *scheme,
                           const field_scales *scales) {
    node_giver *giver = NEW(node_giver, 1);
    *giver = (node_giver){dg,
                          part,
                          table,
                          scheme,
                          scales,
                          NEW(served_node, dg->node_count),
                          NEW(int, part->mesh.tile_count + 1),
                          whole_power_of(dg->node_order + 1, part->mesh.dimensions),
                          .arrangement = -1};
#pragma omp parallel for schedule(dynamic, 32) num_threads(part->pool.threads)
    for (int i = 0; i < dg->node_count; i++) {
        served_node *node = &giver->nodes[i];
        const held_element *held = dg->elements[node->element = dg->nodes[i].element].held;
        mesh_find_node(&part->mesh, DUAL, dg->nodes[i].index, &node->tile, &node->place);
        if (held != NULL) {
            node->taylor = matrix_keep(
                &dg->lasting, modes_taylor(&dg->kernels->dense, &held->modes, dg->nodes[i].at, dg->node_order));
        }
    }
    qsort(giver->nodes, (size_t)dg->node_count, sizeof *giver->nodes, by_place);
    for (int t = 0, next = 0; t <= part->mesh.tile_count; t++) {
        while (next < dg->node_count && giver->nodes[next].tile < t) {
            next++;
        }
        giver->tile_starts[t] = next;
    }
    return giver;
}

void node_giver_free(node_giver *giver) {
    if (giver != NULL) {
        courier_clear(&giver->post);
        free(giver->nodes);
        free(giver->tile_starts);
        free(giver->results);
        free(giver);
    }
}

static void follow_tiles(node_giver *giver) {
    const zone *dg = giver->dg;
    int64_t size = 0;
    courier_clear(&giver->post);
    for (served_node *node = giver->nodes; node < giver->nodes + dg->node_count; node++) {
        const int from = owner_of_element(dg, node->element), to = giver->part->mesh.tiles[node->tile].owner;
        const int64_t length = 1 + (int64_t)dg->elements[node->element].physics->local->count * padded(giver->length);
        node->at = size;
        size += from == comm_rank() || to == comm_rank() ? length : 0;
        courier_add(&giver->post, from, to,
                    (parcel){0, node->at * (int64_t)sizeof(double), length * (int64_t)sizeof(double)});
    }
    free(giver->results);
    giver->results = NEW(double, size);
    giver->arrangement = giver->part->arrangement;
}

static void expand_node(const node_giver *giver, const served_node *node) {
    enum { AT_ONCE = 4 };
    const element *one = &giver->dg->elements[node->element];
    const cell_class *local = one->physics->local;
    const matrix taylor = matrix_rows(&node->taylor, 0, modes_given(giver, one));
    double *const result = giver->results + node->at, modes[AT_ONCE][MOST_MODES], *out[AT_ONCE];
    const double *in[AT_ONCE];
    bool awake = giver->scheme->budget == 0;
    for (int slot = 0, count = 0; slot < local->count; slot++) {
        element_modes(giver->dg, one, DUAL, slot, modes[count]);
        awake = awake || !(size_of_modes(giver->dg, node->element, modes[count]) *
                               giver->scales->weights[local->variable[slot]] <=
                           giver->scheme->budget);
        in[count] = modes[count];
        out[count++] = result + 1 + (ptrdiff_t)slot * taylor.stride;
        if (count == AT_ONCE || slot + 1 == local->count) {
            giver->dg->kernels->dense.multiply(&taylor, count, in, out, false);
            count = 0;
        }
    }
    result[0] = awake;
}

static void expand_nodes(int64_t first, int64_t end, void *context) {
    const node_giver *giver = context;
    for (const served_node *node = giver->nodes + first; node < giver->nodes + end; node++) {
        if (node->taylor.entries != NULL) {
            expand_node(giver, node);
        }
    }
}

/* The node gets the highest order that the zone allows; its cells take the least of their corners'. */
static void store_node(const node_giver *giver, const served_node *served, patch *home) {
    node *centre = &home->nodes[served->place];
    const cell_class *local = giver->table->classes[centre->class_id],
                     *given = giver->dg->elements[served->element].physics->local;
    patch_reserve(home, home->used + (int64_t)local->count * giver->length);
    centre->offset = (uint32_t)home->used;
    centre->order = (int8_t)giver->dg->node_order;
    for (int v = 0; v < local->count; v++, home->used += giver->length) {
        const int64_t slot = given->slot[local->variable[v]];
        if (slot == ABSENT) {
            CLEAR(home->data + home->used, giver->length);
        } else {
            COPY(home->data + home->used, giver->results + served->at + 1 + slot * padded(giver->length),
                 giver->length);
        }
    }
}

static void store_nodes(worker *worker, int tile_index, void *context) {
    (void)worker;
    const node_giver *giver = context;
    for (int i = giver->tile_starts[tile_index]; i < giver->tile_starts[tile_index + 1]; i++) {
        if (giver->results[giver->nodes[i].at] != 0) {
            store_node(giver, &giver->nodes[i], &giver->part->mesh.tiles[tile_index].patches[DUAL]);
        }
    }
}

void give_nodes(node_giver *giver) {
    if (giver->arrangement != giver->part->arrangement) {
        follow_tiles(giver);
    }
    share_loop(&giver->part->pool, giver->dg->node_count, 32, expand_nodes, giver);
    courier_deliver(&giver->post, (void *[]){giver->results});
    thread_pool_run(&giver->part->pool, store_nodes, giver);
}
