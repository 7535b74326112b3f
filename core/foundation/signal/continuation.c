/* A long recording is first thinned, so that the recurrence stays short. Each piece of the band is moved to zero
 * frequency, and spread over slots by the kernel of a non-uniform Fourier transform. That turns a mode into a mode, and
 * the slots have the samples' own Fourier sum, times the kernel's gain.
 *
 * If the slots obey sum over k of p[k] x[j + k] = 0, their partial sums S[j] of x[j] z^j have the limit
 *
 *     sum over k of p[k] z^-k S[j + k] / sum over k of p[k] z^-k,
 *
 * for any j. This is minimal polynomial extrapolation, with one polynomial for all the frequencies of a piece.
 *
 * Beside a branch point the signal fades as a power of the time, which no recurrence foretells far enough. But the sum
 * is then a smooth function of the root of the distance from that point, and it converges quickly at frequencies that
 * lie above the real axis. So it is found there, fitted in that root, and carried down. */
#include "foundation/signal/continuation.h"

#include <complex.h>
#include <math.h>

#include "foundation/base/dense.h"
#include "foundation/base/memory.h"
#include "foundation/signal/rational_fit.h"

enum { MOST_SLOTS = 144, TAPS = 10, MOST_FITTED_CHANNELS = 61 };
static const double SHARPNESS = 2.3 * TAPS;
/* Of the samples, the earliest are left out, as a source may still drive them. The recurrence spans most of the rest,
 * since the channels supply equations enough, and an echo can only be foretold from the one before. */
static const double SKIPPED_SHARE = 0.05, SPANNED_SHARE = 0.75;
static const double ROUNDING = 2e-15;
/* Times one over the ring-down's length: how far from a branch point its fit serves, and how far above the axis and to
 * either side its points lie. */
static const double UNRESOLVED_PHASE = 10, FIT_HEIGHT = 5, FIT_REACH = 70;

typedef struct {
    double complex point;
    double complex weights[FIT_POINTS][MOST_SLOTS]; /* of the slots, in the limit at each point of the fit */
    rational_fit fit;
} branch_fit;

typedef struct {
    double centre;
    double *slots;              /* [slot][real, imaginary][channel]; NULL if the piece has no frequency */
    double complex *recurrence; /* p */
    branch_fit *branch;         /* or NULL */
} piece;

typedef struct {
    const piece *part;
    double detuning;
} placed_frequency;

struct continuation {
    int64_t channels;
    double step;
    int64_t skip, reach;    /* in samples: from slot to slot, and from a slot's centre to where its kernel is 0 */
    double *kernel;         /* by distance from the centre */
    int complete, slots;    /* The later ones lack samples that are yet to come. */
    int first_fitted, span; /* of the recurrence, in slots */
    int64_t first_centre;
    double first_time; /* of the first slot's centre */
    placed_frequency *frequencies;
    piece *pieces;
    int piece_count;
};

static void plan_slots(continuation *c, const recording *samples) {
    c->skip = (samples->count + MOST_SLOTS - TAPS - 1) / (MOST_SLOTS - TAPS);
    c->reach = c->skip > 1 ? c->skip * TAPS / 2 : 1;
    c->complete = (int)((samples->count - 1) / c->skip + 1);
    c->slots = c->complete + (int)((2 * c->reach - 2) / c->skip);
    c->first_fitted = c->slots - c->complete + (int)ceil(SKIPPED_SHARE * c->complete);
    c->span = (int)(SPANNED_SHARE * (c->complete - c->first_fitted)) + 1;
    c->first_centre = samples->count - c->reach - (c->complete - 1) * c->skip;
    c->first_time = samples->first + (double)c->first_centre * samples->step;
    c->kernel = NEW(double, c->reach);
    for (int64_t i = 0; i < c->reach; i++) {
        c->kernel[i] = exp(SHARPNESS * (sqrt(1 - pow((double)i / (double)c->reach, 2)) - 1));
    }
}

static double *slot_of(const continuation *c, const piece *part, int64_t slot) {
    return part->slots + 2 * slot * c->channels;
}

static void add_multiple(double complex factor, const double *restrict values, int64_t count, double *restrict slot) {
    const double re = creal(factor), im = cimag(factor);
#pragma omp simd
    for (int64_t i = 0; i < count; i++) {
        slot[i] += re * values[i];
        slot[count + i] += im * values[i];
    }
}

static void fill_slots(const continuation *c, const recording *samples, piece *part) {
    part->slots = NEW(double, 2 * c->channels * c->slots);
    for (int64_t i = 0; i < samples->count; i++) {
        const double complex shift = cexp(I * part->centre * (samples->first + (double)i * samples->step));
        const int64_t place = i - c->first_centre, last = MIN((place + c->reach - 1) / c->skip, c->slots - 1);
        for (int64_t slot = last; slot >= 0 && place - slot * c->skip < c->reach; slot--) {
            add_multiple(c->kernel[labs(place - slot * c->skip)] * shift, samples->values + i * samples->stride,
                         c->channels, slot_of(c, part, slot));
        }
    }
}

static int64_t fitted_channels(const continuation *c) {
    return MIN(c->channels, MOST_FITTED_CHANNELS);
}

/* The slots of those, each of which is a sum of channels with signs as if by chance, so that no mode is lost. The
 * caller frees them. */
static double *mix_channels(const continuation *c, const piece *part) {
    const int64_t count = fitted_channels(c);
    double *mixed = NEW(double, 2 * count * c->slots), *signs = NEW(double, c->channels);
    uint64_t state = 1;
    for (int64_t k = 0; k < c->channels; k++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        signs[k] = state >> 63 ? -1 : 1;
    }
    for (int64_t row = 0; row < 2 * (int64_t)c->slots; row++) {
        for (int64_t first = 0; first < c->channels; first += count) {
            for (int64_t k = first; k < MIN(first + count, c->channels); k++) {
                mixed[row * count + k - first] += signs[k] * part->slots[row * c->channels + k];
            }
        }
    }
    free(signs);
    return mixed;
}

/* [slot][slot]: the sum over the channels of conj(x[i]) x[j], for i <= j. */
static double complex *slot_products(const continuation *c, const double *mixed) {
    const int64_t count = fitted_channels(c), n = c->complete;
    double complex *products = NEW(double complex, n *n);
    for (int64_t i = c->first_fitted; i < n; i++) {
        for (int64_t j = i; j < MIN(n, i + c->span); j++) {
            const double *a = mixed + 2 * i * count, *b = mixed + 2 * j * count;
            double re = 0, im = 0;
#pragma omp simd reduction(+ : re, im)
            for (int64_t k = 0; k < count; k++) {
                re += a[k] * b[k] + a[count + k] * b[count + k];
                im += a[k] * b[count + k] - a[count + k] * b[k];
            }
            products[i * n + j] = re + I * im;
        }
    }
    return products;
}

/* The least squares of the recurrence over all its places, for a given last coefficient, by the normal equations. */
static void fit_recurrence(const continuation *c, const double *mixed, piece *part) {
    const int64_t n = c->complete, span = c->span;
    double complex *products = slot_products(c, mixed), *normal = NEW(double complex, span *span);
    double trace = 0;
    for (int64_t i = 0; i < span; i++) {
        for (int64_t j = i; j < span; j++) {
            double complex sum = 0;
            for (int64_t place = c->first_fitted; place + span <= n; place++) {
                sum += products[(place + i) * n + place + j];
            }
            normal[i * span + j] = conj(sum);
            normal[j * span + i] = sum;
        }
        trace += creal(normal[i * span + i]);
    }
    for (int64_t i = 0; i < span; i++) {
        normal[i * span + i] = trace > 0 ? normal[i * span + i] + ROUNDING * trace : 1;
    }
    part->recurrence = NEW(double complex, span);
    part->recurrence[span - 1] = trace > 0 ? trace : 1;
    solve_dense(c->span, normal, part->recurrence);
    free(products);
    free(normal);
}

static double slot_time(const continuation *c) {
    return (double)c->skip * c->step;
}

/* The limit of the slots' sum at a detuning, as a weight for each. */
static void limit_weights(const continuation *c, const piece *part, double complex detuning, double complex *weights) {
    const int first = c->complete - c->span;
    const double complex turn = cexp(I * detuning * slot_time(c)), back = 1 / turn;
    double complex total = 0, power = 1;
    CLEAR(weights, c->slots);
    for (int k = c->span - 1; k >= 0; k--) {
        weights[first + k] = total += part->recurrence[k] * power;
        power *= turn;
    }
    const double complex share = 1 / total;
    power = cexp(I * detuning * slot_time(c) * (c->complete - 1));
    for (int slot = c->complete - 1; slot >= 0; slot--) {
        weights[slot] = slot < first ? power : weights[slot] * share * power;
        power *= back;
    }
}

static double ring_down_length(const continuation *c) {
    return c->complete * slot_time(c);
}

/* The cut runs downwards, and leaves the real axis clear. */
static double complex root_at(const continuation *c, const piece *part, double complex detuning) {
    return csqrt(-I * (part->centre + detuning - part->branch->point) * ring_down_length(c));
}

/* The points crowd towards the branch point. */
static void fit_branch(const continuation *c, const double *mixed, piece *part) {
    const int64_t count = fitted_channels(c);
    double complex roots[FIT_POINTS], *limits = NEW(double complex, count *FIT_POINTS);
    for (int i = 0; i < FIT_POINTS; i++) {
        const double along = sinh(asinh(fmin(FIT_REACH, c->complete) / FIT_HEIGHT) * (2.0 * i / (FIT_POINTS - 1) - 1));
        const double complex detuning = (along + I) * FIT_HEIGHT / ring_down_length(c),
                             *weights = part->branch->weights[i];
        roots[i] = root_at(c, part, detuning);
        limit_weights(c, part, detuning, part->branch->weights[i]);
        for (int64_t slot = 0; slot < c->complete; slot++) {
            for (int64_t k = 0; k < count; k++) {
                limits[k * FIT_POINTS + i] +=
                    weights[slot] * (mixed[2 * slot * count + k] + I * mixed[(2 * slot + 1) * count + k]);
            }
        }
    }
    fit_rational(roots, limits, count, &part->branch->fit);
    free(limits);
}

static void branch_weights(const continuation *c, const piece *part, double detuning, double complex *weights) {
    double complex shares[FIT_POINTS];
    rational_weights(&part->branch->fit, root_at(c, part, detuning), shares);
    CLEAR(weights, c->slots);
    for (int i = 0; i < FIT_POINTS; i++) {
        for (int slot = 0; slot < c->complete; slot++) {
            weights[slot] += shares[i] * part->branch->weights[i][slot];
        }
    }
}

static void fit_piece(const continuation *c, const recording *samples, piece *part) {
    fill_slots(c, samples, part);
    double *mixed = mix_channels(c, part);
    fit_recurrence(c, mixed, part);
    if (part->branch != NULL) {
        fit_branch(c, mixed, part);
    }
    free(mixed);
}

/* The one that is so near to a frequency that the ring-down does not yet tell them apart; or -1. */
static int branch_point_at(const continuation *c, const spectrum_request *wanted, double omega) {
    int nearest = -1;
    double least = UNRESOLVED_PHASE / ring_down_length(c);
    for (int i = 0; i < wanted->branch_count; i++) {
        nearest = cabs(wanted->branch_points[i] - omega) < least ? i : nearest;
        least = fmin(least, cabs(wanted->branch_points[i] - omega));
    }
    return nearest;
}

/* Equal pieces of the band come first, and then one for each branch point. */
static void fit_pieces(continuation *c, const recording *samples, const spectrum_request *wanted) {
    double lowest = INFINITY, highest = 0;
    for (int i = 0; i < wanted->count; i++) {
        lowest = fmin(lowest, wanted->omega[i]);
        highest = fmax(highest, wanted->omega[i]);
    }
    /* The kernel is made for slots that come twice as often as a piece's width needs. */
    const int equal = c->skip > 1 ? 1 + (int)((highest - lowest) * slot_time(c) / M_PI) : 1;
    const double width = (highest - lowest) / equal;
    c->piece_count = equal + wanted->branch_count;
    c->pieces = NEW(piece, c->piece_count);
    for (int i = 0; i < wanted->count; i++) {
        const double omega = wanted->omega[i];
        const int branch = branch_point_at(c, wanted, omega),
                  index = equal > 1 ? MIN((int)((omega - lowest) / width), equal - 1) : 0;
        piece *part = &c->pieces[branch >= 0 ? equal + branch : index];
        if (part->slots == NULL) {
            part->centre = branch >= 0 ? creal(wanted->branch_points[branch]) : lowest + (index + 0.5) * width;
            if (branch >= 0) {
                part->branch = NEW(branch_fit, 1);
                part->branch->point = wanted->branch_points[branch];
            }
            fit_piece(c, samples, part);
        }
        c->frequencies[i] = (placed_frequency){part, omega - part->centre};
    }
}

continuation *continuation_new(const recording *samples, const spectrum_request *wanted) {
    continuation *c = NEW(continuation, 1);
    *c = (continuation){samples->channels, samples->step, .frequencies = NEW(placed_frequency, wanted->count)};
    plan_slots(c, samples);
    fit_pieces(c, samples, wanted);
    return c;
}

void continuation_free(continuation *beyond) {
    if (beyond == NULL) {
        return;
    }
    for (int i = 0; i < beyond->piece_count; i++) {
        free(beyond->pieces[i].slots);
        free(beyond->pieces[i].recurrence);
        free(beyond->pieces[i].branch);
    }
    free(beyond->pieces);
    free(beyond->kernel);
    free(beyond->frequencies);
    free(beyond);
}

static double kernel_gain(const continuation *c, double detuning) {
    const double complex turn = cexp(I * detuning * c->step);
    double complex sum = 0;
    for (int64_t i = c->reach - 1; i >= 0; i--) {
        sum = sum * turn + c->kernel[i];
    }
    return (2 * creal(sum) - c->kernel[0]) / (double)c->skip;
}

static void add_slot(double complex weight, const double *restrict re, const double *restrict im, int64_t count,
                     double *restrict sums) {
    const double a = creal(weight), b = cimag(weight);
#pragma omp simd
    for (int64_t i = 0; i < count; i++) {
        sums[2 * i] += a * re[i] - b * im[i];
        sums[2 * i + 1] += a * im[i] + b * re[i];
    }
}

/* That is the limit, less the slots' plain sum. */
void continuation_add(const continuation *beyond, int frequency, int64_t first, int64_t count, double *sums) {
    const piece *part = beyond->frequencies[frequency].part;
    const double detuning = beyond->frequencies[frequency].detuning;
    double complex weights[MOST_SLOTS];
    if (part->branch != NULL) {
        branch_weights(beyond, part, detuning, weights);
    } else {
        limit_weights(beyond, part, detuning, weights);
    }
    const int first_slot = part->branch != NULL ? 0 : beyond->complete - beyond->span;
    const double complex scale = beyond->step * cexp(I * detuning * beyond->first_time) / kernel_gain(beyond, detuning),
                         turn = cexp(I * detuning * slot_time(beyond));
    double complex plain = cexp(I * detuning * slot_time(beyond) * first_slot);
    for (int slot = first_slot; slot < beyond->slots; slot++) {
        const double *re = slot_of(beyond, part, slot) + first, *im = re + beyond->channels;
        const double complex weight = scale * (weights[slot] - plain);
        add_slot(weight, re, im, count, sums);
        plain *= turn;
    }
}
