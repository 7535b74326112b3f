#include "input/dispersion/pairs.h"

#include <math.h>

/* The added pair has Im chi = gamma omega (FLOOR + stiffness + omega^2) / |stiffness - omega^2 - i gamma omega|^2. */
static const double FLOOR = 0.01;

pair pair_with_loss(pair p, double amount) {
    return (pair){p.stiffness, p.gamma, p.drive + amount * (FLOOR + 2 * p.stiffness), p.conduction + amount * p.gamma};
}

double passivity_margin_at(const pair *pairs, int count, double omega) {
    double own = 0, added = 0;
    for (const pair *p = pairs; p < pairs + count; p++) {
        const double real = p->stiffness - omega * omega, loss = p->gamma * omega;
        const double size = 1 / (real * real + loss * loss);
        own += (p->gamma * p->drive - p->conduction * real) * size;
        added += p->gamma * (FLOOR + p->stiffness + omega * omega) * size;
    }
    return own / added;
}

/* The margin is a smooth mean over the pairs, and changes only on the scale of the distance to the nearest pole. So
 * the steps are a small share of that, and the ends lie far beyond all poles, where the margin has levelled off. */
double passivity_margin(const pair *pairs, int count) {
    const double share = 0.02, lowest = 1e-9, highest = 1e6;
    double least = INFINITY, before = NAN, last = NAN;
    for (double omega = lowest; omega < highest;) {
        const double margin = passivity_margin_at(pairs, count, omega);
        /* Between three points a minimum may dip by an eighth of their second difference; allow twice that. */
        const double dip = last <= before && last <= margin ? (before - 2 * last + margin) / 4 : 0;
        least = isnan(margin) ? -INFINITY : fmin(least, fmin(margin, last - dip));
        double distance = omega;
        for (const pair *p = pairs; p < pairs + count; p++) {
            distance = fmin(distance, fabs(omega - sqrt(p->stiffness)) + p->gamma / 2 + 1e-6 * omega);
        }
        omega += (omega > 1e-4 && omega < 1e3 ? share : 10 * share) * distance;
        before = last;
        last = margin;
    }
    return least;
}

/* constant + slope s, where s = -i omega is a root of a pair's denominator, s^2 + gamma s + stiffness. */
typedef struct {
    double constant, slope;
} at_root;

static at_root product(const pair *of, at_root a, at_root b) {
    const double square = a.slope * b.slope;
    return (at_root){a.constant * b.constant - of->stiffness * square,
                     a.constant * b.slope + a.slope * b.constant - of->gamma * square};
}

static at_root quotient(const pair *of, at_root a, at_root b) {
    const at_root conjugate = {b.constant - of->gamma * b.slope, -b.slope}, above = product(of, a, conjugate);
    const double norm = product(of, b, conjugate).constant;
    return (at_root){above.constant / norm, above.slope / norm};
}

/* With H the sum of h / denominator, chi(s) - chi(-s) = -2 s H(s) H(-s). At the roots of a pair's denominator, its
 * numerator is therefore -2 s h(s) H(-s). */
void pairs_from_factor(const pair *restrict factor, int count, pair *restrict pairs) {
    for (int i = 0; i < count; i++) {
        const pair *own = &factor[i];
        at_root mirrored = {0};
        for (const pair *other = factor; other < factor + count; other++) {
            const at_root part = quotient(own, (at_root){other->drive, -other->conduction},
                                          (at_root){other->stiffness - own->stiffness, -other->gamma - own->gamma});
            mirrored.constant += part.constant;
            mirrored.slope += part.slope;
        }
        const at_root numerator =
            product(own, product(own, (at_root){0, -2}, (at_root){own->drive, own->conduction}), mirrored);
        pairs[i] = (pair){own->stiffness, own->gamma, numerator.constant, numerator.slope};
    }
}
