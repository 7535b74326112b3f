#include "numerics/equations/absorber_orders.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "physics/problem/background.h"

/* For a scenario that asks for no particular error. */
static const double USUAL_ERROR = 1e-4;
/* No sample sends all its light into one of these orders and takes it all back, so the usual layer is allowed more. */
static const double ALLOWANCE = 3, WORTH_A_WARNING = 1e-2;
/* The ceiling on the damping: over the frequency, which leaves the real stretch some 0.3 of the imaginary one, and
 * times the time to cross a cell, which one substep bears. */
static const double CEILING_BY_FREQUENCY = 3.5, CEILING_BY_STEP = 8;
/* Below this cosine a linear run ends before the order has left, and the forecast of the rest magnifies errors. */
static const double NEAR_ANOMALY = 0.15, MARGIN_NEAR_ANOMALY = 15;
enum { MOST_CELLS = 200 };

typedef struct {
    outgoing_order *orders;
    int count;
    double spacing, speed, gap;
    /* An order that is flatter counts as having this, as no affordable run lasts until it has come back. */
    double least_cosine;
} order_list;

static void add_frequency(const open_face *face, double omega, order_list *list) {
    outgoing_order found[2];
    flattest_orders(face->problem, face->medium, omega, found);
    for (int i = 0; i < 2 && found->k > 0 && isfinite(found->k); i++) {
        *APPEND(list->orders, list->count) = found[i];
    }
}

/* Of a Bloch series, each run is right at its own carrier alone. */
static order_list list_orders(const open_face *face, double error) {
    const problem *p = face->problem;
    order_list list = {.spacing = extent_spacing(&p->axes[axis_of_orders(p)]),
                       .speed = face->speed,
                       .gap = clear_length(p, face->side),
                       .least_cosine = 0.3 * pow(error, 0.25)};
    for (const monitor *reader = p->monitors; reader < p->monitors + p->monitor_count; reader++) {
        for (int i = 0; i < reader->omega_count; i++) {
            add_frequency(face, p->bloch_series ? p->sources->omega : reader->omega[i], &list);
        }
    }
    return list;
}

/* The integral of s = 1 + sigma / ceiling + sigma / (alpha - i omega) over the layer. */
static double complex stretched_length(const order_list *list, const absorber_profile *shape, double omega) {
    const double thickness = shape->cells * list->spacing, alpha = shape->shift * list->speed / thickness;
    const double damping = shape->attenuation * list->speed / 2 * (1 - shape->onset / shape->cells);
    return thickness + damping * ((shape->ceiling > 0 ? 1 / shape->ceiling : 0) + 1 / (alpha - I * omega));
}

/* What comes back changes an order's admittance, which goes as its cosine, by twice as much of itself. */
static double error_of(const order_list *list, const absorber_profile *shape, const outgoing_order *order) {
    const double size = fmax(cabs(order->cosine), list->least_cosine);
    const double complex cosine = size * cexp(I * carg(order->cosine)),
                         length = list->gap + stretched_length(list, shape, order->omega);
    return fmin(2 * size, 1) * exp(-2 * order->k * cimag(cosine * length));
}

static const outgoing_order *worst_order(const order_list *list, const absorber_profile *shape, double *error) {
    const outgoing_order *worst = list->orders;
    *error = 0;
    for (const outgoing_order *order = list->orders; order < list->orders + list->count; order++) {
        const double own = error_of(list, shape, order);
        worst = own > *error ? order : worst;
        *error = fmax(*error, own);
    }
    return worst;
}

/* The damping starts as gently as waves that come head on need, and goes on rising by the same law until the flattest
 * order is served. Each order is absorbed where its own phase from cell to cell has grown to about 1, so the mesh
 * follows them all equally well. */
static absorber_profile deepened(const order_list *list, absorber_profile shape, double error) {
    double highest = 0, found = INFINITY;
    for (int i = 0; i < list->count; i++) {
        highest = fmax(highest, list->orders[i].omega);
    }
    shape.ceiling = fmin(CEILING_BY_FREQUENCY * highest, CEILING_BY_STEP * list->speed / list->spacing);
    const double first_fold = cells_to_first_fold(shape.order, error), least_attenuation = shape.attenuation;
    for (shape.cells = (int)first_fold;
         (found > error || shape.attenuation < least_attenuation) && shape.cells < MOST_CELLS;) {
        shape.cells++;
        shape.attenuation = 2 * pow(shape.cells / first_fold, shape.power + 1);
        worst_order(list, &shape, &found);
    }
    return shape;
}

/* Whether no other frequencies count than those of the list. */
static bool lists_all_orders(const problem *p) {
    bool all = only_sources_make_frequencies(p) && !p->bloch_series;
    for (int i = 0; i < p->monitor_count; i++) {
        all &= p->monitors[i].field_count == 0;
    }
    return all;
}

/* The usual layer is made for light at any angle, but most metasurfaces send it straight on. */
static absorber_profile thinned(const order_list *list, absorber_profile usual, double error) {
    enum { TRIES = 8 };
    for (int cells = usual.fewest_cells; cells > 0 && cells < usual.cells; cells++) {
        absorber_profile shape = usual;
        shape.cells = cells;
        shape.power = MIN(usual.power, MAX(cells, 4));
        for (int i = TRIES / 2; i <= TRIES; i++) {
            double found = 0;
            shape.attenuation = STEEPEST * cells * i / TRIES;
            worst_order(list, &shape, &found);
            if (found <= error) {
                return shape;
            }
        }
    }
    return usual;
}

static void warn_of_order(const problem *p, const outgoing_order *order, int cells, report *messages) {
    report_add(
        messages, WARNING, p->domain_place,
        "at the wavelength %s a diffraction order nearly grazes the absorbing layer, whose %d cells send it back; %s",
        problem_amount(p, 2 * M_PI / (order->omega * sqrt(p->epsilon * p->mu)), LENGTH).text, cells,
        p->absorber_cells > 0 ? "leave out domain.absorber.cells" : "start this run anew, without --resume");
}

absorber_profile profile_for_orders(const open_face *face, absorber_profile usual, report *messages) {
    const problem *p = face->problem;
    const double allowed = p->absorber_reflection > 0 ? p->absorber_reflection : USUAL_ERROR;
    order_list list = list_orders(face, allowed);
    double error = 0;
    const outgoing_order *worst = worst_order(&list, &usual, &error);
    absorber_profile chosen = usual;
    if (p->absorber_cells > 0 || p->keeps_usual_absorbers) {
        if (error > fmax(WORTH_A_WARNING, ALLOWANCE * allowed)) {
            warn_of_order(p, worst, usual.cells, messages);
        }
    } else if (error > ALLOWANCE * allowed) {
        chosen = deepened(&list, usual, allowed / (cabs(worst->cosine) < NEAR_ANOMALY ? MARGIN_NEAR_ANOMALY : 1));
    } else if (lists_all_orders(p)) {
        chosen = thinned(&list, usual, allowed);
    }
    free(list.orders);
    return chosen;
}
