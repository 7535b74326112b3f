#include "foundation/expression/functions.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/expression/algebra.h"

static term tangent(graph *g, const term *x) {
    const term sine = graph_function(g, OP_SIN, x[0]);
    return graph_divide(g, sine, graph_function(g, OP_COS, x[0]));
}

static term hyperbolic(graph *g, term x, double sign) {
    if (graph_is_constant(g, x)) {
        return graph_constant(g, sign > 0 ? cosh(graph_number(g, x)) : sinh(graph_number(g, x)));
    }
    const term rising = graph_function(g, OP_EXP, x);
    return graph_combine(g, 0.5, rising, 0.5 * sign, graph_function(g, OP_EXP, graph_scale(g, -1, x)));
}

static term hyperbolic_sine(graph *g, const term *x) {
    return hyperbolic(g, x[0], -1);
}

static term hyperbolic_cosine(graph *g, const term *x) {
    return hyperbolic(g, x[0], 1);
}

static term hyperbolic_tangent(graph *g, const term *x) {
    return graph_tanh(g, x[0]);
}

static term hyperbolic_secant(graph *g, const term *x) {
    return graph_sech(g, x[0]);
}

static term root(graph *g, const term *x) {
    return graph_sqrt(g, x[0]);
}

static term absolute(graph *g, const term *x) {
    return graph_multiply(g, graph_function(g, OP_SIGN, x[0]), x[0]);
}

static term least(graph *g, const term *x) {
    return graph_min(g, x[0], x[1]);
}

static term greatest(graph *g, const term *x) {
    return graph_max(g, x[0], x[1]);
}

static term choice(graph *g, const term *x) {
    return graph_where(g, x[0], x[1], x[2]);
}

/* u - (hi - lo) floor((u - lo) / (hi - lo)) */
static term wrapped(graph *g, const term *x) {
    const term period = graph_subtract(g, x[2], x[1]);
    const term turns = graph_function(g, OP_FLOOR, graph_divide(g, graph_subtract(g, x[0], x[1]), period));
    return graph_subtract(g, x[0], graph_multiply(g, turns, period));
}

static term derivative(graph *g, const term *x) {
    return graph_depends(g, x[0], ON_FIELDS | ON_SYMBOLS) && g->nodes[x[1]].index == TIME_AXIS
               ? graph_space_derivative(g, x[0], TIME_AXIS)
               : graph_derivative(g, x[0], x[1]);
}

typedef enum { PURE_NUMBERS, SAME_UNIT, HALF_UNIT, SAME_AFTER_FIRST, DERIVATIVE, DOT, CROSS, VECTOR } signature;

typedef struct {
    const char *name;
    term (*build)(graph *g, const term *x); /* or else `op` */
    operation op;
    int count;
    signature takes;
} function;

static const function functions[] = {
    {"sin", .op = OP_SIN, .count = 1},
    {"cos", .op = OP_COS, .count = 1},
    {"exp", .op = OP_EXP, .count = 1},
    {"log", .op = OP_LOG, .count = 1},
    {"erf", .op = OP_ERF, .count = 1},
    {"atan", .op = OP_ATAN, .count = 1},
    {"tan", tangent, .count = 1},
    {"sinh", hyperbolic_sine, .count = 1},
    {"cosh", hyperbolic_cosine, .count = 1},
    {"tanh", hyperbolic_tangent, .count = 1},
    {"sech", hyperbolic_secant, .count = 1},
    {"sqrt", root, .count = 1, .takes = HALF_UNIT},
    {"abs", absolute, .count = 1, .takes = SAME_UNIT},
    {"min", least, .count = 2, .takes = SAME_UNIT},
    {"max", greatest, .count = 2, .takes = SAME_UNIT},
    {"wrap", wrapped, .count = 3, .takes = SAME_UNIT},
    {"where", choice, .count = 3, .takes = SAME_AFTER_FIRST},
    {"diff", derivative, .count = 2, .takes = DERIVATIVE},
    {"dot", .count = 2, .takes = DOT},
    {"cross", .count = 2, .takes = CROSS},
    {"vec", .count = 3, .takes = VECTOR},
};

static const function *find(const char *name) {
    for (int i = 0; i < COUNT_OF(functions); i++) {
        if (same(name, functions[i].name)) {
            return &functions[i];
        }
    }
    return NULL;
}

bool function_exists(const char *name, bool vectors) {
    const function *f = find(name);
    return f != NULL && (vectors || f->takes < DOT);
}

bool function_is_reserved(const char *name) {
    const function *f = find(name);
    return f != NULL && f->takes != CROSS;
}

void functions_offer(suggestion *hint, bool vectors) {
    for (int i = 0; i < COUNT_OF(functions); i++) {
        if (vectors || functions[i].takes < DOT) {
            suggestion_offer(hint, functions[i].name);
        }
    }
}

static quantity cross_product(graph *g, const quantity *a, const quantity *b) {
    quantity product = {.vector = true};
    for (int i = 0; i < AXES; i++) {
        const int j = (i + 1) % AXES, k = (i + 2) % AXES;
        const term ahead = graph_multiply(g, a->component[j], b->component[k]);
        product.component[i] = graph_subtract(g, ahead, graph_multiply(g, a->component[k], b->component[j]));
    }
    return product;
}

static char *call_on_vectors(graph *g, const function *f, const quantity *x, quantity *result) {
    for (int i = 0; i < f->count; i++) {
        if (x[i].vector != (f->takes != VECTOR)) {
            return string_format("%s takes %s", f->name, f->takes == VECTOR ? "three scalars" : "two vectors");
        }
    }
    if (f->takes == DOT) {
        *result = scalar_quantity(graph_dot(g, x[0].component, x[1].component), DIMENSIONLESS);
    } else if (f->takes == CROSS) {
        *result = cross_product(g, &x[0], &x[1]);
    } else {
        *result = (quantity){{x[0].component[0], x[1].component[0], x[2].component[0]}, .vector = true};
    }
    return NULL;
}

static char *check_derivative(const graph *g, const quantity *x) {
    const graph_node *along = &g->nodes[x[1].component[0]];
    bool of_fields = false;
    for (int i = 0; i < AXES; i++) {
        of_fields |= graph_depends(g, x[0].component[i], ON_FIELDS | ON_SYMBOLS);
    }
    const bool timed = along->op == OP_COORDINATE && along->index == TIME_AXIS;
    if (of_fields && !timed) {
        return string_copy("a law is local in space: a field or a state has only the derivative diff(..., t)");
    }
    return along->op == OP_COORDINATE && !x[1].vector ? NULL : string_copy("diff's second argument is x, y, z or t");
}

/* Returns NULL, or the misfit. */
static char *find_unit(const graph *g, const function *f, const quantity *x, quantity *result) {
    dimension *unit = &result->unit;
    if (f->takes == DERIVATIVE || f->takes == DOT || f->takes == CROSS) {
        *unit = dimension_times(x[0].unit, x[1].unit, f->takes == DERIVATIVE ? -1 : 1);
        return NULL;
    }
    const int first = f->takes == SAME_AFTER_FIRST;
    *unit = DIMENSIONLESS;
    for (int i = first; i < f->count && f->takes != PURE_NUMBERS; i++) {
        *unit = quantity_fits(g, &x[i], *unit) ? *unit : x[i].unit;
        result->counts = result->counts.stated != 0 ? result->counts : x[i].counts;
    }
    for (int i = first; i < f->count; i++) {
        if (!quantity_fits(g, &x[i], *unit)) {
            return f->takes == PURE_NUMBERS
                       ? string_format("%s takes a pure number, but its argument is in %s; divide it by a "
                                       "quantity with that unit",
                                       f->name, dimension_label(x[i].unit).text)
                       : string_format("the arguments of %s must have one dimension", f->name);
        }
    }
    const double power = f->takes == HALF_UNIT ? 0.5 : 1;
    *unit = dimension_times(DIMENSIONLESS, *unit, power);
    result->counts = (counting){power * result->counts.stated, power * result->counts.angular};
    return NULL;
}

static quantity call_by_component(graph *g, const function *f, const quantity *arguments) {
    quantity result = {0};
    for (int axis = 0; axis < AXES; axis++) {
        term x[MOST_ARGUMENTS] = {ZERO};
        for (int i = 0; i < f->count; i++) {
            x[i] = arguments[i].component[axis];
            result.vector |= arguments[i].vector;
        }
        result.component[axis] = f->build ? f->build(g, x) : graph_function(g, f->op, x[0]);
    }
    return result;
}

call_result function_call(graph *g, const char *name, const quantity *arguments, int count) {
    const function *f = find(name);
    call_result called = {0};
    if (count != f->count) {
        called.error = string_format("%s takes %d argument%s, not %d%s", name, f->count, f->count == 1 ? "" : "s",
                                     count, count > f->count ? "; decimals are written with a point, not a comma" : "");
    } else if (f->takes >= DOT) {
        called.error = call_on_vectors(g, f, arguments, &called.value);
    } else {
        called.error = f->takes == DERIVATIVE ? check_derivative(g, arguments) : NULL;
        called.value = call_by_component(g, f, arguments);
    }
    called.misfit = called.error ? NULL : find_unit(g, f, arguments, &called.value);
    return called;
}
