#include "physics/problem/grazing.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "physics/medium/linearity.h"
#include "physics/problem/scenery.h"

static bool is_open(const extent *span) {
    return span->side[0] == ABSORBING || span->side[1] == ABSORBING;
}

double diffraction_period(const problem *p, int axis) {
    const extent *span = &p->axes[axis];
    return axis >= p->dimensions || is_open(span) ? INFINITY
                                                  : (span->side[0] == PERIODIC ? 1 : 2) * (span->high - span->low);
}

static bool is_flat_layer(const problem *p, const region *part, int normal) {
    bool flat = part->is_box;
    for (int axis = 0; axis < MIN(p->dimensions, AXES); axis++) {
        flat &= axis == normal || (part->low[axis] <= p->axes[axis].low && part->high[axis] >= p->axes[axis].high);
    }
    return flat;
}

static bool has_graded_law(const problem *p) {
    bool graded = false;
    for (int i = 0; i < p->medium_count; i++) {
        graded |= law_depends(p->g, &p->media[i].law, ON_SPACE);
    }
    return graded;
}

int axis_of_orders(const problem *p) {
    int open = -1, open_count = 0;
    for (int axis = 0; axis < p->dimensions; axis++) {
        open = is_open(&p->axes[axis]) ? axis : open;
        open_count += is_open(&p->axes[axis]);
    }
    bool diffracts = has_graded_law(p), monitored = false;
    for (int i = 0; i < p->region_count; i++) {
        diffracts |= !is_flat_layer(p, &p->regions[i], open);
    }
    for (int i = 0; i < p->source_count; i++) {
        diffracts |= p->sources[i].heading == 0;
    }
    for (int i = 0; i < p->monitor_count; i++) {
        monitored |= p->monitors[i].omega_count > 0;
    }
    return open_count == 1 && (p->bloch_series || (p->dimensions > 1 && diffracts)) && monitored ? open : -1;
}

double clear_length(const problem *p, int side) {
    static const double EDGE_REACH = 3; /* in widths */
    const int axis = axis_of_orders(p);
    const double face = side ? p->axes[axis].high : p->axes[axis].low, inwards = side ? -1 : 1;
    double length = has_graded_law(p) ? 0 : p->axes[axis].high - p->axes[axis].low;
    for (const region *part = p->regions; part < p->regions + p->region_count; part++) {
        const double near = inwards * ((side ? part->high : part->low)[axis] - face),
                     far = inwards * ((side ? part->low : part->high)[axis] - face);
        length = fmin(length, (near <= 0 && is_flat_layer(p, part, axis) ? far : near) - EDGE_REACH * part->width);
    }
    for (const source *wave = p->sources; wave < p->sources + p->source_count; wave++) {
        length = wave->lights_box ? length : fmin(length, inwards * (wave->position[axis] - face));
    }
    return fmax(length, 0);
}

/* The wavenumbers of the orders along an axis are `first` and all multiples of `step` from there. */
typedef struct {
    double first, step;
} wavenumber_row;

static wavenumber_row orders_along(const problem *p, int axis, double omega) {
    const double step = 2 * M_PI / diffraction_period(p, axis);
    const bool unlike_walls = step > 0 && p->axes[axis].side[0] != p->axes[axis].side[1];
    return (wavenumber_row){p->slowness[axis] * omega + p->bloch[axis] + (unlike_walls ? step / 2 : 0), step};
}

/* Of the orders along one axis, only those next to where k^2 is used up can be the flattest. */
static void note_orders(wavenumber_row row, double complex left, outgoing_order found[2]) {
    const double grazing = sqrt(fmax(creal(left), 0));
    for (int i = 0; i < 4; i++) {
        const double number = row.step > 0 ? floor(((i / 2 ? grazing : -grazing) - row.first) / row.step) + i % 2 : 0;
        const double complex square = left - pow(row.first + number * row.step, 2);
        const double complex cosine = csqrt(signbit(cimag(square)) ? conj(square) : square) / found->k;
        outgoing_order *flattest = &found[creal(square) < 0];
        flattest->cosine = cabs(cosine) < cabs(flattest->cosine) ? cosine : flattest->cosine;
    }
}

void flattest_orders(const problem *p, const response *medium, double omega, outgoing_order found[2]) {
    const int axis = axis_of_orders(p);
    const wavenumber_row across = orders_along(p, (axis + 1) % AXES, omega),
                         other = orders_along(p, (axis + 2) % AXES, omega);
    double complex squares[AXES];
    double k = 0;
    for (int i = 0; i < AXES; i++) {
        squares[i] = omega * omega * p->epsilon * p->mu * response_permittivity(medium, i, omega);
        k = fmax(k, sqrt(cabs(squares[i])));
    }
    found[0] = (outgoing_order){omega, k, 1};
    found[1] = (outgoing_order){omega, k, I};
    const int reach = other.step > 0 && isfinite(k) ? (int)fmin((k + fabs(other.first)) / other.step + 1, 1000) : 0;
    for (int i = 0; i < AXES; i++) {
        for (int number = -reach; number <= reach && (i == 0 || squares[i] != squares[0]); number++) {
            note_orders(across, squares[i] - pow(other.first + number * other.step, 2), found);
        }
    }
}

/* Of the flattest order's wavenumber along the axis. */
static double complex least_square(const problem *p, const response *medium, double omega) {
    outgoing_order found[2];
    flattest_orders(p, medium, omega, found);
    const double complex wavenumber = found->k * found[cabs(found[1].cosine) < cabs(found[0].cosine)].cosine;
    return wavenumber * wavenumber;
}

static double complex newton_step(const problem *p, const response *medium, double omega) {
    const double nudge = 1e-7 * omega;
    const double complex square = least_square(p, medium, omega);
    return omega - nudge * square / (least_square(p, medium, omega + nudge) - square);
}

static double distance_from(const double complex *points, int count, double complex omega) {
    double least = INFINITY;
    for (int i = 0; i < count; i++) {
        least = fmin(least, cabs(points[i] - omega));
    }
    return least;
}

static void add_cut_off(const problem *p, const response *medium, double omega, double complex **found, int *count) {
    enum { STEPS = 6 };
    double complex root = newton_step(p, medium, omega), before = omega;
    if (!(cabs(root - omega) < 0.3 * omega && distance_from(*found, *count, root) > 0.1 * cabs(root - omega))) {
        return;
    }
    for (int i = 0; i < STEPS && creal(root) > 0; i++) {
        before = root;
        root = newton_step(p, medium, creal(root));
    }
    if (cabs(root - before) < 1e-8 * omega && distance_from(*found, *count, root) > 1e-8 * omega) {
        *APPEND(*found, *count) = creal(root) + I * fmin(cimag(root), 0);
    }
}

double complex *find_cut_offs(const problem *p, int *count) {
    const int axis = axis_of_orders(p);
    double complex *found = NULL;
    *count = 0;
    for (int side = 0; side < 2 && axis >= 0; side++) {
        const double face = side ? p->axes[axis].high : p->axes[axis].low;
        double point[AXES] = {p->axes[0].low, p->axes[1].low, p->axes[2].low};
        point[axis] = face;
        scenery view = scenery_new(p);
        const layer filling = scenery_layer(&view, point);
        scenery_free(&view);
        if (p->axes[axis].side[side] != ABSORBING || filling.medium == MIXED_MEDIA ||
            p->media[filling.medium].is_conductor) {
            continue;
        }
        response medium = response_at(p->g, &p->media[filling.medium].law, filling.place);
        for (const monitor *reader = p->monitors; reader < p->monitors + p->monitor_count; reader++) {
            for (int i = 0; i < reader->omega_count; i++) {
                add_cut_off(p, &medium, reader->omega[i], &found, count);
            }
        }
        response_free(&medium);
    }
    return found;
}

double nearest_to_cut_off(const problem *p, const monitor *reader, double *distance) {
    double nearest = 0;
    *distance = INFINITY;
    for (int i = 0; i < reader->omega_count; i++) {
        const double own = distance_from(p->cut_offs, p->cut_off_count, reader->omega[i]);
        nearest = own < *distance ? reader->omega[i] : nearest;
        *distance = fmin(*distance, own);
    }
    return nearest;
}
