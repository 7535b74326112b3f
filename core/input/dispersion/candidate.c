/* All poles are moved together, by MINPACK's Levenberg-Marquardt method. The unknowns are the root of eps_inf - 1,
 * and for each pair omega_0, the root of gamma and two for its numerator.
 *
 * For PASSIVE_PAIRS the numerator is p + q (omega_0^2 - i gamma omega), which makes Im chi go as
 * gamma omega (p + q omega^2). The unknowns are the roots of p and q, so that no step can bring gain.
 *
 * For PASSIVE_SUM the numerator is free. Gain at a set of frequencies counts among the errors, and whatever gain is
 * left anywhere is removed by adding loss, before the model is judged.
 *
 * For PASSIVE_FACTOR the unknowns are the numerators of a factor of the loss, over the root of gamma; see
 * pairs_from_factor. */
#include "input/dispersion/candidate.h"

#include <cminpack.h>
#include <math.h>

#include "input/dispersion/pairs.h"

enum { GUARDS_PER_POLE = 5 };

/* Up to this frequency a pole needs no more substeps than the light does. */
static const double FREE_SPEED = 3, GENTLE_BRAKE = 0.03;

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

static void errors_of_pairs(const search *s, const candidate *t, const pair *pairs, double complex *errors) {
    for (int i = 0; i < s->count; i++) {
        errors[i] = constant_of(s, t) - s->targets[i].wanted;
    }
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

static void find_errors(const search *s, const candidate *t, double complex *errors) {
    pair pairs[MOST_FITTED_POLES] = {{0}};
    find_pairs(s, t, pairs);
    errors_of_pairs(s, t, pairs, errors);
}

static double squared(double complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

static int guard_count(const search *s, int poles) {
    return s->task->family == PASSIVE_SUM && poles > 0 ? GUARDS + GUARDS_PER_POLE * poles : 0;
}

/* Besides the fixed frequencies, each pole has some across its line. */
static void find_gains(const search *s, const pair *pairs, int poles, double *gains) {
    static const double offsets[GUARDS_PER_POLE] = {-1.5, -0.5, 0, 0.5, 1.5};
    for (int i = 0; i < guard_count(s, poles); i++) {
        const pair *own = &pairs[MAX(i - GUARDS, 0) / GUARDS_PER_POLE];
        const double omega =
            i < GUARDS ? s->guards[i] : sqrt(own->stiffness) + own->gamma * offsets[(i - GUARDS) % GUARDS_PER_POLE];
        gains[i] = fmax(0, 0.02 - s->guard_weight * passivity_margin_at(pairs, poles, fabs(omega) + 1e-9));
    }
}

/* The weighted errors, the gains, and for each pole a cost that rises with its speed. */
static int residuals(void *context, int rows, int unknowns, const double *x, double *values, int purpose) {
    (void)purpose;
    search *s = context;
    for (int i = 0; i < unknowns; i++) {
        s->moving.x[s->free[i]] = x[i];
    }
    pair pairs[MOST_FITTED_POLES] = {{0}};
    find_pairs(s, &s->moving, pairs);
    double complex errors[MOST_FITTED_SAMPLES];
    errors_of_pairs(s, &s->moving, pairs, errors);
    CLEAR(values, rows);
    for (int i = 0; i < s->count; i++) {
        *values++ = creal(errors[i]) * s->targets[i].weight;
        *values++ = cimag(errors[i]) * s->targets[i].weight;
    }
    find_gains(s, pairs, s->moving.poles, values + s->moving.poles);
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

pole_model candidate_model(const search *s, const candidate *t) {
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
    const pole_model model = candidate_model(s, t);
    double worst = 0;
    for (const index_sample *at = s->task->samples; at < s->task->samples + s->task->count; at++) {
        const double complex error = pole_model_index(&model, at->wavelength) - at->index;
        const double miss = squared(complex_of(creal(error) / at->allowed_n, cimag(error) / at->allowed_k));
        worst = isnan(miss) ? INFINITY : fmax(worst, miss);
    }
    return sqrt(worst);
}

candidate candidate_improve(search *s, candidate start, int iterations) {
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
candidate candidate_level(search *s, candidate t, double enough) {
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
        t = candidate_improve(s, t, ITERATIONS);
        best = t.miss < best.miss ? t : best;
    }
    weigh_evenly(s);
    return best;
}

candidate candidate_with_pole(const search *s, candidate t, double resonance, double gamma) {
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

double candidate_worst_frequency(const search *s, const candidate *t) {
    double complex errors[MOST_FITTED_SAMPLES];
    find_errors(s, t, errors);
    int worst = 0;
    for (int i = 0; i < s->count; i++) {
        worst = squared(errors[i]) > squared(errors[worst]) ? i : worst;
    }
    return s->targets[worst].omega;
}

bool ease_targets(search *s, double least) {
    bool eased = false;
    for (target *at = s->targets; at < s->targets + s->count; at++) {
        at->scale_n = 1 / fmax(at->sample->allowed_n, least);
        at->scale_k = 1 / fmax(at->sample->allowed_k, least);
        eased |= fmin(at->sample->allowed_n, at->sample->allowed_k) < least;
    }
    return eased;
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

search search_for(const fit_task *task) {
    search s = {.task = task, .brake = GENTLE_BRAKE};
    choose_targets(&s);
    return s;
}
