#include "numerics/mesh/extreme.h"

#include "foundation/base/communicator.h"

/* Ties go to the lowest position, so that the place named does not depend on the threads. */
void extreme_offer(extreme *most, double value, const double position[AXES]) {
    int axis = AXES - 1;
    while (axis > 0 && position[axis] == most->position[axis]) {
        axis--;
    }
    if (value > most->value || (value == most->value && position[axis] < most->position[axis])) {
        most->value = value;
        COPY(most->position, position, AXES);
    }
}

void extreme_offer_cell(extreme *most, double value, const tile_view *view, int cell) {
    if (value >= most->value) {
        double position[AXES];
        view_position(view, cell, position);
        extreme_offer(most, value, position);
    }
}

extreme extreme_over_ranks(extreme own) {
    extreme *all = NEW(extreme, comm_size()), most = NO_EXTREME;
    all[comm_rank()] = own;
    comm_sum(&all[0].value, (int64_t)comm_size() * (1 + AXES));
    for (int i = 0; i < comm_size(); i++) {
        extreme_offer(&most, all[i].value, all[i].position);
    }
    free(all);
    return most;
}
