#include "physics/problem/polarization.h"

#include <stddef.h>

bool field_is_along_z(const problem *p) {
    bool along = p->dimensions == 2 && p->slowness[2] == 0 && p->bloch[2] == 0;
    for (int axis = 0; axis < 2; axis++) {
        const field *across = &p->fields[FIRST_E + axis], *partner = &p->fields[FIRST_H + 2];
        along &= across->initial == NO_TERM && across->forcing == NO_TERM && partner->initial == NO_TERM &&
                 partner->forcing == NO_TERM;
    }
    for (const source *wave = p->sources; wave != NULL && wave < p->sources + p->source_count; wave++) {
        along &= wave->lights_box ? wave->field[0] == 0 && wave->field[1] == 0
                                  : wave->polarization == 2 && wave->angle == 0 && wave->ellipticity == 0;
    }
    return along;
}
