/* The formulas are those of refractiveindex.info, for the wavelength L in micrometres:
 *
 *   1  n^2 = 1 + C1 + sum C L^2 / (L^2 - C'^2)        2  the same with C' in place of C'^2
 *   3  n^2 = C1 + sum C L^C'                          5  n = C1 + sum C L^C'
 *   4  n^2 = C1 + two of C L^C' / (L^2 - C''^C''') + sum C L^C'
 *   6  n = 1 + C1 + sum C / (C' - L^-2)
 *   7  n = C1 + C2 / (L^2 - 0.028) + C3 / (L^2 - 0.028)^2 + C4 L^2 + C5 L^4 + C6 L^6
 *   8  (n^2 - 1) / (n^2 + 2) = C1 + C2 L^2 / (L^2 - C3) + C4 L^2
 *   9  n^2 = C1 + C2 / (L^2 - C3) + C4 (L - C5) / ((L - C5)^2 + C6) */
#include "input/dispersion/index_data.h"

#include <math.h>

#include "foundation/base/ordering.h"
#include "foundation/base/search.h"

static int by_wavelength(const void *a, const void *b) {
    const table_point *p = a, *q = b;
    return p->wavelength != q->wavelength ? three_way(p->wavelength, q->wavelength) : three_way(p->value, q->value);
}

void index_table_settle(index_table *table) {
    if (table->count == 0) {
        return;
    }
    qsort(table->points, (size_t)table->count, sizeof *table->points, by_wavelength);
    int kept = 0;
    for (int first = 0, end = 0; first < table->count; first = end) {
        double sum = 0;
        for (; end < table->count && table->points[end].wavelength == table->points[first].wavelength; end++) {
            sum += table->points[end].value;
        }
        table->points[kept++] = (table_point){table->points[first].wavelength, sum / (end - first)};
    }
    table->count = kept;
}

static double chord(const table_point *p) {
    return (p[1].value - p[0].value) / (p[1].wavelength - p[0].wavelength);
}

/* The slope of the parabola through a point and its neighbours, limited so that no cubic overshoots. */
static double slope_at(const index_table *table, int i) {
    const table_point *p = table->points + i;
    if (i == 0 || i == table->count - 1) {
        return chord(i == 0 ? p : p - 1);
    }
    const double before = chord(p - 1), after = chord(p);
    const double share = (p[1].wavelength - p[0].wavelength) / (p[1].wavelength - p[-1].wavelength);
    const double size = fmin(fabs(share * before + (1 - share) * after), 2 * fmin(fabs(before), fabs(after)));
    return before * after > 0 ? copysign(size, after) : 0;
}

typedef struct {
    const table_point *points;
    double wavelength;
} table_search;

static bool is_longer(int index, const void *context) {
    const table_search *search = context;
    return search->points[index].wavelength > search->wavelength;
}

static double interpolate(const index_table *table, double wavelength, double *doubt) {
    const int high = first_passing(table->count, is_longer, &(table_search){table->points, wavelength}), low = high - 1;
    if (high == 0 || high == table->count) {
        return table->points[high == 0 ? 0 : low].value;
    }
    const table_point *p = table->points + low;
    const double width = p[1].wavelength - p[0].wavelength, s = (wavelength - p[0].wavelength) / width;
    const double left = slope_at(table, low) - chord(p), right = slope_at(table, high) - chord(p);
    *doubt += width * s * (1 - s) * (fabs(left) + fabs(right));
    return p[0].value + width * s * (chord(p) + (1 - s) * (left * (1 - s) - right * s));
}

/* A term whose factor is 0 is absent, whatever its other coefficients. */
static double ratio(double above, double below) {
    return above == 0 ? 0 : above / below;
}

static double pairs_from(const index_data *data, int first, double wavelength) {
    const double square = wavelength * wavelength;
    double sum = 0;
    for (const double *c = data->coefficients + first; c + 1 < data->coefficients + MOST_COEFFICIENTS; c += 2) {
        if (data->formula <= 2) {
            sum += ratio(c[0] * square, square - (data->formula == 1 ? c[1] * c[1] : c[1]));
        } else if (c[0] != 0) {
            sum += data->formula == 6 ? c[0] / (c[1] - 1 / square) : c[0] * pow(wavelength, c[1]);
        }
    }
    return sum;
}

static double square_of(double n) {
    return n > 0 ? n * n : NAN;
}

static double formula_permittivity(const index_data *data, double wavelength) {
    const double *c = data->coefficients, square = wavelength * wavelength;
    const double herzberger = 1 / (square - 0.028), lorenz = c[0] + ratio(c[1] * square, square - c[2]) + c[3] * square;
    const double shifted = wavelength - c[4];
    switch (data->formula) {
    case 1:
    case 2:
        return 1 + c[0] + pairs_from(data, 1, wavelength);
    case 3:
        return c[0] + pairs_from(data, 1, wavelength);
    case 4:
        return c[0] + ratio(c[1] * pow(wavelength, c[2]), square - pow(c[3], c[4])) +
               ratio(c[5] * pow(wavelength, c[6]), square - pow(c[7], c[8])) + pairs_from(data, 9, wavelength);
    case 5:
        return square_of(c[0] + pairs_from(data, 1, wavelength));
    case 6:
        return square_of(1 + c[0] + pairs_from(data, 1, wavelength));
    case 7:
        return square_of(c[0] + (c[1] + c[2] * herzberger) * herzberger +
                         (c[3] + (c[4] + c[5] * square) * square) * square);
    case 8:
        return (1 + 2 * lorenz) / (1 - lorenz);
    default:
        return c[0] + ratio(c[1], square - c[2]) + ratio(c[3] * shifted, shifted * shifted + c[5]);
    }
}

double complex index_at(const index_data *data, double wavelength, double *doubt) {
    *doubt = 0;
    const index_table *k = &data->k;
    const double complex n =
        data->formula ? csqrt(formula_permittivity(data, wavelength)) : interpolate(&data->n, wavelength, doubt);
    if (k->count == 0) {
        return n;
    }
    const double beyond = fmax(k->points[0].wavelength / wavelength, wavelength / k->points[k->count - 1].wavelength);
    return n + I * interpolate(k, wavelength, doubt) * fmin(1, fmax(0, 1 - 10 * (beyond - 1)));
}

/* Adds factor L^2 / (L^2 - square). */
static bool add_sellmeier(pole_model *model, double factor, double square, double resonance) {
    if (factor == 0 || square == 0) {
        model->eps_inf += factor;
    } else if (factor > 0 && square > 0) {
        model->poles[model->count++] = sellmeier_pole(factor, resonance);
    }
    return factor == 0 || square == 0 || (factor > 0 && square > 0);
}

/* Adds factor L^power. The term -B L^2 is a Drude pole without damping. */
static bool add_power(pole_model *model, double factor, double power) {
    if (power == 2 && factor < 0) {
        model->poles[model->count++] = (pole_pair){.omega_p = 2 * M_PI * sqrt(-factor), .weight = 1};
        return true;
    }
    model->eps_inf += factor;
    return factor == 0 || power == 0;
}

/* Adds factor L^power / (L^2 - square), by 1 / (L^2 - C) = (L^2 / (L^2 - C) - 1) / C. */
static bool add_fraction(pole_model *model, double factor, double power, double square) {
    if (factor == 0 || square == 0) {
        return add_power(model, factor, power - 2);
    }
    const double share = power == 0 ? factor / square : factor;
    model->eps_inf -= power == 0 ? share : 0;
    return (power == 0 || power == 2) && add_sellmeier(model, share, square, sqrt(square));
}

bool index_as_poles(const index_data *data, pole_model *model) {
    const double *c = data->coefficients;
    const int formula = data->formula;
    *model = (pole_model){.eps_inf = formula <= 2 ? 1 + c[0] : c[0]};
    bool exact = formula >= 1 && formula <= 4;
    if (formula == 4) {
        exact = add_fraction(model, c[1], c[2], pow(c[3], c[4])) && add_fraction(model, c[5], c[6], pow(c[7], c[8]));
    }
    for (int i = formula == 4 ? 9 : 1; i + 1 < MOST_COEFFICIENTS && exact; i += 2) {
        const double square = formula == 1 ? c[i + 1] * c[i + 1] : c[i + 1];
        exact = formula > 2 ? add_power(model, c[i], c[i + 1])
                            : add_sellmeier(model, c[i], square, formula == 1 ? fabs(c[i + 1]) : sqrt(square));
    }
    exact |= formula == 9 && c[3] == 0 && add_fraction(model, c[1], 0, c[2]);
    return exact && model->eps_inf > 0;
}
