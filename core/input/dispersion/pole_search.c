/* Poles are added one at a time, each from several starts, and all are moved together by MINPACK's
 * Levenberg-Marquardt method. Frequencies are in units of the band's highest. The unknowns are the root of
 * eps_inf - 1, and for each pair omega_0, the root of gamma and two for its numerator.
 *
 * For PASSIVE_PAIRS the numerator is p + q (omega_0^2 - i gamma omega), which makes Im chi go as
 * gamma omega (p + q omega^2). The unknowns are the roots of p and q, so that no step can bring gain.
 *
 * For PASSIVE_SUM the numerator is free. Gain at a set of frequencies counts among the errors, and whatever gain is
 * left anywhere is removed by adding loss, before the model is judged.
 *
 * For PASSIVE_FACTOR the unknowns are the numerators of a factor of the loss, over the root of gamma; see
 * pairs_from_factor. Its samples differ by decades in what they allow, so each new pole is placed with the strictest
 * eased, and they are then tightened step by step. */
#include "input/dispersion/pole_search.h"

#include <cminpack.h>
#include <math.h>

#include "input/dispersion/pairs.h"

enum { RESONANCE, STRENGTH, DAMPING, LEAD, PER_POLE, MOST_UNKNOWNS = 1 + PER_POLE * MOST_FITTED_POLES };
enum { MOST_FITTED_SAMPLES = 48, GUARDS = 28, GUARDS_PER_POLE = 5 };

/* Up to this frequency a pole needs no more substeps than the light does. */
static const double FREE_SPEED = 3, GENTLE_BRAKE = 0.03;

typedef struct {
    double x[MOST_UNKNOWNS]; /* the root of eps_inf - 1, and then each pole's; one that is 0 stays so */
    int poles;
    double misfit, miss; /* the root mean square and the worst of the errors, over those allowed */
} candidate;

typedef struct {
    double omega, scale_n, scale_k;
    double complex wanted;     /* the permittivity, less what is fixed */
    double complex derivative; /* of the index, by the permittivity */
    double weight;
    const index_sample *sample;
} target;

typedef struct {
    const fit_task *task;
    double top, bottom; /* the highest frequency, and the lowest over it */
    target targets[MOST_FITTED_SAMPLES];
    int count;
    double guards[GUARDS], guard_weight; /* the frequencies at which gain is an error */
    double brake;                        /* the weight of the poles' speed against the errors */
    candidate moving;
    int free[MOST_UNKNOWNS];
} search;

static double *pole_of(candidate *t, int index) {
    return t->x + 1 + (ptrdiff_t)PER_POLE * index;
}

static pair pair_of(const search *s, const candidate *t, int index) {
    const double *x = t->x + 1 + (ptrdiff_t)PER_POLE * index;
    const double stiffness = x[RESONANCE] * x[RESONANCE], q = x[LEAD] * x[LEAD];
    const double gamma = x[DAMPING] * x[DAMPING] + s->task->least_damping * (fabs(x[RESONANCE]) + 1e-3 * s->bottom);
    if (s->task->family == PASSIVE_FACTOR) {
        return (pair){stiffness, gamma, sqrt(gamma) * x[STRENGTH], sqrt(gamma) * x[LEAD]};
    }
    return s->task->family == PASSIVE_SUM
               ? (pair){stiffness, gamma, x[STRENGTH], x[LEAD]}
               : (pair){stiffness, gamma, x[STRENGTH] * x[STRENGTH] + q * stiffness, q * gamma};
}

static void find_pairs(const search *s, const candidate *t, pair pairs[MOST_FITTED_POLES]) {
    for (int k = 0; k < t->poles; k++) {
        pairs[k] = pair_of(s, t, k);
    }
    if (s->task->family == PASSIVE_FACTOR) {
        pair factor[MOST_FITTED_POLES];
        COPY(factor, pairs, MOST_FITTED_POLES);
        pairs_from_factor(factor, t->poles, pairs);
    }
}

static double constant_of(const search *s, const candidate *t) {
    return s->task->fixed ? s->task->fixed->eps_inf : 1 + t->x[0] * t->x[0];
}

static double complex scaled(const target *at, double complex permittivity) {
    const double re = creal(permittivity), im = cimag(permittivity);
    return complex_of((re * creal(at->derivative) - im * cimag(at->derivative)) * at->scale_n,
                      (re * cimag(at->derivative) + im * creal(at->derivative)) * at->scale_k);
}

static void find_errors(const search *s, const candidate *t, double complex *errors) {
    for (int i = 0; i < s->count; i++) {
        errors[i] = constant_of(s, t) - s->targets[i].wanted;
    }
    pair pairs[MOST_FITTED_POLES] = {{0}};
    find_pairs(s, t, pairs);
    for (int k = 0; k < t->poles; k++) {
        const pair p = pairs[k];
        for (int i = 0; i < s->count; i++) {
            errors[i] += pair_susceptibility(p, s->targets[i].omega);
        }
    }
    for (int i = 0; i < s->count; i++) {
        errors[i] = scaled(&s->targets[i], errors[i]);
    }
}

static double squared(double complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

static int guard_count(const search *s, int poles) {
    return s->task->family == PASSIVE_SUM && poles > 0 ? GUARDS + GUARDS_PER_POLE * poles : 0;
}

/* Besides the fixed frequencies, each pole has some across its line. */
static void find_gains(const search *s, const candidate *t, double *gains) {
    static const double offsets[GUARDS_PER_POLE] = {-1.5, -0.5, 0, 0.5, 1.5};
    pair pairs[MOST_FITTED_POLES] = {{0}};
    find_pairs(s, t, pairs);
    for (int i = 0; i < guard_count(s, t->poles); i++) {
        const pair *own = &pairs[MAX(i - GUARDS, 0) / GUARDS_PER_POLE];
        const double omega =
            i < GUARDS ? s->guards[i] : sqrt(own->stiffness) + own->gamma * offsets[(i - GUARDS) % GUARDS_PER_POLE];
        gains[i] = fmax(0, 0.02 - s->guard_weight * passivity_margin_at(pairs, t->poles, fabs(omega) + 1e-9));
    }
}

/* The weighted errors, the gains, and for each pole a cost that rises with its speed. */
static int residuals(void *context, int rows, int unknowns, const double *x, double *values, int purpose) {
    (void)purpose;
    search *s = context;
    for (int i = 0; i < unknowns; i++) {
        s->moving.x[s->free[i]] = x[i];
    }
    double complex errors[MOST_FITTED_SAMPLES];
    find_errors(s, &s->moving, errors);
    CLEAR(values, rows);
    for (int i = 0; i < s->count; i++) {
        *values++ = creal(errors[i]) * s->targets[i].weight;
        *values++ = cimag(errors[i]) * s->targets[i].weight;
    }
    find_gains(s, &s->moving, values + s->moving.poles);
    pair pairs[MOST_FITTED_POLES] = {{0}};
    find_pairs(s, &s->moving, pairs);
    for (int k = 0; k < s->moving.poles; k++) {
        const pair p = pairs[k];
        const double eps = constant_of(s, &s->moving), decay = p.gamma + fabs(p.conduction) / eps;
        const double speed = (p.stiffness + fabs(p.drive) / eps + decay * decay) / (FREE_SPEED * FREE_SPEED);
        *values++ = s->brake * (sqrt(sqrt(sqrt(1 + speed * speed))) - 1);
    }
    return 0;
}

/* omega_p is the size of the numerator in the band, so that the pair's state is as large as its effect. */
static pole_pair pole_pair_of(const search *s, pair p) {
    const double lead = fabs(p.conduction) * sqrt(s->bottom), size = p.drive > lead ? p.drive : fmax(-p.drive, lead);
    return (pole_pair){sqrt(p.stiffness) * s->top, sqrt(size) * s->top, p.gamma * s->top, p.conduction / size / s->top,
                       .weight = p.drive / size};
}

static pole_model model_of(const search *s, const candidate *t) {
    pole_model model = s->task->fixed ? *s->task->fixed : (pole_model){.eps_inf = round(constant_of(s, t) * 1e9) / 1e9};
    pair pairs[MOST_FITTED_POLES] = {{0}};
    find_pairs(s, t, pairs);
    const double lacking =
        guard_count(s, t->poles) > 0 ? 1e-3 / s->guard_weight - passivity_margin(pairs, t->poles) : 0;
    for (int k = 0; k < t->poles; k++) {
        const pair p = pair_with_loss(pairs[k], fmax(lacking, 0));
        if (p.drive != 0 || p.conduction != 0) {
            model.poles[model.count++] = pole_pair_of(s, p);
        }
    }
    return model;
}

/* At all the samples, which are more than those that are fitted. */
static double miss_of(const search *s, const candidate *t) {
    const pole_model model = model_of(s, t);
    double worst = 0;
    for (const index_sample *at = s->task->samples; at < s->task->samples + s->task->count; at++) {
        const double complex error = pole_model_index(&model, at->wavelength) - at->index;
        const double miss = squared(complex_of(creal(error) / at->allowed_n, cimag(error) / at->allowed_k));
        worst = isnan(miss) ? INFINITY : fmax(worst, miss);
    }
    return sqrt(worst);
}

static candidate improve(search *s, candidate start, int iterations) {
    enum { MOST_ROWS = 2 * MOST_FITTED_SAMPLES + MOST_UNKNOWNS + GUARDS + GUARDS_PER_POLE * MOST_FITTED_POLES };
    double x[MOST_UNKNOWNS], values[MOST_ROWS], work[5][MOST_UNKNOWNS], row_work[MOST_ROWS];
    int unknowns = 0, pivots[MOST_UNKNOWNS], calls = 0;
    for (int i = 0; i < 1 + PER_POLE * start.poles; i++) {
        s->free[unknowns] = i;
        x[unknowns] = start.x[i];
        unknowns += start.x[i] != 0;
    }
    const int rows = MAX(2 * s->count + start.poles + guard_count(s, start.poles), unknowns);
    double *jacobian = NEW(double, (int64_t)rows *unknowns);
    s->moving = start;
    if (unknowns > 0) {
        /* However it ends, x is the best that it has seen, and is judged below by its errors. */
        lmdif(residuals, s, rows, unknowns, x, values, 1e-5, 1e-9, 0, iterations * (unknowns + 1), 0, work[0], 1, 1, 0,
              &calls, jacobian, rows, pivots, work[1], work[2], work[3], work[4], row_work);
    }
    free(jacobian);
    residuals(s, rows, unknowns, x, values, 1);
    s->moving.misfit = fmin(enorm(rows, values), INFINITY); /* never NaN */
    s->moving.miss = miss_of(s, &s->moving);
    return s->moving;
}

static void weigh_evenly(search *s) {
    for (int i = 0; i < s->count; i++) {
        s->targets[i].weight = 1 / sqrt(s->count);
    }
}

/* Lawson's iteration, from the least squares towards the least worst error: it weighs each sample by its error. */
static candidate level(search *s, candidate t, double enough) {
    enum { ROUNDS = 16, ITERATIONS = 10 };
    candidate best = t;
    for (int round = 0; round < ROUNDS && best.miss > enough; round++) {
        double complex errors[MOST_FITTED_SAMPLES];
        double total = 0;
        find_errors(s, &t, errors);
        for (int i = 0; i < s->count; i++) {
            s->targets[i].weight *= sqrt(sqrt(squared(errors[i])) + 0.05 * t.miss);
            total += s->targets[i].weight * s->targets[i].weight;
        }
        for (int i = 0; i < s->count; i++) {
            s->targets[i].weight /= sqrt(total);
        }
        t = improve(s, t, ITERATIONS);
        best = t.miss < best.miss ? t : best;
    }
    weigh_evenly(s);
    return best;
}

/* With a new pole, as strong as the errors call for. */
static candidate with_pole(const search *s, candidate t, double resonance, double gamma) {
    double complex errors[MOST_FITTED_SAMPLES];
    double along = 0, own = 0, size = 0;
    find_errors(s, &t, errors);
    for (int i = 0; i < s->count; i++) {
        const double complex shape = scaled(
            &s->targets[i], pair_susceptibility((pair){resonance * resonance, gamma, 1, 0}, s->targets[i].omega));
        along -= creal(conj(shape) * errors[i]);
        own += squared(shape);
        size += squared(errors[i]);
    }
    const double strength = sqrt(fmax(along / own, 0.1 * sqrt(size / own)));
    double *x = pole_of(&t, t.poles++);
    x[RESONANCE] = resonance;
    x[STRENGTH] = strength;
    x[DAMPING] = sqrt(gamma);
    x[LEAD] = gamma > 0 ? 0.3 * strength / fmax(resonance, 1) : 0;
    if (s->task->family == PASSIVE_SUM) {
        x[STRENGTH] = strength * strength;
        x[LEAD] = x[LEAD] * x[LEAD] * gamma;
    }
    return t;
}

static double worst_frequency(const search *s, const candidate *t) {
    double complex errors[MOST_FITTED_SAMPLES];
    find_errors(s, t, errors);
    int worst = 0;
    for (int i = 0; i < s->count; i++) {
        worst = squared(errors[i]) > squared(errors[worst]) ? i : worst;
    }
    return s->targets[worst].omega;
}

static int by_misfit(const void *a, const void *b) {
    const candidate *p = a, *q = b;
    return p->misfit != q->misfit ? (p->misfit > q->misfit) - (p->misfit < q->misfit)
                                  : (p->miss > q->miss) - (p->miss < q->miss);
}

/* Each start gets a few steps, and the best go on. */
static candidate add_pole(search *s, candidate t) {
    enum { LOSSLESS_STARTS = 5, FINALISTS = 4, FIRST_STEPS = 12, LATER_STEPS = 80 };
    const double low = s->bottom, middle = sqrt(low), worst = worst_frequency(s, &t);
    const double starts[][2] = {{2, 0.1},
                                {1.15, 0.05},
                                {5, 0.5},
                                {0.3 * low, 0.1 * low},
                                {0.85 * low, 0.05 * low},
                                {worst, 0.05 * worst},
                                {worst, 0.3 * worst},
                                {middle, 0.5 * middle},
                                {0.9, 0.4},
                                {0.05 * low, 2 * low},
                                {0.8, 0.1},
                                {middle, 0.1 * middle}};
    const bool lossless = s->task->family == LOSSLESS_PAIRS;
    const int count = lossless ? LOSSLESS_STARTS : COUNT_OF(starts);
    candidate tried[COUNT_OF(starts)];
    t.x[0] = s->task->fixed ? 0 : fmax(fabs(t.x[0]), 0.1);
    for (int i = 0; i < count; i++) {
        tried[i] = improve(s, with_pole(s, t, starts[i][0], lossless ? 0 : starts[i][1]), FIRST_STEPS);
    }
    qsort(tried, (size_t)count, sizeof *tried, by_misfit);
    for (int i = 0; i < FINALISTS; i++) {
        tried[i] = improve(s, tried[i], LATER_STEPS);
    }
    qsort(tried, FINALISTS, sizeof *tried, by_misfit);
    return isfinite(tried[0].misfit) ? tried[0] : t;
}

/* Lets each sample's n and k be off by at least so much. Returns whether that eases any. */
static bool ease_targets(search *s, double least) {
    bool eased = false;
    for (target *at = s->targets; at < s->targets + s->count; at++) {
        at->scale_n = 1 / fmax(at->sample->allowed_n, least);
        at->scale_k = 1 / fmax(at->sample->allowed_k, least);
        eased |= fmin(at->sample->allowed_n, at->sample->allowed_k) < least;
    }
    return eased;
}

static candidate add_pole_gently(search *s, candidate t) {
    enum { STEPS = 40 };
    static const double TIGHTENING = 4;
    double least = s->task->eased;
    ease_targets(s, least);
    t = add_pole(s, t);
    for (bool eased = true; eased;) {
        least /= TIGHTENING;
        eased = ease_targets(s, least);
        t = improve(s, t, STEPS);
    }
    return t;
}

/* Whether the changed candidate, once improved, may replace `*t`. */
static bool accept(search *s, candidate *t, candidate changed, double enough) {
    enum { STEPS = 12 };
    changed = improve(s, changed, STEPS);
    changed = changed.misfit < 2 * enough && changed.miss < 2 * enough ? level(s, changed, enough) : changed;
    *t = changed.miss <= enough ? changed : *t;
    return changed.miss <= enough;
}

/* Spends what is left of the tolerance: a pole far below the band becomes a Drude pole, a slight tau goes, and all
 * poles slow down. */
static candidate simplify(search *s, candidate t) {
    const double enough = t.miss <= 1 ? 1 : 1.03 * t.miss;
    for (int k = 0; k < t.poles; k++) {
        candidate changed = t;
        double *x = pole_of(&changed, k);
        if (x[DAMPING] != 0 && fabs(x[RESONANCE]) < 0.5 * s->bottom) {
            x[RESONANCE] = 0;
            accept(s, &t, changed, enough);
        }
        changed = t;
        if (s->task->family == PASSIVE_PAIRS && x[LEAD] != 0 && fabs(x[LEAD]) < 0.1 * fabs(x[STRENGTH])) {
            x[LEAD] = 0;
            accept(s, &t, changed, enough);
        }
    }
    for (int stage = 0; stage < 4; stage++) {
        s->brake *= 4;
        if (!accept(s, &t, t, enough)) {
            break;
        }
    }
    return t;
}

static void choose_targets(search *s) {
    const fit_task *task = s->task;
    s->top = 2 * M_PI / task->samples[0].wavelength;
    s->bottom = task->samples[0].wavelength / task->samples[task->count - 1].wavelength;
    s->count = MIN(task->count, MOST_FITTED_SAMPLES);
    for (int i = 0; i < s->count; i++) {
        /* Of each stretch of samples, the one that is known best. */
        const int first = i * task->count / s->count, end = (i + 1) * task->count / s->count;
        const index_sample *at = &task->samples[i == s->count - 1 ? end - 1 : first];
        for (int k = first; k < end && i > 0 && i < s->count - 1; k++) {
            at = task->samples[k].allowed_n < 0.8 * at->allowed_n ? &task->samples[k] : at;
        }
        const double complex fixed = task->fixed ? pole_model_index(task->fixed, at->wavelength) : 0;
        s->targets[i] = (target){2 * M_PI / at->wavelength / s->top,
                                 1 / at->allowed_n,
                                 1 / at->allowed_k,
                                 at->index * at->index - fixed * fixed + (task->fixed ? task->fixed->eps_inf : 0),
                                 .derivative = 1 / (2 * at->index + 1e-6),
                                 .sample = at};
        s->guard_weight += cabs(s->targets[i].derivative) * s->targets[i].scale_k / s->count;
    }
    for (int i = 0; i < GUARDS; i++) {
        const double side = i < GUARDS / 2 ? i : i - GUARDS / 2, away = 1 + 0.05 * side * pow(1.6, side);
        s->guards[i] = i < GUARDS / 2 ? away : s->bottom / away;
    }
    weigh_evenly(s);
}

pole_model search_poles(const fit_task *task, double *miss) {
    search s = {.task = task, .brake = GENTLE_BRAKE};
    choose_targets(&s);
    candidate found[MOST_FITTED_POLES + 1], squares = improve(&s, (candidate){.x = {task->fixed ? 0 : 1}}, 30);
    found[0] = level(&s, squares, 1);
    double least = found[0].miss;
    int count = 0;
    for (int idle = 0; count < task->most_poles && least > (count < task->usual_poles ? 1 : 2) &&
                       idle < (task->family == LOSSLESS_PAIRS ? 2 : 3);) {
        const double before = squares.misfit;
        squares = task->family == PASSIVE_FACTOR ? add_pole_gently(&s, squares) : add_pole(&s, squares);
        found[++count] = level(&s, squares, 1);
        idle = found[count].miss < 0.9 * least || squares.misfit < 0.8 * before ? 0 : idle + 1;
        least = fmin(least, found[count].miss);
    }
    int fewest = 0;
    while (fewest < count &&
           found[fewest].miss > (least <= 1 ? 1 : (least <= 2 ? fmin(2, 1.15 * least) : 1.15 * least))) {
        fewest++;
    }
    const candidate chosen = simplify(&s, found[fewest]);
    *miss = chosen.miss;
    return model_of(&s, &chosen);
}
