/* The energy within a distance r of a corner goes as r^(2 Re nu), and so does the error of elements of that size. */
#include "jobs/run/critical_corners.h"

#include <math.h>

#include "input/monitors/kind.h"
#include "numerics/geometry/corner_exponent.h"
#include "physics/problem/conductors.h"
#include "physics/problem/polarization.h"
#include "physics/problem/wave_scales.h"
#include "physics/problem/waveform.h"

/* With less than this Re nu, three quarters of the energy lie within a millionth of the corner's size. */
static const double NO_SOLUTION = 0.01;
/* Even elements of this share of the corner's size leave an error of a tenth of the energy in them. */
static const double FINEST_SHARE = 1e-8, ERROR_OVER_ENERGY = 0.1;

typedef struct {
    double *omega;
    int count;
} frequency_list;

static void add_band(frequency_list *list, const double band[2]) {
    enum { STEPS = 100 };
    for (int i = 0; i <= STEPS; i++) {
        *APPEND(list->omega, list->count) = band[0] + (band[1] - band[0]) * i / STEPS;
    }
}

/* Those of the monitors; if they name none, the sources' band. */
static frequency_list frequencies_that_matter(const problem *p) {
    enum { MOST_OF_ONE = 400 };
    frequency_list list = {0};
    for (const monitor *reader = p->monitors; reader < p->monitors + p->monitor_count; reader++) {
        const bool is_band = reader->kind->errs.finds_modes;
        if (is_band && reader->omega_count > 1) {
            add_band(&list, reader->omega);
        }
        for (int i = 0; !is_band && i < reader->omega_count; i += 1 + reader->omega_count / MOST_OF_ONE) {
            *APPEND(list.omega, list.count) = reader->omega[i];
        }
    }
    double band[2];
    if (list.count == 0 && problem_band(p, band)) {
        add_band(&list, band);
    }
    return list;
}

static bool has_metal(const problem *p, const frequency_list *asked) {
    weak_responses media = responses_of_media(p);
    bool has = false;
    for (const weak_response *one = media.samples; one < media.samples + media.count; one++) {
        for (int i = 0; i < asked->count && !has; i++) {
            has = creal(response_permittivity(&one->linear, 0, asked->omega[i])) < 0;
        }
    }
    responses_free(&media);
    return has;
}

typedef struct {
    double least; /* Re nu */
    double position[AXES];
    interval critical, severe; /* the frequencies with no solution, and with too small an exponent */
    wedge metal;               /* at the least */
    double complex permittivity;
} finding;

static void note_metal(const sharp_corner *corner, const double complex *permittivities, finding *found) {
    found->permittivity = INFINITY;
    for (const wedge *one = corner->wedges; one < corner->wedges + corner->wedge_count; one++) {
        if (one->medium >= 0 && creal(permittivities[one->medium]) < creal(found->permittivity)) {
            found->metal = *one;
            found->permittivity = permittivities[one->medium];
        }
    }
}

static finding examine(const problem *p, const sharp_corner *corner, const frequency_list *asked, double enough) {
    finding found = {INFINITY, .critical = EMPTY_INTERVAL, .severe = EMPTY_INTERVAL};
    double at[AXES + 1] = {[TIME_AXIS] = p->time.start};
    for (int axis = 0; axis < AXES; axis++) {
        at[axis] = found.position[axis] =
            isnan(corner->at[axis]) ? (p->axes[axis].low + p->axes[axis].high) / 2 : corner->at[axis];
    }
    response *media = NEW(response, p->medium_count);
    double complex *permittivities = NEW(double complex, p->medium_count);
    for (int k = 0; k < p->medium_count; k++) {
        media[k] = response_at(p->g, &p->media[k].law, at);
    }
    for (const double *omega = asked->omega; omega < asked->omega + asked->count; omega++) {
        finding here = found;
        for (int k = 0; k < p->medium_count; k++) {
            permittivities[k] = response_permittivity(&media[k], 0, *omega);
        }
        note_metal(corner, permittivities, &here);
        here.least = creal(here.permittivity) < 0 ? creal(corner_exponent(corner, permittivities)) : 1;
        found = here.least < found.least ? here : found;
        found.critical = here.least < NO_SOLUTION ? interval_with(found.critical, *omega) : found.critical;
        found.severe = here.least < enough ? interval_with(found.severe, *omega) : found.severe;
    }
    for (int k = 0; k < p->medium_count; k++) {
        response_free(&media[k]);
    }
    free(media);
    free(permittivities);
    return found;
}

static double width_of(interval range) {
    return range.high - range.low;
}

/* Of those with no solution, the one that has none over the widest range. Like corners are examined once. */
static finding worst_corner(const problem *p, const frequency_list *asked, double enough) {
    const corner_list all = find_corners(p, problem_spacing(p, false));
    finding worst = {INFINITY, .critical = EMPTY_INTERVAL};
    for (int i = 0, kinds = 0; i < all.count; i++) {
        bool is_new = true;
        for (int k = 0; k < kinds && is_new; k++) {
            is_new = !corners_are_alike(&all.corners[k], &all.corners[i]);
        }
        if (is_new) {
            const finding found = examine(p, &all.corners[i], asked, enough);
            const bool worse = worst.least < NO_SOLUTION ? width_of(found.critical) > width_of(worst.critical)
                                                         : found.least < worst.least;
            worst = worse ? found : worst;
            all.corners[kinds++] = all.corners[i];
        }
    }
    free(all.corners);
    return worst;
}

/* The last region whose surface passes by, and if there is a choice, one of the metal. */
static place place_of(const problem *p, const finding *found) {
    interval box[AXES], *ranges = NEW(interval, p->g->count);
    const double slack = 1e-4 * problem_spacing(p, true);
    for (int axis = 0; axis < AXES; axis++) {
        box[axis] = (interval){found->position[axis] - slack, found->position[axis] + slack};
    }
    graph_ranges(p->g, box, ranges);
    const region *best = NULL;
    for (const region *part = p->regions; part < p->regions + p->region_count; part++) {
        const bool is_better = best == NULL || best->medium != found->metal.medium || part->medium == best->medium;
        best = !interval_is_point(ranges[part->area.fill]) && is_better ? part : best;
    }
    free(ranges);
    return best != NULL ? best->where : p->domain_place;
}

static char *range_text(const problem *p, interval omega) {
    if (!p->physical) {
        return width_of(omega) > 0 ? string_format("from omega = %.4g to %.4g", omega.low, omega.high)
                                   : string_format("at omega = %.4g", omega.low);
    }
    const double turn = 2 * M_PI / sqrt(p->epsilon * p->mu);
    const phrase shortest = problem_length(p, turn / omega.high), longest = problem_length(p, turn / omega.low);
    return width_of(omega) > 0 ? string_format("at wavelengths from %s to %s", shortest.text, longest.text)
                               : string_format("at a wavelength of %s", shortest.text);
}

static void tell_of(const problem *p, const finding *found, severity level, report *messages) {
    const bool critical = found->least < NO_SOLUTION;
    char *range = range_text(p, critical ? found->critical : found->severe);
    report_add(
        messages, level, place_of(p, found),
        "the field %s at the sharp corner at %s, %s. The permittivity there, such as %.3g + %.2gi, is in the "
        "critical range for a wedge of %.0f degrees, with too little loss: waves run into the tip, and %s. Round "
        "the corner, with the key 'round' of a box or a polygon, or use a smooth shape",
        critical ? "has no solution" : "is close to having no solution", problem_position(p, found->position).text,
        range, creal(found->permittivity), fabs(cimag(found->permittivity)), found->metal.angle * 180 / M_PI,
        critical ? "the results do not converge with the mesh" : "no mesh may reach the accuracy");
    free(range);
}

bool check_corners(const scenario *scene, bool refuses, report *messages) {
    const problem *p = &scene->problem;
    if (p->dimensions == 1 || graph_is_constant(p->g, p->filling) || field_is_along_z(p)) {
        return true;
    }
    const double enough = fmax(log(scene->ending.accuracy / ERROR_OVER_ENERGY) / (2 * log(FINEST_SHARE)), NO_SOLUTION);
    const frequency_list asked = frequencies_that_matter(p);
    const finding worst = has_metal(p, &asked) ? worst_corner(p, &asked, enough) : (finding){.least = INFINITY};
    const bool refused = refuses && worst.least < NO_SOLUTION;
    if (worst.least < enough) {
        tell_of(p, &worst, refused ? ERROR : WARNING, messages);
    }
    free(asked.omega);
    return !refused;
}

/* At a conductor's corner H is singular too. */
bool has_singular_corners(const problem *p) {
    const corner_list all =
        !field_is_along_z(p) || has_conductor(p) ? find_corners(p, problem_spacing(p, false)) : (corner_list){0};
    free(all.corners);
    return all.count > 0;
}
