#include "foundation/expression/operators.h"

#include "foundation/base/memory.h"
#include "foundation/expression/algebra.h"

static call_result refusal(const char *reason) {
    return (call_result){.error = string_copy(reason)};
}

/* NULL if b fits a sum of this dimension. */
static char *misfit_of_sum(const graph *g, const quantity *a, const quantity *b, dimension unit, char sign) {
    if (!quantity_fits(g, b, unit)) {
        return string_format("the two sides of '%c' have different dimensions, [%s] and [%s]", sign,
                             dimension_label(a->unit).text, dimension_label(b->unit).text);
    }
    if (dimension_equal(unit, FREQUENCY) && ((counts_cycles(a->counts) && counts_radians(b->counts)) ||
                                             (counts_radians(a->counts) && counts_cycles(b->counts)))) {
        return string_format("one side of '%c' is in hertz, and the other is an angular frequency; multiply "
                             "the hertz by 2*pi",
                             sign);
    }
    return NULL;
}

call_result quantity_add(graph *g, quantity a, quantity b, bool subtract) {
    if (a.vector != b.vector && (a.vector ? b : a).component[0] != ZERO) {
        return refusal("a scalar cannot be added to a vector");
    }
    quantity sum = {.vector = a.vector || b.vector,
                    .unit = quantity_fits(g, &a, b.unit) ? b.unit : a.unit,
                    .counts = a.counts.stated != 0 ? a.counts : b.counts};
    for (int i = 0; i < AXES; i++) {
        sum.component[i] = graph_combine(g, 1, a.component[i], subtract ? -1 : 1, b.component[i]);
    }
    return (call_result){sum, .misfit = misfit_of_sum(g, &a, &b, sum.unit, subtract ? '-' : '+')};
}

call_result quantity_multiply(graph *g, quantity a, quantity b, bool divide) {
    if (b.vector && (a.vector || divide)) {
        return refusal("vectors multiply only by dot(a, b) and cross(a, b), and nothing divides by one");
    }
    const double power = divide ? -1 : 1;
    quantity product = {
        .vector = a.vector || b.vector,
        .unit = dimension_times(a.unit, b.unit, power),
        .counts = {a.counts.stated + power * b.counts.stated, a.counts.angular + power * b.counts.angular}};
    for (int i = 0; i < AXES; i++) {
        product.component[i] = divide ? graph_divide(g, a.component[i], b.component[i])
                                      : graph_multiply(g, a.component[i], b.component[i]);
    }
    return (call_result){.value = product};
}

call_result quantity_power(graph *g, quantity base, quantity exponent) {
    if (base.vector || exponent.vector) {
        return refusal("a vector has no power; |E|^2 is dot(E, E)");
    }
    const bool pure = dimension_equal(base.unit, DIMENSIONLESS);
    const double power = graph_number(g, exponent.component[0]);
    call_result made = {.value =
                            scalar_quantity(graph_power(g, base.component[0], exponent.component[0]), DIMENSIONLESS)};
    if (!dimension_equal(exponent.unit, DIMENSIONLESS) || (!pure && !isfinite(power))) {
        made.misfit = string_copy("this exponent must be a pure number");
    }
    if (isfinite(power)) {
        made.value.unit = dimension_times(DIMENSIONLESS, base.unit, power);
        made.value.counts = (counting){power * base.counts.stated, power * base.counts.angular};
    }
    return made;
}
