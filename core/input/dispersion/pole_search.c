/* Poles are added one at a time, each from several starts, until the samples are met. They are then made simpler. */
#include "input/dispersion/pole_search.h"

#include <math.h>

#include "foundation/base/ordering.h"
#include "input/dispersion/candidate.h"

static int by_misfit(const void *a, const void *b) {
    const candidate *p = a, *q = b;
    return p->misfit != q->misfit ? three_way(p->misfit, q->misfit) : three_way(p->miss, q->miss);
}

/* Each start gets a few steps, and the best go on. */
static candidate add_pole(search *s, candidate t) {
    enum { LOSSLESS_STARTS = 5, FINALISTS = 4, FIRST_STEPS = 12, LATER_STEPS = 80 };
    const double low = s->bottom, middle = sqrt(low), worst = candidate_worst_frequency(s, &t);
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
        tried[i] =
            candidate_improve(s, candidate_with_pole(s, t, starts[i][0], lossless ? 0 : starts[i][1]), FIRST_STEPS);
    }
    qsort(tried, (size_t)count, sizeof *tried, by_misfit);
    for (int i = 0; i < FINALISTS; i++) {
        tried[i] = candidate_improve(s, tried[i], LATER_STEPS);
    }
    qsort(tried, FINALISTS, sizeof *tried, by_misfit);
    return isfinite(tried[0].misfit) ? tried[0] : t;
}

/* The samples of PASSIVE_FACTOR differ by decades in what they allow, so a new pole is placed with the strictest eased,
 * and they are then tightened step by step. */
static candidate add_pole_gently(search *s, candidate t) {
    enum { STEPS = 40 };
    static const double TIGHTENING = 4;
    double least = s->task->eased;
    ease_targets(s, least);
    t = add_pole(s, t);
    for (bool eased = true; eased;) {
        least /= TIGHTENING;
        eased = ease_targets(s, least);
        t = candidate_improve(s, t, STEPS);
    }
    return t;
}

/* Whether the changed candidate, once improved, may replace `*t`. */
static bool accept(search *s, candidate *t, candidate changed, double enough) {
    enum { STEPS = 12 };
    changed = candidate_improve(s, changed, STEPS);
    changed = changed.misfit < 2 * enough && changed.miss < 2 * enough ? candidate_level(s, changed, enough) : changed;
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

pole_model search_poles(const fit_task *task, double *miss) {
    search s = search_for(task);
    candidate found[MOST_FITTED_POLES + 1],
        squares = candidate_improve(&s, (candidate){.x = {task->fixed ? 0 : 1}}, 30);
    found[0] = candidate_level(&s, squares, 1);
    double least = found[0].miss;
    int count = 0;
    for (int idle = 0; count < task->most_poles && least > (count < task->usual_poles ? 1 : 2) &&
                       idle < (task->family == LOSSLESS_PAIRS ? 2 : 3);) {
        const double before = squares.misfit;
        squares = task->family == PASSIVE_FACTOR ? add_pole_gently(&s, squares) : add_pole(&s, squares);
        found[++count] = candidate_level(&s, squares, 1);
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
    return candidate_model(&s, &chosen);
}
