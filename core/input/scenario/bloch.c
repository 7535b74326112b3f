#include "input/scenario/bloch.h"

#include <math.h>

#include "input/reading/values.h"
#include "physics/medium/linearity.h"

enum { MOST_COMPLEX_VARIABLES = MOST_VARIABLES / 2 - 6 * AXES };

void read_wave_vector(reader *r, item *domain, unsigned bloch_axes) {
    item *value = bloch_axes != 0 ? require(r, domain, "wave_vector") : item_get(domain, "wave_vector");
    item *list = as_list(r, value);
    if (list == NULL) {
        return;
    }
    if (list->count < r->p->dimensions || list->count > AXES) {
        refuse(r, value, "wave_vector has a value for each axis of the box, and may have more for the absent ones");
        return;
    }
    for (int axis = 0; axis < list->count; axis++) {
        const double k =
            read_number(r, list->children[axis], dimension_times(DIMENSIONLESS, LENGTH, -1), ANY_FINITE, 0);
        if (k != 0 && axis < r->p->dimensions && !(bloch_axes >> axis & 1)) {
            refuse(r, list->children[axis], "a wave vector along %c needs the boundary 'bloch' there", 'x' + axis);
        }
        r->p->bloch[axis] = k;
        r->p->complex_fields |= k != 0;
    }
}

/* The run itself has the angle at one frequency only. */
static void check_series_monitors(reader *r) {
    const double carrier = r->p->sources->omega;
    for (const monitor *reader = r->p->monitors; reader < r->p->monitors + r->p->monitor_count; reader++) {
        for (int i = 0; i < reader->omega_count && !reader->runs_of_its_own; i++) {
            if (fabs(reader->omega[i] - carrier) > 1e-6 * carrier) {
                report_add(r->messages, ERROR, reader->where,
                           "at this incidence each frequency takes a run of its own, which only a monitor of type "
                           "'transmission' can make; give the source and '%s' one and the same frequency, and sweep it",
                           reader->name);
            }
        }
    }
}

void check_bloch_run(reader *r) {
    const problem *p = r->p;
    if (!p->complex_fields || r->messages->errors > 0) {
        return;
    }
    if (r->next_variable > MOST_COMPLEX_VARIABLES) {
        report_add(r->messages, ERROR, p->domain_place, "a Bloch run may have %d variables, and these media have %d",
                   MOST_COMPLEX_VARIABLES, r->next_variable);
    }
    if (p->bloch_series) {
        check_series_monitors(r);
        return;
    }
    for (const medium *filling = p->media; filling < p->media + p->medium_count; filling++) {
        if (!law_is_linear(p->g, &filling->law)) {
            report_add(r->messages, ERROR, filling->where,
                       "a wave vector needs linear media that do not change, since harmonics would have other ones; "
                       "remove this law's nonlinear terms, or use a plane wave with an 'incidence'");
        }
    }
}
