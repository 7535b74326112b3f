/* Properties of the Taylor arithmetic, and so of the kernels, on seeded random polynomials. */
#include "foundation/expression/series.h"
#include "foundation/expression/algebra.h"
#include "foundation/expression/formula.h"
#include "support/support.h"

SUITE(series);

enum { ORDERS = 3, RANDOM_SERIES = 3 };
static const double SPACING[AXES] = {0.3, 0.2, 0.25}, CENTRE[AXES + 1] = {0.4, -0.3, 0.2, 0.1}, TAU = 0.15;

static scope names_for(graph *g) {
    scope names = {.g = g};
    for (int i = 0; i < AXES + 1 + RANDOM_SERIES; i++) {
        const term leaf = i <= AXES ? graph_leaf(g, OP_COORDINATE, i) : graph_leaf(g, OP_VARIABLE, i - AXES - 1);
        scope_bind(&names, (char[]){"xyztabc"[i], '\0'}, scalar_quantity(leaf, DIMENSIONLESS));
    }
    return names;
}

static term parse(const scope *names, const char *source) {
    const formula read = formula_read(names, source);
    cr_assert_null(read.error, "%s: %s", source, read.error);
    return read.value.component[0];
}

/* The coefficients of a formula, order after order, where a, b and c are random series near 2. */
static array expand(const char *source, const int extents[AXES], const char *isa) {
    graph *g = graph_new();
    scope names = names_for(g);
    const term root = parse(&names, source);
    layout_store store = {.kernels = kernels_for(isa)};
    tape t = tape_new(
        layout_for(&store, (truncation){{extents[0], extents[1], extents[2]}, ORDERS, NO_CAP, NO_CAP, NO_CAP}));
    const coefficient_list *all = &t.layout->all;
    const int32_t inputs = tape_slabs(&t, RANDOM_SERIES * ORDERS), outputs = tape_slabs(&t, ORDERS),
                  slab = t.layout->slab;
    series s = series_begin(g, &t, SPACING);
    series_plan(&s, &root, 1);
    for (int k = 0; k < ORDERS; k++) {
        for (int v = 0; v < RANDOM_SERIES; v++) {
            const term leaf = graph_leaf(g, OP_VARIABLE, v);
            tape_add_linear(&t, all, series_slab(&s, leaf, k),
                            &(linear_term){inputs + (v * ORDERS + k) * slab, NO_AXIS, 1, false}, 1, NO_SUM);
            series_bind(&s, leaf, k, series_slab(&s, leaf, k));
        }
        series_settle(&s, k);
        series_combine(&s, outputs + k * slab, &(series_summand){root, k, 1, false}, 1, NO_SUM);
    }
    const int lanes = store.kernels->lanes;
    double *arena = keep(allocate_aligned(tape_stride(&t), sizeof(double)));
    srand48(7);
    for (int i = 0; i < outputs; i++) {
        arena[i] = i < AXES * lanes ? CENTRE[i / lanes]
                                    : ((i - inputs) % (ORDERS * slab) < lanes ? 2 : 0) + 0.2 * (drand48() - 0.5);
    }
    tape_play(&t, &(frame){arena, 1, tape_stride(&t), CENTRE[TIME_AXIS], TAU, NULL});
    const array found = {keep(NEW(double, (int64_t)ORDERS * all->count)), (int64_t)ORDERS * all->count};
    for (int i = 0; i < found.count; i++) {
        found.values[i] = arena[outputs + i / all->count * slab + all->at[i % all->count] + i % lanes];
    }
    series_end(&s);
    tape_free(&t);
    layout_store_free(&store);
    scope_free(&names);
    graph_free(g);
    return found;
}

Test(series, identities_hold) {
    static const char *const identities[][2] = {
        {"(a * b) * c", "a * (b * c)"},
        {"a * (b + c)", "a * b + a * c"},
        {"(a + b) * (a + b)", "a^2 + 2 * a * b + b^2"},
        {"(a * b) / b", "a"},
        {"(a / b) * b", "a"},
        {"exp(log(a))", "a"},
        {"sin(a)^2 + cos(a)^2", "1"},
        {"exp(a + b)", "exp(a) * exp(b)"},
        {"sqrt(a * a)", "a"},
        {"tanh(a)^2 + sech(a)^2", "1"},
        {"tan(atan(a))", "a"},
        {"cosh(a) * sech(a)", "1"},
        {"sinh(a - b)", "sinh(a) * cosh(b) - cosh(a) * sinh(b)"},
        {"max(a, b) + min(a, b)", "a + b"},
    };
    static const int shapes[][AXES] = {{1, 1, 1}, {16, 1, 1}, {7, 5, 1}, {3, 4, 3}};
    for (const char *const *isa = WORDS("baseline", "avx2", "avx512"); *isa != NULL && kernels_for(*isa) != NULL;
         isa++) {
        for (int i = 0; i < COUNT_OF(identities) * COUNT_OF(shapes); i++) {
            const char *const *sides = identities[i / COUNT_OF(shapes)];
            const int *extents = shapes[i % COUNT_OF(shapes)];
            EXPECT_BELOW(relative_error(expand(sides[0], extents, *isa), expand(sides[1], extents, *isa)), 1e-11,
                         "%s on %s", sides[0], *isa);
        }
    }
}

/* Summed a little way from the centre, the series must give what the C library gives there. */
Test(series, derivatives_are_those_of_the_function) {
    static const int extents[AXES] = {9, 8, 7};
    const double xi[AXES + 1] = {0.11, -0.09, 0.05, 2e-4};
    const double x = CENTRE[0] + xi[0] * SPACING[0], y = CENTRE[1] + xi[1] * SPACING[1],
                 z = CENTRE[2] + xi[2] * SPACING[2];
    const double t = CENTRE[TIME_AXIS] + xi[TIME_AXIS] * TAU;
    const struct {
        const char *source;
        double value;
    } cases[] = {
        {"sin(3*x*y + t) * exp(-z^2)", sin(3 * x * y + t) * exp(-z * z)},
        {"sech(2*x - y) + tanh(z - t)", 1 / cosh(2 * x - y) + tanh(z - t)},
        {"log(2 + x*z) / sqrt(3 + y + t)", log(2 + x * z) / sqrt(3 + y + t)},
        {"erf(x + t) - atan(y*z) + tan(x)", erf(x + t) - atan(y * z) + tan(x)},
        {"(1 + x)^(y + 2) * abs(y) * wrap(x + 5, -1, 1)", pow(1 + x, y + 2) * fabs(y) * (x - 1)},
        {"diff(x^3 * cos(y + t), x) + diff(exp(z*t), t)", 3 * x * x * cos(y + t) + z * exp(z * t)},
    };
    for (int c = 0; c < COUNT_OF(cases); c++) {
        const array coefficients = expand(cases[c].source, extents, NULL);
        double sum = 0;
        for (int i = 0; i < coefficients.count; i++) {
            double monomial = coefficients.values[i];
            for (int axis = 0, rest = i; axis <= AXES; rest /= axis < AXES ? extents[axis] : 1, axis++) {
                monomial *= pow(xi[axis], axis < AXES ? rest % extents[axis] : rest);
            }
            sum += monomial;
        }
        EXPECT_BELOW(fabs(sum - cases[c].value), 1e-12, "%s", cases[c].source);
    }
}

Test(series, tails_vanish) {
    static const int extents[AXES] = {14, 1, 1};
    cr_expect_eq(largest(expand("sech(x + 5000)", extents, NULL)), 0);
    cr_expect_eq(largest(expand("sech(x - 5000)", extents, NULL)), 0);
    EXPECT_BELOW(largest(expand("1 / cosh(x + 5000)^2 + 1 / (1 + exp(2000 * x))", extents, NULL)), 1e-90,
                 "no overflow");
}

Test(series, formulas_read_as_written) {
    static const struct {
        const char *source;
        double value;
    } cases[] = {{"-2^2", -4},        {"2**3^2", 512},  {"2^-1", 0.5},     {"1 - 2 - 3", -4},
                 {"8 / 4 / 2", 1},    {"1d-4", 1e-4},   {"1.0E-04", 1e-4}, {"\u22123", -3},
                 {"1e\u22122", 0.01}, {".5 + 5.", 5.5}, {"+3", 3},         {"wrap(7, -1, 2)", 1}};
    graph *g = graph_new();
    scope names = names_for(g);
    for (int i = 0; i < COUNT_OF(cases); i++) {
        cr_expect_float_eq(graph_number(g, parse(&names, cases[i].source)), cases[i].value, 1e-15, "%s",
                           cases[i].source);
    }
    names.units = true;
    cr_expect_float_eq(graph_number(g, parse(&names, "800 nm / 2 \u00b5m")), 0.4, 1e-15);
    cr_expect_float_eq(graph_number(g, parse(&names, "10^12 W/cm^2 * 2.7e-20 m^2/W")), 2.7e-4, 1e-17);
    cr_expect_float_eq(graph_number(g, parse(&names, "5 1/fs * 2 fs + 3 rad/ps * 1ps")), 13, 1e-13);
    scope_free(&names);
    graph_free(g);
}
