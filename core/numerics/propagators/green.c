/* The drives' coefficients z_p join the state, with z_p' = (p + 1) z_(p+1). That leaves a linear system, whose
 * exponential is summed as a series, in pieces short enough to lose no digits. */
#include "numerics/propagators/green.h"

#include <math.h>

#include "numerics/propagators/calming.h"

/* Beyond the powers of D, these follow a phase of LONGEST_PIECE to the last digit. */
enum { FURTHER_ORDERS = 16 };
static const double LONGEST_PIECE = 1.5;

/* The rate of `to` gains weight D^power times `from`. */
typedef struct {
    int to, from, power;
    double weight;
} link;

typedef struct {
    link *links;
    int count;
} link_list;

static void add_link(link_list *all, link added) {
    if (added.weight != 0) {
        *APPEND(all->links, all->count) = added;
    }
}

static link_list links_of(const semilinear_system *split, const green_request *asked) {
    link_list all = {0};
    for (int v = 0; v < split->slots; v++) {
        for (int w = 0; w < split->slots; w++) {
            add_link(&all, (link){v, w, 0, asked->tau * semilinear_row(split, v, OWN)[w]});
            add_link(&all, (link){v, w, 1, asked->tau / asked->spacing * semilinear_row(split, v, TRANSPORT)[w]});
        }
    }
    for (int q = 0, first = split->slots; q < split->drive_count; q++, first += asked->time_count) {
        for (int v = 0; v < split->slots; v++) {
            add_link(&all, (link){v, first, 0, asked->tau * semilinear_row(split, v, BY_VALUE)[q]});
            add_link(&all, (link){v, first + 1, 0, semilinear_row(split, v, BY_RATE)[q]});
        }
        for (int p = 1; p < asked->time_count; p++) {
            add_link(&all, (link){first + p - 1, first + p, 0, p});
        }
    }
    return all;
}

static void add_rates(const green_function *green, const link_list *all, double factor, const double *restrict from,
                      double *restrict to) {
    const ptrdiff_t n = green->causes;
    for (const link *one = all->links; one < all->links + all->count; one++) {
        for (ptrdiff_t power = one->power; power < green->powers; power++) {
            const double *in = from + ((power - one->power) * n + one->from) * n, weight = factor * one->weight;
            double *out = to + (power * n + one->to) * n;
#pragma omp simd
            for (ptrdiff_t cause = 0; cause < n; cause++) {
                out[cause] += weight * in[cause];
            }
        }
    }
}

/* Horner's rule: u + a A (u + a A / 2 (u + ...)) */
static void advance(const green_function *green, const link_list *all, double length, double *state) {
    const ptrdiff_t size = (ptrdiff_t)green->powers * green->causes * green->causes;
    double *sum = NEW(double, size), *next = NEW(double, size);
    COPY(sum, state, size);
    for (int k = green->powers + FURTHER_ORDERS; k > 0; k--) {
        COPY(next, state, size);
        add_rates(green, all, length / k, sum, next);
        double *const spent = sum;
        sum = next;
        next = spent;
    }
    COPY(state, sum, size);
    free(sum);
    free(next);
}

static void calm_last_time(const green_function *green, const link_list *all, double driven) {
    const ptrdiff_t n = green->causes;
    double *rates = NEW(double, 2 * n * n);
    for (const link *one = all->links; one < all->links + all->count; one++) {
        rates[(one->power * n + one->to) * n + one->from] += one->weight;
    }
    calm_fast_modes((linear_rates){green->causes, rates, rates + n * n}, green->powers / 2 - 1, driven,
                    green->values + (green->times - 1) * n * n * green->powers);
    free(rates);
}

green_function green_function_of(const semilinear_system *split, const green_request *asked) {
    green_function green = {asked->time_count, asked->powers, split->slots,
                            split->slots + split->drive_count * asked->time_count, NULL};
    const ptrdiff_t size = (ptrdiff_t)green.powers * green.causes * green.causes;
    const link_list all = links_of(split, asked);
    green.values = NEW(double, green.times *size);
    for (ptrdiff_t i = 0; i < green.causes; i++) {
        green.values[i * green.causes + i] = 1;
    }
    for (int i = 1; i < green.times; i++) {
        const double length = asked->times[i] - asked->times[i - 1];
        const int pieces = 1 + (int)(length * asked->tau * asked->frequency / LONGEST_PIECE);
        COPY(green.values + i * size, green.values + (i - 1) * size, size);
        for (int piece = 0; piece < pieces; piece++) {
            advance(&green, &all, length / pieces, green.values + i * size);
        }
    }
    calm_last_time(&green, &all, asked->driven * asked->tau);
    free(all.links);
    return green;
}
