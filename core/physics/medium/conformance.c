#include "physics/medium/conformance.h"

#include <math.h>

#include "foundation/base/memory.h"

enum { TEST_POINTS = 8 };
static const double ROUND_OFF = 1e-9;

typedef struct {
    law_draw drawn;
    double *values;
} test_point;

static void evaluate(const placed_law *s, test_point *t) {
    graph_point at = {.variables = t->drawn.variables, .symbols = t->drawn.symbols};
    COPY(at.coordinates, s->coordinates, AXES + 1);
    free(t->values);
    t->values = graph_values(s->g, &at);
}

static void draw(const placed_law *s, test_point *t, int number) {
    t->drawn = law_draw_values(s->law, number);
    evaluate(s, t);
}

/* The largest relative mismatch of two terms over the trials; `size` adds to their scale. */
static double mismatch(const placed_law *s, term a, term b, term size) {
    double worst = 0;
    test_point t = {0};
    for (int number = 0; number < TEST_POINTS; number++) {
        draw(s, &t, number);
        const double scale = fabs(t.values[a]) + fabs(t.values[b]) + fabs(t.values[size]);
        worst = fmax(worst, fabs(t.values[a] - t.values[b]) / scale);
    }
    free(t.values);
    return worst;
}

char *check_rates(const placed_law *s) {
    for (int i = 0; i < AXES; i++) {
        const term derived = law_time_derivative(s->g, s->law, s->law->part[HX_D][i]);
        const double off = mismatch(s, derived, s->law->part[HX_D_RATE][i], s->law->part[HX_D][i]);
        if (off > ROUND_OFF) {
            return string_format("the rates disagree with D: d/dt of D%c along them differs from HX_D_RATE, and so "
                                 "from curl H, by a relative %.2g",
                                 'x' + i, off);
        }
    }
    return NULL;
}

char *check_energy(const placed_law *s) {
    graph *g = s->g;
    const law *l = s->law;
    term field[AXES], drive[AXES];
    for (int i = 0; i < AXES; i++) {
        field[i] = graph_leaf(g, OP_VARIABLE, FIRST_E + i);
        drive[i] = graph_add(g, law_time_derivative(g, l, l->part[HX_D][i]), l->part[HX_CURRENT][i]);
    }
    const term work = graph_dot(g, field, drive);
    const term spent = graph_add(g, law_time_derivative(g, l, l->part[HX_ENERGY][0]), l->part[HX_LOSS][0]);
    const double off = mismatch(s, work, spent, l->part[HX_ENERGY][0]);
    return off <= 1e-7 ? NULL
                       : string_format("the energy does not balance: E . (dD/dt + current) differs from dW/dt + "
                                       "loss by a relative %.2g",
                                       off);
}

static double stated_value(const placed_law *s, hx_part which) {
    graph_point at = {0};
    COPY(at.coordinates, s->coordinates, AXES + 1);
    return graph_value(s->g, s->law->part[which][0], &at);
}

char *check_susceptibility(const placed_law *s) {
    response r = response_at(s->g, s->law, s->coordinates);
    const double fastest = fmax(response_frequency(&r), 0.1 * sqrt(stated_value(s, HX_FREQUENCY_SQUARED)));
    char *fault = NULL;
    test_point t = {0};
    for (int number = 0; number < TEST_POINTS * AXES && fault == NULL; number++) {
        const double omega = (fastest > 0 ? fastest : 1) * 0.07 * pow(1.19, number);
        t.drawn.symbols[SYMBOL_OMEGA] = omega;
        evaluate(s, &t);
        const double complex stated =
            t.values[s->law->part[HX_CHI_REAL][0]] + I * t.values[s->law->part[HX_CHI_IMAG][0]];
        const double complex found = response_permittivity(&r, number % AXES, omega) - 1;
        if (!(cabs(stated - found) <= ROUND_OFF * (1 + cabs(found)))) {
            fault = string_format("chi(omega) disagrees with the rates: at omega = %.4g it is stated as %.6g%+.6gi, "
                                  "and they give %.6g%+.6gi",
                                  omega, creal(stated), cimag(stated), creal(found), cimag(found));
        }
    }
    free(t.values);
    response_free(&r);
    return fault;
}

char *check_speed(const placed_law *s) {
    response r = response_at(s->g, s->law, s->coordinates);
    const double found = response_least_permittivity(&r), stated = stated_value(s, HX_LEAST_PERMITTIVITY);
    response_free(&r);
    if (!(found > 0)) {
        return string_format("M is not positive definite in a weak field: its least eigenvalue is %.6g", found);
    }
    return !s->law->stated[HX_LEAST_PERMITTIVITY] || (stated > 0 && stated <= found * (1 + 1e-6))
               ? NULL
               : string_format("the speed bound disagrees with the rates: HX_LEAST_PERMITTIVITY is %.6g, and it must "
                               "be positive and at most M's least eigenvalue, %.6g",
                               stated, found);
}

char *check_frequency(const placed_law *s) {
    response r = response_at(s->g, s->law, s->coordinates);
    const double found = response_frequency(&r), stated = sqrt(stated_value(s, HX_FREQUENCY_SQUARED));
    response_free(&r);
    return !(found > stated * 1.001) && stated >= 0
               ? NULL
               : string_format("the frequency bound disagrees with the rates: the root of HX_FREQUENCY_SQUARED is "
                               "%.6g, and they have a frequency of %.6g",
                               stated, found);
}

double law_signature(const placed_law *s) {
    test_point t = {0};
    draw(s, &t, TEST_POINTS / 2);
    double sum = 0;
    for (int i = -2 * AXES; i < s->law->state_count; i++) {
        const term part =
            i >= 0 ? s->law->states[i].rate : s->law->part[i < -AXES ? HX_D : HX_CURRENT][(i + 2 * AXES) % AXES];
        sum += isfinite(t.values[part]) ? asinh(t.values[part]) * (1 + 0.1 * i) : 0;
    }
    free(t.values);
    return sum;
}

/* A magnetic wall is a plain mirror. An electric one also reverses the sign of the field. */
int wall_sign(bool electric_wall, int wall_axis, int component, dimension unit) {
    const bool odd_in_field = fmod(unit.power[VOLT] + unit.power[AMPERE], 2) != 0;
    return (component == wall_axis) != (electric_wall && odd_in_field) ? -1 : 1;
}

bool law_allows_wall(const placed_law *s, bool electric_wall, int wall_axis) {
    const law *l = s->law;
    test_point direct = {0}, image = {0};
    draw(s, &direct, TEST_POINTS / 2);
    int signs[MOST_VARIABLES] = {0};
    for (int i = 0; i < AXES + l->state_count; i++) {
        const int variable = i < AXES ? FIRST_E + i : l->first_variable + i - AXES;
        signs[i] = i < AXES ? wall_sign(electric_wall, wall_axis, i, ELECTRIC_FIELD)
                            : wall_sign(electric_wall, wall_axis, l->states[i - AXES].axis, l->states[i - AXES].unit);
        image.drawn.variables[variable] = signs[i] * direct.drawn.variables[variable];
    }
    evaluate(s, &image);
    bool symmetric = true;
    for (int i = -AXES; i < AXES + l->state_count; i++) {
        const term t = i < 0 ? l->part[HX_CURRENT][i + AXES] : (i < AXES ? l->part[HX_D][i] : l->states[i - AXES].rate);
        const double expected = signs[i < 0 ? i + AXES : i] * direct.values[t];
        symmetric &= !(fabs(image.values[t] - expected) > 1e-13 * fabs(expected));
    }
    free(direct.values);
    free(image.values);
    return symmetric;
}
