/* A stack of films along an axis, each with its own material. Groups of them may be repeated. */
#include <math.h>

#include "input/shapes/primitives.h"

enum { MOST_FILMS = 1000 };

typedef struct {
    body_list *list;
    int axis, repeats;
    double reached;
} stack;

static void add_film(reader *r, item *entry, stack *pile) {
    read_map(r, entry, KEYS("thickness", "material"));
    item *value = require(r, entry, "thickness"), *material = require(r, entry, "material");
    const double thickness = read_number(r, value, LENGTH, MAYBE_INFINITE, 0), start = pile->reached;
    const extent *box = &r->p->axes[pile->axis];
    if (thickness < 0 || isinf(start)) {
        refuse(r, value ? value : entry,
               thickness < 0 ? "thickness must not be negative" : "no layer can follow one that is endless");
        return;
    }
    pile->reached += thickness;
    if (material != NULL && thickness > 0 && start < box->high && pile->reached > box->low) {
        body film = endless_body();
        cut_to_slab(r->p, &film, pile->axis, start, pile->reached, pile->list->profile);
        film.material = material;
        *APPEND(pile->list->bodies, pile->list->count) = film;
    } else if (material != NULL && thickness > 0 && r->box_known) {
        refuse(r, entry, "this layer, from %s, lies outside the box along %c", problem_amount(r->p, start, LENGTH).text,
               'x' + pile->axis);
    }
}

static void add_layers(reader *r, item *value, stack *pile) {
    item *layers = read_list(r, value);
    const int errors = r->messages->errors;
    if (layers != NULL && layers->count == 0) {
        refuse(r, layers, "the list of layers is empty");
    }
    for (int i = 0; layers != NULL && i < layers->count && r->messages->errors == errors; i++) {
        layers->children[i]->key = "this layer";
        item *entry = read_map(r, layers->children[i], NULL);
        if (item_get(entry, "repeat") != NULL || item_get(entry, "layers") != NULL) {
            read_map(r, entry, KEYS("repeat", "layers"));
            const int64_t times = read_integer(r, require(r, entry, "repeat"), 0, MOST_FILMS, 1);
            for (int64_t k = 0; k < times && r->messages->errors == errors && pile->repeats++ <= 2 * MOST_FILMS; k++) {
                add_layers(r, require(r, entry, "layers"), pile);
            }
        } else if (entry != NULL) {
            add_film(r, entry, pile);
        }
        if (pile->list->count > MOST_FILMS || pile->repeats > 2 * MOST_FILMS) {
            refuse(r, value, "a stack may have %d layers", MOST_FILMS);
        }
    }
}

static void read_layers(reader *r, item *entry, body_list *list) {
    read_map(r, entry, KEYS("shape", "width", "start", "axis", "layers"));
    item *axis = item_get(entry, "axis");
    stack pile = {list, read_choice(r, axis, KEYS("x", "y", "z"), 0), 0,
                  read_number(r, require(r, entry, "start"), LENGTH, ANY_FINITE, 0)};
    if (pile.axis >= r->p->dimensions) {
        refuse(r, axis, "the layers are stacked along one of the box's axes, and it has no %c", 'x' + pile.axis);
    } else {
        add_layers(r, require(r, entry, "layers"), &pile);
    }
}

const shape_kind LAYERS_SHAPE = {"layers", read_layers};
