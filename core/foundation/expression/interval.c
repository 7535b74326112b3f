#include "foundation/expression/interval.h"

#include <math.h>

static const interval WHOLE_LINE = {-INFINITY, INFINITY};

static interval hull(double a, double b) {
    return (interval){fmin(a, b), fmax(a, b)};
}

static interval join(interval a, interval b) {
    return (interval){fmin(a.low, b.low), fmax(a.high, b.high)};
}

static interval scaled(double factor, interval a) {
    return factor == 0 ? (interval){0, 0} : hull(factor * a.low, factor * a.high);
}

static interval product(interval a, interval b) {
    return join(scaled(a.low, b), scaled(a.high, b));
}

static interval square(interval a) {
    const interval ends = hull(a.low * a.low, a.high * a.high);
    return (interval){a.low < 0 && a.high > 0 ? 0 : ends.low, ends.high};
}

/* Whether the interval holds phase + 2 pi k for some k. */
static bool meets_phase(interval a, double phase) {
    return floor((a.high - phase) / (2 * M_PI)) >= ceil((a.low - phase) / (2 * M_PI));
}

static interval cosine(interval a) {
    const interval ends = hull(cos(a.low), cos(a.high));
    return (interval){meets_phase(a, M_PI) ? -1 : ends.low, meets_phase(a, 0) ? 1 : ends.high};
}

static interval function_range(operation op, interval a) {
    if (op == OP_SIN || op == OP_COS) {
        const double lag = op == OP_SIN ? M_PI_2 : 0;
        return cosine((interval){a.low - lag, a.high - lag});
    }
    /* The other functions all rise. A logarithm counts only where it is defined. */
    return hull(function_value(op, op == OP_LOG ? fmax(a.low, 0) : a.low), function_value(op, a.high));
}

static interval node_range(const graph_node *n, const interval *ranges, const interval box[AXES]) {
    const interval a = ranges[n->a], b = ranges[n->b];
    switch (n->op) {
    case OP_CONSTANT:
        return (interval){n->u, n->u};
    case OP_COORDINATE:
        return n->index < AXES ? box[n->index] : WHOLE_LINE;
    case OP_AFFINE:
        return (interval){n->u + scaled(n->v, a).low, n->u + scaled(n->v, a).high};
    case OP_SUM:
        return (interval){scaled(n->u, a).low + scaled(n->v, b).low, scaled(n->u, a).high + scaled(n->v, b).high};
    case OP_PRODUCT:
        return n->a == n->b ? square(a) : product(a, b);
    case OP_QUOTIENT:
        return b.low > 0 || b.high < 0 ? product(a, hull(1 / b.low, 1 / b.high)) : WHOLE_LINE;
    case OP_WHERE:
        return a.low > 0 ? b : (a.high <= 0 ? ranges[n->c] : join(b, ranges[n->c]));
    default:
        return n->op > OP_QUOTIENT ? function_range(n->op, a) : WHOLE_LINE;
    }
}

void graph_ranges(const graph *g, const interval box[AXES], interval *ranges) {
    ranges[ZERO] = (interval){0, 0};
    for (term t = 0; t < g->count; t++) {
        const interval range = node_range(&g->nodes[t], ranges, box);
        ranges[t] = range.low <= range.high ? range : WHOLE_LINE;
    }
}
