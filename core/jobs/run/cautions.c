#include "jobs/run/cautions.h"

#include <math.h>

#include "input/monitors/kind.h"
#include "input/monitors/spectral_picture.h"
#include "input/sources/spectrum.h"
#include "numerics/control/health.h"
#include "physics/problem/background.h"
#include "physics/problem/passivity.h"

/* A source starts at 1e-7 of its peak, and the default tolerance is 1e-6. */
static const double LEAST_SOURCE_AMPLITUDE = 1e-5;
static const double ERROR_WORTH_A_WARNING = 3e-3, ENERGY_WORTH_A_WARNING = 0.05, ECHO_OVER_ACCURACY = 3;

static void check_source_power(const problem *p, const monitor *reader, report *messages) {
    double *shares = NEW(double, reader->omega_count), nearest = 0, strongest = -1;
    relative_source_spectrum(p, reader->omega, reader->omega_count, shares);
    int dark = 0;
    for (int i = 0; i < reader->omega_count; i++) {
        if (shares[i] < LEAST_SOURCE_AMPLITUDE) {
            dark++;
            nearest = shares[i] > strongest ? reader->omega[i] : nearest;
            strongest = fmax(strongest, shares[i]);
        }
    }
    if (dark > 0) {
        report_add(
            messages, WARNING, reader->where,
            "the sources have no power (below %g of their peak) at %d of the %d frequencies of '%s', such as %s, and "
            "linear media make none. The results there are noise; shorten the pulse, or narrow the range",
            LEAST_SOURCE_AMPLITUDE * LEAST_SOURCE_AMPLITUDE, dark, reader->omega_count, reader->name,
            frequency_phrase(p, reader, nearest).text);
    }
    free(shares);
}

void warn_of_dark_frequencies(const problem *p, report *messages) {
    for (int i = 0; i < p->monitor_count && only_sources_make_frequencies(p); i++) {
        if (p->monitors[i].omega_count > 0 && !p->monitors[i].runs_of_its_own) {
            check_source_power(p, &p->monitors[i], messages);
        }
    }
}

static double energy_left(const records *so_far) {
    const energy_history energy = records_energy(so_far);
    return energy.final / energy.peak;
}

static bool needs_decay(const monitor *reader) {
    return reader->kind->tabulate != NULL && reader->omega_count > 0 && !reader->runs_of_its_own;
}

/* A silent monitor has not heard the last of light that is still on its way, or may be sent back by a region. */
static bool may_hear_more(const tails *all, const solver *s, int index) {
    const bool unreached = tail_peak(all, index) <= LEAST_SOURCE_AMPLITUDE * solver_describe(s).field_peak;
    return all->block_count > 0 && (unreached || all->p->medium_count > 1);
}

/* Gives the estimated error, or NaN for a monitor that needs no decay. */
static double check_tail(const tails *all, const records *so_far, const solver *s, int index, double accuracy,
                         report *messages) {
    const monitor *reader = &all->p->monitors[index];
    const double notable_energy =
        accuracy > 0 ? fmin(pow(ECHO_OVER_ACCURACY * accuracy, 2), ENERGY_WORTH_A_WARNING) : ENERGY_WORTH_A_WARNING;
    const tail_question ask = {.faintest = LEAST_SOURCE_AMPLITUDE, .negligible = ERROR_WORTH_A_WARNING};
    const double error = needs_decay(reader) ? tail_error(all, so_far, s, index, &ask) : NAN,
                 left = energy_left(so_far);
    if (error > ERROR_WORTH_A_WARNING) {
        report_add(
            messages, WARNING, reader->where,
            "the signal at '%s' had not died away when the run ended, so its spectrum may be wrong by about %.1g of "
            "its largest value; run for longer",
            reader->name, fmin(error, 1));
    } else if (error >= 0 && left >= notable_energy && may_hear_more(all, s, index)) {
        report_add(
            messages, WARNING, reader->where,
            "'%s' was quiet when the run ended, but %.2g%% of the peak energy was still in the box. Its spectrum lacks "
            "whatever of that would have reached it; run for longer to be sure",
            reader->name, 100 * left);
    }
    return error > 1 ? 1 : error;
}

void warn_of_cut_tails(const tails *all, const records *so_far, const solver *s, double accuracy, report *messages) {
    const problem *p = all->p;
    double worst = NAN;
    for (int i = 0; i < p->monitor_count; i++) {
        worst = fmax(worst, check_tail(all, so_far, s, i, accuracy, messages));
    }
    const double left = energy_left(so_far);
    if (p->time.decay > 0 && left >= p->time.decay) {
        report_add(
            messages, WARNING, p->time.step_place,
            "until_decayed was not reached: %.2g of the peak energy is left at the end, not %g. %s about %.1g of %s",
            left, p->time.decay, isnan(worst) ? "The field that is cut off is" : "The spectra may be wrong by",
            isnan(worst) ? sqrt(left) : worst, isnan(worst) ? "the peak field" : "their largest values");
    }
}

void warn_of_gain(const records *so_far, report *messages) {
    const problem *p = so_far->p;
    const double alone =
        graph_is_constant(p->g, p->filling) ? INFINITY : time_left_alone(p) * problem_scale(p, DURATION);
    double before = 0, after = 0;
    for (int64_t i = 0; i < table_rows(&so_far->energy); i++) {
        const double *row = table_row(&so_far->energy, i);
        double *most = i == 0 || table_row(&so_far->energy, i - 1)[0] < alone ? &before : &after;
        *most = fmax(*most, row[1]);
    }
    if (after > (1 + error_limit(&p->method)) * before && before > 0) {
        report_add(
            messages, WARNING, NOWHERE,
            "the media are passive, yet the energy has grown by %.2g of itself with no source on. That is an error of "
            "the mesh at the sharp edges, which gathers over a long run; use more cells, or a higher m",
            after / before - 1);
    }
}
