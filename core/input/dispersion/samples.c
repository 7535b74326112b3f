#include "input/dispersion/samples.h"

#include <math.h>

enum { EVEN_SAMPLES = 160, SAMPLES_IN_A_GAP = 12 };

/* Where k is far below its largest value, its error may take this share. */
static const double SLIGHT_LOSS = 0.03;
/* A fit covers at least this ratio of wavelengths, so that it has the right slope and curvature. */
static const double NARROWEST_BAND = 1.1;
/* The aims for media that absorb, as shares of |n + i k|. Measured metals scatter by 1 or 2%. */
static const double WEAK_AIM = 2e-3, STRONG_AIM = 1.6e-2;

waveband common_band(waveband a, waveband b) {
    return (waveband){fmax(a.from, b.from), fmin(a.to, b.to)};
}

waveband band_within(waveband band, waveband range, bool widen) {
    if (!widen && band.from < band.to) {
        return common_band(band, range);
    }
    const double widening = sqrt(fmax(1, NARROWEST_BAND * band.from / band.to));
    band = (waveband){fmax(band.from / widening, range.from), fmin(band.to * widening, range.to)};
    if (band.from < band.to && band.to < NARROWEST_BAND * band.from) {
        band = (waveband){fmax(band.to / NARROWEST_BAND, range.from), fmin(band.from * NARROWEST_BAND, range.to)};
    }
    return band;
}

/* Half a unit of the last decimal to which a table gives n, up to the third; 0 for a formula. */
static double rounding_of(const index_table *n) {
    double rounding = 0;
    for (int decimals = 4; decimals >= 3 && n->count > 0; decimals--) {
        bool whole = true;
        for (int i = 0; i < n->count; i++) {
            whole &= fabs(remainder(n->points[i].value * pow(10, decimals), 1)) < 1e-6;
        }
        rounding = whole ? 0.5 * pow(10, -decimals) : rounding;
    }
    return rounding;
}

/* The table's points in the band, and others evenly between them. Of a formula, all count as published. */
sampled_data sample_data(const index_data *data, waveband band) {
    index_table grid = {NEW(table_point, EVEN_SAMPLES + data->n.count), 0};
    for (int i = 0; i < EVEN_SAMPLES; i++) {
        const double wavelength = band.from * pow(band.to / band.from, (double)i / (EVEN_SAMPLES - 1));
        grid.points[grid.count++] = (table_point){fmin(wavelength, band.to), data->formula != 0};
    }
    for (const table_point *p = data->n.points; p != NULL && p < data->n.points + data->n.count; p++) {
        if (p->wavelength >= band.from * (1 - 1e-9) && p->wavelength <= band.to * (1 + 1e-9)) {
            grid.points[grid.count++] = (table_point){p->wavelength, 1};
        }
    }
    index_table_settle(&grid);
    const sampled_data all = {NEW(data_point, grid.count), grid.count};
    const double rounding = rounding_of(&data->n);
    for (int i = 0; i < grid.count; i++) {
        data_point *at = &all.points[i];
        *at = (data_point){grid.points[i].wavelength, .rounding = rounding, .published = grid.points[i].value > 0};
        at->index = index_at(data, at->wavelength, &at->doubt);
    }
    free(grid.points);
    return all;
}

/* Nothing is known between two sets of data, but a fit should not put a resonance there. So it is held loosely to a
 * straight line. */
static void bridge_gap(sampled_data *joined, data_point next) {
    static const double DOUBT = 0.03; /* of the index */
    const data_point last = joined->points[joined->count - 1];
    for (int i = 1; i <= SAMPLES_IN_A_GAP; i++) {
        const double share = i / (SAMPLES_IN_A_GAP + 1.0);
        const double complex index = last.index + share * (next.index - last.index);
        joined->points[joined->count++] = (data_point){last.wavelength + share * (next.wavelength - last.wavelength),
                                                       index, .doubt = DOUBT * cabs(index)};
    }
}

bool sample_beyond(sampled_data *all, waveband range, const index_data *other, waveband band) {
    static const double APART = 1 + 1e-6;
    const bool shorter = other->range.from < range.from;
    const waveband beyond = shorter ? (waveband){0, range.from / APART} : (waveband){range.to * APART, INFINITY};
    const waveband rest = common_band(common_band(band, other->range), beyond);
    if (!(rest.from * APART < rest.to)) {
        return false;
    }
    sampled_data added = sample_data(other, rest);
    for (int i = 0; i < added.count; i++) { /* Two authors agree no better than this. */
        added.points[i].rounding = WEAK_AIM * cabs(added.points[i].index);
    }
    const sampled_data first = shorter ? added : *all, second = shorter ? *all : added;
    *all = (sampled_data){NEW(data_point, first.count + SAMPLES_IN_A_GAP + second.count), first.count};
    COPY(all->points, first.points, first.count);
    if (other->range.to < range.from || other->range.from > range.to) {
        bridge_gap(all, second.points[0]);
    }
    COPY(all->points + all->count, second.points, second.count);
    all->count += second.count;
    free(first.points);
    free(second.points);
    return true;
}

absorption absorption_in(const sampled_data *all, waveband band, double path) {
    double most_k = 0, most_share = 0, most_lost = 0;
    for (const data_point *at = all->points; at < all->points + all->count; at++) {
        if (band_holds(band, at->wavelength)) {
            most_k = fmax(most_k, cimag(at->index));
            most_share = fmax(most_share, cimag(at->index) / cabs(at->index));
            most_lost = fmax(most_lost, 4 * M_PI * cimag(at->index) * path / at->wavelength);
        }
    }
    const opacity kind = most_k < 1e-3 ? TRANSPARENT : (most_share > 0.3 ? STRONGLY_ABSORBING : WEAKLY_ABSORBING);
    return (absorption){kind, most_k, most_lost < UNSEEN_LOSS && most_share < 1e-3};
}

/* A transparent medium should be right to 1e-4, and a gas, whose effect is all in n - 1, to a thousandth of that. */
static double usual_error(const data_point *point, opacity kind) {
    if (kind == TRANSPARENT) {
        return 0.95 * fmin(1e-4, fmax(1e-3 * cabs(point->index - 1), 1e-8)) + point->rounding;
    }
    return (kind == STRONGLY_ABSORBING ? STRONG_AIM : WEAK_AIM) * cabs(point->index);
}

/* The absorption goes as n k, so the smaller of the two is held more tightly: k in a glass, and n in a metal. */
index_sample aim_at(const data_point *point, absorption around, double tolerance, double path) {
    const double error = tolerance > 0 ? tolerance * cabs(point->index) : usual_error(point, around.kind);
    const double unseen = UNSEEN_LOSS * point->wavelength / (4 * M_PI * path);
    const double slight = fmin(fmin(0.05 * around.most_k, 0.2 * error), SLIGHT_LOSS / UNSEEN_LOSS * unseen);
    const double of_k = fmax(fmax(0.1 * cimag(point->index), unseen), slight);
    const double of_n = fmax(0.15 * creal(point->index), fmax(0.25 * error, 0.025));
    const double slack = point->published ? 1 : 1.5 + point->doubt / error;
    const double least_n = around.kind == TRANSPARENT && !around.lossless ? around.most_k : 0;
    return (index_sample){point->wavelength, around.lossless ? creal(point->index) : point->index,
                          slack * fmax(fmin(error, of_n), least_n),
                          slack * (around.lossless ? error : fmin(error, of_k))};
}
