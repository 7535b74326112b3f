/* This is the spreading of a non-uniform Fourier transform. With slots at times j D, a kernel phi of TAPS slots, and
 * d = omega - centre,
 *
 *     exp(i d t) = sum over j of phi(t / D - j) exp(i d j D) / gain(d D),
 *
 * so each reading is spread over some slots, and a slot is transformed once no later reading can reach it. */
#include "numerics/observing/fourier_sums.h"

#include <math.h>

#include "foundation/base/gauss.h"
#include "foundation/base/memory.h"

/* The slots are transformed a batch at a time, to pass over the sums seldom. */
enum { TAPS = 12, BATCH = 8, SLOTS = TAPS + BATCH, FEWEST_FREQUENCIES = 2 * TAPS };
static const double OVERSAMPLING = 2, SHARPNESS = 2.3 * TAPS;

struct summing_plan {
    const double *omega;
    int count;
    bool thinned;
    double start, centre, slot_time;
    double *slot_phases; /* [slot][real, imaginary][frequency] of exp(i d slot D) / gain */
    /* For the present reading: the first slot that it reaches and its weight in each, or its weight at each frequency.
     */
    double reached;
    double *weights;
};

/* After the sums: the number of the first slot that is kept, and [slot][real, imaginary][value]. */
static int64_t sums_size(const summing_plan *plan, int64_t count) {
    return 2 * count * plan->count;
}

int64_t fourier_block_size(const summing_plan *plan, int64_t count) {
    return sums_size(plan, count) + (plan->thinned && count > 0 ? 1 + count * 2 * SLOTS : 0);
}

static double kernel(double slots) {
    return exp(SHARPNESS * (sqrt(fmax(1 - pow(2 * slots / TAPS, 2), 0)) - 1));
}

static void tabulate_phases(summing_plan *plan) {
    enum { NODES = 4 * TAPS };
    double nodes[NODES], weights[NODES];
    gauss_rule(NODES, nodes, weights);
    for (int i = 0; i < NODES; i++) {
        weights[i] *= TAPS * kernel(TAPS * nodes[i]);
    }
    plan->slot_phases = NEW(double, (int64_t)plan->count * 2 * SLOTS);
    for (int k = 0; k < plan->count; k++) {
        const double angle = (plan->omega[k] - plan->centre) * plan->slot_time;
        double gain = 0;
        for (int i = 0; i < NODES; i++) {
            gain += weights[i] * cos(angle * TAPS * nodes[i]);
        }
        for (int64_t slot = 0; slot < SLOTS; slot++) {
            plan->slot_phases[2 * slot * plan->count + k] = cos(angle * (double)slot) / gain;
            plan->slot_phases[(2 * slot + 1) * plan->count + k] = sin(angle * (double)slot) / gain;
        }
    }
}

summing_plan *summing_plan_new(const double *omega, int count, double start, double interval) {
    double low = INFINITY, high = 0;
    for (int k = 0; k < count; k++) {
        low = fmin(low, omega[k]);
        high = fmax(high, omega[k]);
    }
    summing_plan *plan = NEW(summing_plan, 1);
    *plan = (summing_plan){omega, count, .start = start, .centre = (low + high) / 2,
                           .slot_time = 2 * M_PI / (OVERSAMPLING * (high - low))};
    plan->thinned = count >= FEWEST_FREQUENCIES && isfinite(plan->slot_time) && plan->slot_time > interval;
    plan->weights = NEW(double, 2 * (int64_t)count);
    if (plan->thinned) {
        tabulate_phases(plan);
    }
    return plan;
}

void summing_plan_free(summing_plan *plan) {
    if (plan != NULL) {
        free(plan->slot_phases);
        free(plan->weights);
        free(plan);
    }
}

/* Slot 0 lies so far before the start that no reading reaches an earlier one. */
static double time_of_slot(const summing_plan *plan, double slot) {
    return plan->start + (slot - TAPS / 2.0) * plan->slot_time;
}

void summing_plan_set(summing_plan *plan, double time, double weight) {
    if (!plan->thinned) {
        for (int k = 0; k < plan->count; k++) {
            plan->weights[k] = weight * cos(plan->omega[k] * time);
            plan->weights[plan->count + k] = weight * sin(plan->omega[k] * time);
        }
        return;
    }
    const double place = (time - plan->start) / plan->slot_time;
    const double complex shifted = weight * cexp(I * plan->centre * time);
    plan->reached = floor(place) + 1;
    for (ptrdiff_t tap = 0; tap < TAPS; tap++) {
        const double share = kernel(place - floor(place) + TAPS / 2.0 - 1 - (double)tap);
        plan->weights[2 * tap] = share * creal(shifted);
        plan->weights[2 * tap + 1] = share * cimag(shifted);
    }
}

static void find_slot_phases(const summing_plan *plan, double first_slot, int frequency, double complex phases[SLOTS]) {
    const double complex turn = cexp(I * (plan->omega[frequency] - plan->centre) * time_of_slot(plan, first_slot));
    for (int64_t slot = 0; slot < SLOTS; slot++) {
        const double *own = plan->slot_phases + 2 * slot * plan->count + frequency;
        phases[slot] = (own[0] + I * own[plan->count]) * turn;
    }
}

/* The sums of one value gain its first BATCH slots, at a stretch of frequencies. */
enum { STRETCH = 64 };

static void add_batch(const double *restrict slots, int64_t stride, double phases[restrict 2 * BATCH][STRETCH],
                      int length, double *restrict re, double *restrict im) {
    double parts[2 * BATCH];
    bool any = false;
    for (int i = 0; i < 2 * BATCH; i++) {
        parts[i] = slots[i * stride];
        any |= parts[i] != 0;
    }
    for (int i = 0; i < 2 * BATCH && any; i += 4) {
#pragma omp simd
        for (int k = 0; k < length; k++) {
            re[k] += parts[i] * phases[i][k] - parts[i + 1] * phases[i + 1][k] + parts[i + 2] * phases[i + 2][k] -
                     parts[i + 3] * phases[i + 3][k];
            im[k] += parts[i] * phases[i + 1][k] + parts[i + 1] * phases[i][k] + parts[i + 2] * phases[i + 3][k] +
                     parts[i + 3] * phases[i + 2][k];
        }
    }
}

static void transform_batch(const summing_plan *plan, int64_t count, double *block) {
    double *first_slot = block + sums_size(plan, count), *slots = first_slot + 1, phases[2 * BATCH][STRETCH];
    for (int first = 0; first < plan->count; first += STRETCH) {
        const int length = MIN(STRETCH, plan->count - first);
        for (int k = 0; k < length; k++) {
            const double complex turn =
                cexp(I * (plan->omega[first + k] - plan->centre) * time_of_slot(plan, *first_slot));
            const double *own = plan->slot_phases + first + k;
            for (int64_t i = 0; i < 2 * (int64_t)BATCH; i += 2) {
                phases[i][k] = own[i * plan->count] * creal(turn) - own[(i + 1) * plan->count] * cimag(turn);
                phases[i + 1][k] = own[i * plan->count] * cimag(turn) + own[(i + 1) * plan->count] * creal(turn);
            }
        }
        for (int64_t i = 0; i < count; i++) {
            double *sums = block + 2 * i * plan->count + first;
            add_batch(slots + i, count, phases, length, sums, sums + plan->count);
        }
    }
    memmove(slots, slots + count * 2 * BATCH, (size_t)count * 2 * TAPS * sizeof *slots);
    CLEAR(slots + count * 2 * TAPS, count * 2 * BATCH);
    *first_slot += BATCH;
}

static void add_multiple(double factor, const double *restrict values, int64_t count, double *restrict sums) {
#pragma omp simd
    for (int64_t i = 0; i < count; i++) {
        sums[i] += factor * values[i];
    }
}

void fourier_add(const summing_plan *plan, const double *values, int64_t count, double *block) {
    for (int64_t i = 0; i < count && !plan->thinned; i++) {
        if (values[i] != 0) {
            add_multiple(values[i], plan->weights, sums_size(plan, 1), block + sums_size(plan, i));
        }
    }
    if (!plan->thinned) {
        return;
    }
    double *first_slot = block + sums_size(plan, count);
    /* After a quiet spell the slots are soon empty, and the rest of it is skipped. */
    for (int done = 0; plan->reached - *first_slot > BATCH && done < SLOTS; done += BATCH) {
        transform_batch(plan, count, block);
    }
    *first_slot = plan->reached - *first_slot > BATCH ? plan->reached : *first_slot;
    double *slots = first_slot + 1 + 2 * count * (int64_t)fmax(plan->reached - *first_slot, 0);
    for (int i = 0; i < 2 * TAPS; i++) {
        add_multiple(plan->weights[i], values, count, slots + i * count);
    }
}

/* Adds the slots that are yet to be transformed, for a stretch of values. */
static void add_pending(const double *restrict slots, int64_t stride, const double complex phases[SLOTS],
                        int64_t length, double *restrict re, double *restrict im) {
    for (int64_t slot = 0; slot < SLOTS; slot++) {
        const double *a = slots + 2 * slot * stride, *b = a + stride;
        const double cosine = creal(phases[slot]), sine = cimag(phases[slot]);
#pragma omp simd
        for (int64_t i = 0; i < length; i++) {
            re[i] += a[i] * cosine - b[i] * sine;
            im[i] += a[i] * sine + b[i] * cosine;
        }
    }
}

void fourier_collect(const summing_plan *plan, const double *block, int64_t count, int frequency, const int64_t *places,
                     int group, double *totals) {
    const double *first_slot = block + sums_size(plan, count);
    double complex phases[SLOTS];
    if (plan->thinned) {
        find_slot_phases(plan, *first_slot, frequency, phases);
    }
    int member = 0;
    for (int64_t first = 0; first < count; first += STRETCH) {
        const int64_t length = MIN(STRETCH, count - first);
        double re[STRETCH], im[STRETCH];
        for (int64_t i = 0; i < length; i++) {
            re[i] = block[2 * (first + i) * plan->count + frequency];
            im[i] = block[(2 * (first + i) + 1) * plan->count + frequency];
        }
        if (plan->thinned) {
            add_pending(first_slot + 1 + first, count, phases, length, re, im);
        }
        for (int64_t i = 0; i < length; i++) {
            double *total = totals + 2 * (*places * group + member);
            total[0] += re[i];
            total[1] += im[i];
            member = member + 1 < group ? member + 1 : 0;
            places += member == 0;
        }
    }
}
