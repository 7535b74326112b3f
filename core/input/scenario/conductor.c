#include "input/scenario/conductor.h"

#include <math.h>

#include "input/scenario/material.h"
#include "physics/medium/response.h"
#include "physics/problem/conductors.h"

int conductor_medium(reader *r, const item *material) {
    problem *p = r->p;
    if (material->count > 1) {
        refuse(r, material, "'pec' is a perfect conductor, and has no parameters");
    }
    if (conductor_index(p) == p->medium_count) {
        p->media[p->medium_count++] = (medium){.is_conductor = true, .where = material->where};
    }
    return conductor_index(p);
}

/* The largest of the other media's permittivities for the fastest signals, or 0. */
static double slowest_permittivity(const problem *p) {
    double centre[AXES + 1] = {[TIME_AXIS] = p->time.start}, largest = 0;
    for (int axis = 0; axis < MIN(p->dimensions, AXES); axis++) {
        centre[axis] = (p->axes[axis].low + p->axes[axis].high) / 2;
    }
    for (const medium *filling = p->media; filling < p->media + p->medium_count; filling++) {
        if (!filling->is_conductor) {
            response linear = response_at(p->g, &filling->law, centre);
            const double own = response_least_permittivity(&linear);
            largest = isfinite(own) ? fmax(largest, own) : largest;
            response_free(&linear);
        }
    }
    return largest;
}

/* The conductor gets the law of a dielectric that is as slow as the slowest other medium. So it sets neither the step,
 * nor the absorbing layers, nor a critical angle, and what looks through all the laws need not know of it. */
void complete_conductor(reader *r) {
    problem *p = r->p;
    medium *conductor = &p->media[conductor_index(p)];
    if (conductor == p->media + p->medium_count) {
        return;
    }
    const int count = p->medium_count;
    if (count == 1 && r->messages->errors == 0) {
        report_add(r->messages, ERROR, conductor->where,
                   "a perfect conductor fills the whole box, so there can be no field; add a region of another medium");
    }
    const double slowest = r->messages->errors == 0 ? slowest_permittivity(p) : 0;
    item *dielectric = item_new(r->document, ITEM_MAP, conductor->where);
    item_put(r->document, dielectric, "n",
             item_text(r->document, conductor->where, string_format("%.17g", slowest > 0 ? sqrt(slowest) : 1)));
    read_material(r, dielectric);
    if (p->medium_count > count) {
        conductor->law = p->media[--p->medium_count].law;
    }
}
