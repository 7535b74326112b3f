/* The gallery's ring and its soliton fission, against theory. */
#include <complex.h>

#include "foundation/signal/fourier.h"
#include "support/support.h"

SUITE(gallery_spectra);

/* The roots of the determinant that joins Bessel functions of the orders 3, 4 and 5 across the two edges. */
Test(gallery_spectra, slow_the_ring_has_the_modes_of_theory) {
    static const double omega_times_radius[] = {0.7426203135, 0.9263364995, 1.104454378},
                        qualities[] = {77.25539748, 343.9164578, 1634.205585};
    solve_file(in_source("configs/gallery/ring.yaml"), "out", AS_IS);
    const array omega = read_column("out/modes.csv", "omega"), quality = read_column("out/modes.csv", "Q");
    cr_assert_eq(omega.count, 3, "%s", get_file("out/modes.csv").data);
    for (int i = 0; i < 3; i++) {
        EXPECT_BELOW(fabs(omega.values[i] * 250e-9 / 299792458 / omega_times_radius[i] - 1), 1e-5, "mode %d", i);
        EXPECT_BELOW(fabs(quality.values[i] / qualities[i] - 1), 1e-2, "mode %d", i);
    }
}

/* The one-way equation dE/dx = i k E + i omega P / (2 n c), for the real field's transform, in um and fs. The field
 * that drives P also has a small backward part, -P / 4 n^2, which goes along with it. */
enum { POINTS = 2048 };
static const double LIGHT = 0.299792458, PERIOD = 1000, CARRIER = 2 * M_PI * 0.299792458 / 1.55;

typedef struct {
    fourier_plan plan;
    double complex coupling[POINTS], raman[POINTS], backward[POINTS];
} one_way;

static double omega_of(int index) {
    return 2 * M_PI / PERIOD * (index < POINTS / 2 ? index : index - POINTS);
}

static double index_of_guide(double omega) {
    return sqrt(1 + 49 / (36 - omega * omega) - 0.85 * 0.85 / (omega * omega));
}

/* Beyond these ends the guide carries next to nothing. */
static bool is_kept(double omega) {
    return fabs(omega) > 0.6 && fabs(omega) < 5;
}

/* E is in units of the first peak, where n2 I is 0.01; a and theta are as in docs/materials.md. `rate` comes as
 * an estimate. */
static void nonlinear_rate(const one_way *guide, const double complex *spectrum, double complex *rate) {
    const double theta = 3 * 0.18 / 2.18, a = 8 * index_of_guide(CARRIER) * 0.01 / (3 - theta);
    double complex q[POINTS];
    for (int i = 0; i < POINTS; i++) {
        rate[i] = spectrum[i] + guide->backward[i] * rate[i];
    }
    fourier_transform(&guide->plan, rate, -1);
    for (int i = 0; i < POINTS; i++) {
        q[i] = creal(rate[i]) * creal(rate[i]) / POINTS;
    }
    fourier_transform(&guide->plan, q, 1);
    for (int i = 0; i < POINTS; i++) {
        q[i] *= 1 - theta + theta * guide->raman[i];
    }
    fourier_transform(&guide->plan, q, -1);
    for (int i = 0; i < POINTS; i++) {
        rate[i] = a * creal(q[i]) * creal(rate[i]) / POINTS;
    }
    fourier_transform(&guide->plan, rate, 1);
    for (int i = 0; i < POINTS; i++) {
        rate[i] *= guide->coupling[i];
    }
}

/* By the midpoint rule between two exact linear half steps. */
static void propagate(double complex *spectrum, double length, int steps) {
    const double step = length / steps, vibration = 1 / (12.2 * 12.2) + 1 / (32.0 * 32);
    one_way *guide = keep(NEW(one_way, 1));
    double complex *half = keep(NEW(double complex, 3 * (int64_t)POINTS)), *rate = half + POINTS,
                   *middle = rate + POINTS;
    guide->plan = fourier_plan_new(POINTS);
    for (int i = 0; i < POINTS; i++) {
        const double omega = omega_of(i), n = is_kept(omega) ? index_of_guide(omega) : 1;
        half[i] = is_kept(omega) ? cexp(I * omega * n / LIGHT * step / 2) : 0;
        guide->coupling[i] = I * omega / (2 * n * LIGHT);
        guide->backward[i] = is_kept(omega) ? -1 / (4 * n * n * guide->coupling[i]) : 0;
        guide->raman[i] = vibration / (vibration - omega * omega - I * omega / 16);
    }
    for (int stage = 0; stage < 2 * steps; stage++) {
        for (int i = 0; i < POINTS && stage % 2 == 0; i++) {
            middle[i] = spectrum[i] *= half[i];
        }
        nonlinear_rate(guide, middle, rate);
        for (int i = 0; i < POINTS; i++) {
            middle[i] = spectrum[i] + step / 2 * rate[i];
            spectrum[i] = stage % 2 ? (spectrum[i] + step * rate[i]) * half[i] : spectrum[i];
            rate[i] *= stage % 2 ? half[i] * half[i] : 1;
        }
    }
    fourier_plan_free(&guide->plan);
}

static double flux_at(const double complex *spectrum, double omega) {
    const double place = omega * PERIOD / (2 * M_PI), share = place - floor(place);
    return index_of_guide(omega) *
           ((1 - share) * pow(cabs(spectrum[(int)place]), 2) + share * pow(cabs(spectrum[(int)place + 1]), 2));
}

Test(gallery_spectra, slow_soliton_fission_follows_the_one_way_equation) {
    solve_file(in_source("configs/gallery/soliton_fission.yaml"), "out", AS_IS);
    const array omega = read_column("out/along.csv", "omega"), flux = read_column("out/along.csv", "flux");
    const double time = 25 / (2 * acosh(M_SQRT2));
    double complex *spectrum = keep(NEW(double complex, POINTS));
    for (int i = 0; i < POINTS; i++) {
        spectrum[i] = M_PI * time / (2 * PERIOD) / cosh(M_PI * time / 2 * (fabs(omega_of(i)) - CARRIER));
    }
    /* Re(E conj(H)) = n |E|^2 / Z0, and the peak intensity is n E^2 / 2 Z0. */
    const double unit = 2 * 5e16 / index_of_guide(CARRIER) * pow(PERIOD * 1e-15, 2);
    for (int half = 1; half <= 2; half++) {
        propagate(spectrum, 120, 1000);
        const int64_t count = flux.count / 120, first = (60 * half - 1) * count;
        double differences = 0, sum = 0;
        for (int64_t i = first; i < first + count; i++) {
            const double expected = unit * flux_at(spectrum, omega.values[i] * 1e-15);
            differences += pow(flux.values[i] - expected, 2);
            sum += expected * expected;
        }
        EXPECT_BELOW(sqrt(differences / sum), 0.02, "after %d um", 120 * half);
    }
}
