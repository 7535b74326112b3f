#include "support/tutorial.h"

#include <ctype.h>

#include "support/stack.h"
#include "support/support.h"

enum { MOST_ROWS = 16, COLUMNS = 3 };

/* A number as a page prints it, with half a unit of its last digit. */
typedef struct {
    double value, rounding;
} figure;

typedef struct {
    figure rows[MOST_ROWS][COLUMNS];
    int count;
} printed_table;

static printed_table table_of(const page *tutorial) {
    printed_table table = {0};
    for (const char *at = tutorial->prose; (at = strstr(at, "\n| ")) != NULL;) {
        if (!isdigit((unsigned char)at[3])) {
            at++;
            continue;
        }
        cr_assert(table.count < MOST_ROWS);
        for (int column = 0; column < COLUMNS; column++) {
            const char *cell = strchr(at, '|') + 1, *point = cell + strcspn(cell, ".|");
            char *end = NULL;
            const double value = strtod(cell, &end);
            table.rows[table.count][column] = (figure){value, pow(10, fmin((double)(point + 1 - end), 0)) / 2};
            at = end;
        }
        table.count++;
    }
    cr_assert(table.count > 0, "%s has no table of results", tutorial->path);
    return table;
}

static void expect_printed(figure printed, double value, double slack) {
    EXPECT_BELOW(fabs(printed.value - value), printed.rounding + slack, "the page has %g for %.8g", printed.value,
                 value);
}

/* For a table of the wavelength in nm, the run's result and the theory's, both in `unit`. */
static void check_spectrum(const printed_table *table, const char *csv, const char *column, double unit,
                           double (*theory)(double wavelength), double accuracy) {
    const array wavelengths = read_column(csv, "wavelength"), found = read_column(csv, column),
                bars = read_column(csv, format("%s_error", column));
    int printed = 0;
    for (int i = 0; i < found.count; i++) {
        const double exact = theory(wavelengths.values[i]), error = fabs(found.values[i] - exact);
        EXPECT_BELOW(error, fmin(accuracy * largest(found), bars.values[i]), "%s at %g m", csv, wavelengths.values[i]);
        for (int row = 0; row < table->count; row++) {
            if (fabs(table->rows[row][0].value - 1e9 * wavelengths.values[i]) < 1e-6) {
                expect_printed(table->rows[row][1], found.values[i] / unit, accuracy * largest(found) / unit);
                expect_printed(table->rows[row][2], exact / unit, 0);
                printed++;
            }
        }
    }
    cr_expect_eq(printed, table->count, "the page has a wavelength that %s lacks", csv);
}

static double film_reflectance(double wavelength) {
    const film stack[] = {{1, 0}, {2.3 * 2.3, 500e-9}, {1.52 * 1.52, 0}};
    return stack_shares(stack, COUNT_OF(stack), 2 * M_PI / wavelength, 0, false).reflected;
}

static void check_film(const printed_table *table) {
    check_spectrum(table, "film.out/coating.csv", "R", 1, film_reflectance, 1e-5);
}

/* Mie's series for E along the wire, with Z'(l) = Z(l - 1) - l Z(l) / x, whose second terms cancel. */
static double wire_width(double wavelength) {
    const double n = 3.5, k = 2 * M_PI / wavelength, x = k * 100e-9;
    double sum = 0;
    for (int l = -10; l <= 10; l++) {
        const double inner = jn(l, n * x), inner_before = n * jn(l - 1, n * x),
                     with_j = inner * jn(l - 1, x) - inner_before * jn(l, x),
                     with_y = inner * yn(l - 1, x) - inner_before * yn(l, x);
        sum += pow(with_j / hypot(with_j, with_y), 2);
    }
    return 4 * sum / k;
}

static void check_particle(const printed_table *table) {
    check_spectrum(table, "wire.out/mie.csv", "scattering", 1e-9, wire_width, 1e-3);
}

/* Malitson's formula, for a wavelength in um. */
static double silica_index(double wavelength) {
    static const double strengths[] = {0.6961663, 0.4079426, 0.8974794}, poles[] = {0.0684043, 0.1162414, 9.896161};
    double permittivity = 1;
    for (int i = 0; i < COUNT_OF(poles); i++) {
        permittivity += strengths[i] / (1 - pow(poles[i] / wavelength, 2));
    }
    return sqrt(permittivity);
}

static double rms_width(array axis, array weights) {
    double moments[3] = {0};
    for (int i = 0; i < axis.count; i++) {
        for (int power = 0; power < 3; power++) {
            moments[power] += weights.values[i] * pow(axis.values[i], power);
        }
    }
    return sqrt(moments[2] / moments[0] - pow(moments[1] / moments[0], 2));
}

/* In um, ps and THz. The theory leaves out self-steepening and the second order in eta, so it is good to about 2%. */
static void check_pulse(const printed_table *table) {
    const double wavelength = 1.27, index_change = 2.74e-20 * 1e17, phase = 2 * M_PI * index_change * 200 / wavelength,
                 eta = index_change / (3 * (silica_index(wavelength / 3) - silica_index(wavelength)));
    const double before = sqrt(2 * log(2)) / (2 * M_PI * 0.040), growth = 1 + 4 * phase * phase / sqrt(27),
                 with_harmonic = before * sqrt(growth - 2 * eta * phase * phase);
    const char *csv = "spm.out/spectrum.csv";
    const double found = rms_width(read_column(csv, "frequency"), read_column(csv, "flux")) / 1e12;
    EXPECT_BELOW(fabs(found / with_harmonic - 1), 0.02, "a width of %g THz", found);
    expect_printed(table->rows[0][0], found, 0.005 * found);
    expect_printed(table->rows[0][1], before * sqrt(growth), 0);
    expect_printed(table->rows[0][2], with_harmonic, 0);
}

/* For K photons, I / I0 = (1 + (K - 1) a L)^(-1 / (K - 1)), where a = 500 / cm is the loss at the first peak. */
static void check_law(const printed_table *table) {
    const array peaks = read_column("limiter.out/compare.csv", "peak");
    cr_assert(peaks.count == 3 && table->count == 2);
    for (int order = 1; order <= 2; order++) {
        const double found = pow(peaks.values[order] / peaks.values[0], 2),
                     exact = pow(1 + order * 500 * 30e-4, -1.0 / order);
        EXPECT_BELOW(fabs(found - exact), 3e-3, "%d photons", order + 1);
        expect_printed(table->rows[order - 1][1], found, 3e-3);
        expect_printed(table->rows[order - 1][2], exact, 0);
    }
}

void check_tutorial(const page *tutorial) {
    static const struct {
        const char *name;
        void (*check)(const printed_table *table);
    } checks[] = {
        {"film.md", check_film}, {"pulse.md", check_pulse}, {"particle.md", check_particle}, {"law.md", check_law}};
    const printed_table table = table_of(tutorial);
    for (int i = 0; i < COUNT_OF(checks); i++) {
        if (same(checks[i].name, path_name(tutorial->path))) {
            checks[i].check(&table);
            return;
        }
    }
    cr_expect_fail("%s has no theory to be held to", tutorial->path);
}
