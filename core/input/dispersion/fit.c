#include "input/dispersion/fit.h"

#include <math.h>

#include "input/dispersion/samples.h"

enum { USUAL_POLES = 5 };

/* Of a strongly absorbing medium, as gamma over omega_0. A narrower line would ring on long after a pulse. */
static const double LEAST_DAMPING = 0.06;

static const waveband ALL_WAVELENGTHS = {0, INFINITY};

typedef struct {
    const fit_request *request;
    sampled_data data;
    absorption whole;
    waveband gap; /* between two sets of data, or empty */
    /* The sources' own band, which is fitted as if the rest were not there. It is empty unless the rest absorbs more,
     * and so would loosen the aim. */
    waveband favoured;
    absorption in_favoured;
} fit_job;

static bool is_usable(const sampled_data *all) {
    bool usable = true;
    for (int i = 0; i < all->count; i++) {
        usable &= cabs(all->points[i].index) > 0 && cabs(all->points[i].index) < 1e9;
    }
    return usable;
}

static void favour_sources(fit_job *job, waveband range, bool joined) {
    const fit_request *request = job->request;
    const waveband sampled = {job->data.points[0].wavelength, job->data.points[job->data.count - 1].wavelength};
    const waveband band = common_band(band_within(request->of_sources, range, true), sampled);
    if (request->of_sources.to == 0 || band.from >= band.to || job->whole.lossless ||
        (request->band_stated && !joined)) {
        return;
    }
    job->in_favoured = absorption_in(&job->data, band, request->path);
    job->in_favoured.lossless = false; /* The poles of the rest reach into it. */
    if (job->in_favoured.kind < job->whole.kind || (joined && job->in_favoured.kind == TRANSPARENT)) {
        job->favoured = band;
    }
}

/* The caller frees them. */
static index_sample *aims_of(const fit_job *job) {
    index_sample *aims = NEW(index_sample, job->data.count);
    for (int i = 0; i < job->data.count; i++) {
        const data_point *point = &job->data.points[i];
        const absorption around = band_holds(job->favoured, point->wavelength) ? job->in_favoured : job->whole;
        aims[i] = aim_at(point, around, job->request->tolerance, job->request->path);
    }
    return aims;
}

/* Not every formula is causal without loss. A trace of it may bring n within the tolerance. That is done only for
 * a band that the user has stated: left to itself, a transparent medium stays so. */
static pole_model with_trace_of_loss(fit_task task, pole_model lossless) {
    enum { STAGES = 3, MOST_POLES_TRIED = 4 };
    index_sample *eased = NEW(index_sample, task.count);
    COPY(eased, task.samples, task.count);
    task = (fit_task){
        eased, task.count, NULL, PASSIVE_PAIRS, .most_poles = MOST_POLES_TRIED, .usual_poles = MOST_POLES_TRIED};
    double miss = INFINITY;
    pole_model model = lossless;
    for (int stage = 0; stage < STAGES && miss > 1; stage++) {
        for (int i = 0; i < task.count; i++) {
            eased[i].allowed_k *= 2;
        }
        model = search_poles(&task, &miss);
    }
    free(eased);
    return miss <= 1 ? model : lossless;
}

/* This search has many local minima, so it starts again, with other settings, while it misses by much. */
static pole_model fit_by_factor(fit_task task) {
    static const struct {
        double least_damping, eased;
    } settings[] = {{0.01, 1e-3}, {0.01, 3e-3}, {0.03, 2e-3}, {0.003, 1.5e-3}, {0.02, 6e-3}};
    const double least_damping = task.least_damping;
    pole_model best = {0};
    double least_miss = INFINITY;
    for (int i = 0; i < COUNT_OF(settings) && least_miss > 2; i++) {
        double miss = 0;
        task.least_damping = fmax(least_damping, settings[i].least_damping);
        task.eased = settings[i].eased;
        const pole_model model = search_poles(&task, &miss);
        if (i == 0 || miss < least_miss) {
            best = model;
            least_miss = miss;
        }
    }
    return best;
}

/* Pairs that are each passive cannot cancel one another, so free ones must do better to be taken. */
static pole_model fit_samples(fit_task task, bool may_absorb) {
    if (task.family == PASSIVE_FACTOR) {
        return fit_by_factor(task);
    }
    double miss = 0, free_miss = 0;
    const pole_model model = search_poles(&task, &miss);
    if (task.family == LOSSLESS_PAIRS) {
        return may_absorb && miss > 1 && miss < 8 ? with_trace_of_loss(task, model) : model;
    }
    if (task.fixed != NULL || (miss <= 1 && model.count <= 2)) {
        return model;
    }
    task.family = PASSIVE_SUM;
    task.least_damping = fmax(task.least_damping, 1e-4);
    task.most_poles = miss <= 1 ? model.count - 1 : task.most_poles;
    const pole_model free_model = search_poles(&task, &free_miss);
    const bool better =
        free_miss <= 1 || free_miss < 0.85 * miss || (free_miss <= miss && free_model.count < model.count);
    return better ? free_model : model;
}

static uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, (const char *)bytes + i, MIN(sizeof word, size - i));
        hash = hash_word(hash, word);
    }
    return hash;
}

/* A study reads its scenario many times. The samples and the task settle the fit, so it is looked up by them. */
static pole_model fit_once(fit_task task, bool may_absorb) {
    enum { REMEMBERED = 32 };
    static struct {
        uint64_t key;
        pole_model model;
    } known[REMEMBERED];
    const int choices[] = {task.fixed != NULL, (int)task.family, task.usual_poles, may_absorb};
    const uint64_t key =
        hash_bytes(hash_bytes(1, choices, sizeof choices), task.samples, (size_t)task.count * sizeof *task.samples);
    pole_model model;
#pragma omp critical(fits)
    {
        if (known[key % REMEMBERED].key != key) {
            known[key % REMEMBERED].model = fit_samples(task, may_absorb);
            known[key % REMEMBERED].key = key;
        }
        model = known[key % REMEMBERED].model;
    }
    return model;
}

/* A band between two points of a table is judged by the interpolation. */
static material_fit record_of(document *d, const sampled_data *all, const pole_model *model) {
    material_fit record = {.poles = model->count, .rows = POOL_NEW(&d->memory, fit_row, all->count)};
    bool any_published = false;
    for (int i = 0; i < all->count; i++) {
        any_published |= all->points[i].published;
    }
    for (int i = 0; i < all->count; i++) {
        const double wavelength = all->points[i].wavelength;
        const double complex given = all->points[i].index, fitted = pole_model_index(model, wavelength);
        const bool published = all->points[i].published || !any_published;
        record.rows[record.count++] =
            (fit_row){wavelength, creal(given), cimag(given), creal(fitted), cimag(fitted), published};
        record.error = fmax(record.error, published ? cabs(fitted - given) / cabs(given) : 0);
    }
    return record;
}

/* The largest error in the share of the power that is left after the path. */
static double absorption_error(const fit_job *job, const material_fit *record, waveband band, double *wavelength) {
    double worst = 0;
    for (const fit_row *row = record->rows; row < record->rows + record->count; row++) {
        const double depth = 4 * M_PI * job->request->path / row->wavelength;
        const bool counts = band_holds(band, row->wavelength) && !band_holds(job->gap, row->wavelength);
        const double error = counts ? fabs(exp(-row->k_fit * depth) - exp(-row->k * depth)) : 0;
        *wavelength = error > worst ? row->wavelength : *wavelength;
        worst = fmax(worst, error);
    }
    return worst;
}

static double poor_above(const fit_request *request, opacity kind, bool of_formula) {
    if (request->tolerance > 0) {
        return 1.05 * request->tolerance;
    }
    return of_formula && kind == TRANSPARENT ? 2e-4 : (kind == STRONGLY_ABSORBING ? 2.5e-2 : 5e-3);
}

static void judge_favoured(document *d, const fit_job *job, const material_fit *record, bool of_formula) {
    static const double SERIOUS_LOSS = 0.01;
    const fit_request *request = job->request;
    double error = 0, wavelength = 0;
    for (const fit_row *row = record->rows; row < record->rows + record->count; row++) {
        if (band_holds(job->favoured, row->wavelength)) {
            error = fmax(error, hypot(row->n_fit - row->n, row->k_fit - row->k) / hypot(row->n, row->k));
        }
    }
    const double lost = absorption_error(job, record, job->favoured, &wavelength);
    const bool poor = error > poor_above(request, job->in_favoured.kind, of_formula) || lost > SERIOUS_LOSS;
    report_add(d->messages, poor ? WARNING : NOTICE, request->where,
               "in the sources' band, %.4g to %.4g um, the fit of %s is off by %.1e of |n + ik|, and by %.1e in the "
               "share of the power that is left after %.3g um%s",
               job->favoured.from, job->favoured.to, request->name, error, lost, request->path,
               poor ? "; if other wavelengths do not matter, give this band under 'fit'" : "");
}

static void judge(document *d, const fit_job *job, const material_fit *record, bool of_formula) {
    const fit_request *request = job->request;
    const bool poor = record->error > poor_above(request, job->whole.kind, of_formula);
    report_add(d->messages, poor ? WARNING : NOTICE, request->where,
               "%s is fitted from %.4g to %.4g um by %d pole%s, %s %.2g%% of |n + ik|%s", request->name,
               record->rows[0].wavelength, record->rows[record->count - 1].wavelength, record->poles,
               record->poles == 1 ? "" : "s", poor ? "but the fit is poor: it is off by" : "to", 100 * record->error,
               poor ? ". The data may be noisy or not causal; a narrower band may fit better" : "");
    double wavelength = 0;
    const double lost = absorption_error(job, record, ALL_WAVELENGTHS, &wavelength);
    if (job->whole.most_k == 0 && lost > UNSEEN_LOSS) {
        report_add(
            d->messages, WARNING, request->where,
            "no lossless medium follows the formula of %s to 1e-4 over this band, so the fit absorbs %.2g%% of the "
            "power over %.3g um; give a tolerance, or a narrower band, to keep it lossless",
            request->name, 100 * lost, request->path);
    } else if (!poor && lost > 0.05) {
        report_add(d->messages, WARNING, request->where,
                   "the fit of %s has the weak absorption wrong at %.4g um, by %.0f%% of the power over a path of "
                   "%.3g um; a narrower band would fit it better",
                   request->name, wavelength, 100 * lost, request->path);
    }
}

static void refuse_band(document *d, const fit_request *request, waveband band, waveband range) {
    if (band.from < band.to) {
        report_add(d->messages, ERROR, request->where,
                   "%s states no range, so its fit needs a band, as in fit: {from: 400 nm, to: 1 um}", request->name);
    } else {
        report_add(d->messages, ERROR, request->where,
                   "the band in use, %.4g to %.4g um, lies wholly outside the valid range of %s, %.4g to %.4g um",
                   request->band.from, request->band.to, request->name, range.from, range.to);
    }
}

static bool meets_aims(const pole_model *model, const index_sample *aims, int count) {
    bool meets = true;
    for (const index_sample *at = aims; at < aims + count; at++) {
        const double complex error = pole_model_index(model, at->wavelength) - at->index;
        meets &= hypot(creal(error) / at->allowed_n, cimag(error) / at->allowed_k) <= 1;
    }
    return meets;
}

/* `summed` is the data's formula, if that is a sum of poles. */
static pole_model fit_poles(const fit_job *job, const index_sample *aims, const pole_model *summed, bool of_formula) {
    const fit_request *request = job->request;
    const bool exacting = request->tolerance > 0 || of_formula || job->favoured.to > 0;
    const pole_family absorbing = job->favoured.to > 0 ? PASSIVE_FACTOR : PASSIVE_PAIRS;
    const fit_task task = {.samples = aims,
                           .count = job->data.count,
                           .fixed = job->whole.kind == TRANSPARENT ? summed : NULL,
                           .family = job->whole.lossless ? LOSSLESS_PAIRS : absorbing,
                           .least_damping = job->whole.kind == STRONGLY_ABSORBING ? LEAST_DAMPING : 0,
                           .most_poles = MOST_FITTED_POLES,
                           .usual_poles = exacting ? MOST_FITTED_POLES : USUAL_POLES};
    return fit_once(task, of_formula && request->band_stated && request->tolerance == 0);
}

/* Widens `found->range` by the other data, if the band needs them. */
static bool join_other(fit_job *job, const index_data *other, dispersion *found) {
    const waveband own = found->range;
    if (other == NULL) {
        return false;
    }
    const waveband both = {fmin(own.from, other->range.from), fmax(own.to, other->range.to)};
    if (!sample_beyond(&job->data, own, other, band_within(job->request->band, both, false))) {
        return false;
    }
    found->range = both;
    found->gap = job->gap = (waveband){fmin(own.to, other->range.to), fmax(own.from, other->range.from)};
    return true;
}

bool find_dispersion(document *d, const index_data *data, const index_data *other, const fit_request *request,
                     dispersion *found) {
    *found = (dispersion){.range = data->range};
    const bool summed = index_as_poles(data, &found->model);
    const waveband band = band_within(request->band, data->range, !request->band_stated);
    if (!(band.from > 0 && isfinite(band.to) && band.from < band.to)) {
        found->exact = summed;
        if (!summed) {
            refuse_band(d, request, band, data->range);
        }
        return summed;
    }
    fit_job job = {request, .data = sample_data(data, band)};
    const bool joined = join_other(&job, other, found), usable = is_usable(&job.data);
    job.whole = absorption_in(&job.data, ALL_WAVELENGTHS, request->path);
    favour_sources(&job, data->range, joined);
    index_sample *aims = aims_of(&job);
    /* A formula may hold some way into the other range. */
    found->exact =
        summed && (joined ? meets_aims(&found->model, aims, job.data.count) : job.whole.lossless || data->k.count == 0);
    if (found->exact && data->k.count > 0) {
        report_add(d->messages, NOTICE, request->where,
                   "for %s the table of k is left out: it takes less than %g of the power over %.3g um", request->name,
                   UNSEEN_LOSS, request->path);
    } else if (!found->exact && !usable) {
        report_add(d->messages, ERROR, request->where, "%s has no finite index somewhere from %.4g to %.4g um",
                   request->name, band.from, band.to);
    } else if (!found->exact) {
        found->model = fit_poles(&job, aims, summed && !joined ? &found->model : NULL, data->formula != 0);
    }
    found->record = record_of(d, &job.data, &found->model);
    found->record.name = request->name;
    if (request->band_stated &&
        (request->band.from < found->range.from * (1 - 1e-6) || request->band.to > found->range.to * (1 + 1e-6))) {
        report_add(d->messages, WARNING, request->where,
                   "the band of the fit reaches outside the valid range of %s, %.4g to %.4g um", request->name,
                   found->range.from, found->range.to);
    }
    if (!found->exact && usable) {
        judge(d, &job, &found->record, data->formula != 0 && !joined);
        if (job.favoured.to > 0) {
            judge_favoured(d, &job, &found->record, data->formula != 0);
        }
    }
    free(aims);
    free(job.data.points);
    return found->exact || usable;
}
