#include "numerics/equations/incident.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/signal/fourier.h"
#include "foundation/signal/lagrange.h"
#include "physics/problem/background.h"
#include "physics/problem/waveform.h"

static const double NEGLIGIBLE = 1e-7; /* of the peak: what may be left out of the spectrum, or of the tail in time */
/* A step of this height in the spectrum starts the wave before its time, which no number of samples cures. */
static const double NOTABLE_CUT = 1e-4;
static const double OVERSAMPLING = 3; /* of the highest frequency that counts */
static const double MOST_SAMPLES = 1 << 24, MOST_BYTES = 8e9;

/* Sample j is at start + j step, and line i at the frequency (i + 1/2) 2 pi / (size step), which is never zero. */
typedef struct {
    const problem *problem;
    layered_background scene;
    double start, stop; /* of the source's wave */
    double fade;        /* the time over which an endless wave is switched off, once the run is over */
    double top, step;   /* the highest frequency that counts */
    int64_t size, lines;
    bool diffuse;         /* Some edge is. */
    double left_out;      /* the share of the spectrum above `top` */
    double cut_at;        /* a frequency at which the spectrum counts, and the mesh cannot carry it; or 0 */
    layer_wave *waves;    /* [line][layer] */
    double complex *work; /* `size` of them */
    fourier_plan fourier;
} synthesis;

static double line_omega(const synthesis *job, int64_t line) {
    return ((double)line + 0.5) * 2 * M_PI / ((double)job->size * job->step);
}

static double first_sample(const synthesis *job) {
    return job->start - INCIDENT_STENCIL * job->step;
}

static double spacing_along(const synthesis *job) {
    return extent_spacing(&job->problem->axes[job->scene.source->axis]);
}

static void resize(synthesis *job, int64_t size) {
    job->size = size;
    job->work = reallocate(job->work, size, sizeof(double complex));
    fourier_plan_free(&job->fourier);
    job->fourier = fourier_plan_new(size);
}

static void transform_wave(synthesis *job) {
    source_wave(job->problem, job->scene.source, first_sample(job), job->step, job->size, job->work);
    for (int64_t j = 0; j < job->size; j++) {
        const double time = first_sample(job) + (double)j * job->step;
        const double window = job->fade > 0 ? erfc((time - job->stop) / job->fade + 5) / 2 : 1;
        const bool counts = time >= job->start && time <= job->stop && isfinite(cabs(job->work[j]));
        job->work[j] = counts ? job->work[j] * window * job->fourier.phases[j] / (double)job->size : 0;
    }
    fourier_transform(&job->fourier, job->work, 1);
    double all = 0, beyond = 0;
    for (int64_t i = 0; i < job->size / 2; i++) {
        const double size = cabs(job->work[i]) + cabs(job->work[job->size - 1 - i]);
        all += size;
        beyond += line_omega(job, i) > job->top ? size : 0;
    }
    job->left_out = all > 0 ? beyond / all : 0;
}

/* The field is Re(amplitude w(t)), whose positive frequencies come from those of w and, conjugated, from its negative
 * ones. */
static void solve_lines(synthesis *job) {
    const source *wave = job->scene.source;
    transform_wave(job);
    job->lines = (int64_t)(0.75 * (double)job->size / OVERSAMPLING);
    free(job->waves);
    job->waves = NEW(layer_wave, job->lines * wave->layer_count);
    double peak = 0, strongest_cut = 0, cut_at = 0;
    for (int64_t i = 0; i < job->lines; i++) {
        double complex incident[POLARIZATIONS];
        for (int k = 0; k < POLARIZATIONS; k++) {
            const double complex amplitude = wave->field[tangential_axis(wave, k)];
            incident[k] = amplitude * job->work[i] + conj(amplitude * job->work[job->size - 1 - i]);
        }
        layer_wave *waves = job->waves + i * wave->layer_count;
        background_solve(&job->scene, line_omega(job, i), incident, waves);
        const double size = cabs(incident[P_WAVE]) + cabs(incident[S_WAVE]);
        peak = fmax(peak, size);
        if (!mesh_carries(job->problem, wave, &waves->in)) {
            CLEAR(waves, wave->layer_count);
            cut_at = size > strongest_cut ? line_omega(job, i) : cut_at;
            strongest_cut = fmax(strongest_cut, size);
        }
    }
    job->cut_at = strongest_cut > NOTABLE_CUT * peak ? cut_at : 0;
}

/* A station's lines, [variable][order][line], for all the variables of the equations. */
typedef struct {
    const station *at;
    const response *responses; /* by medium */
    double complex **lines;    /* by variable; NULL where it is nil */
} station_lines;

static void add_line(const synthesis *job, station_lines *sums, int variable_index, int64_t line, double complex k,
                     double complex value) {
    if (value == 0) {
        return;
    }
    if (sums->lines[variable_index] == NULL) {
        sums->lines[variable_index] = NEW(double complex, sums->at->orders * job->lines);
    }
    for (int order = 0; order < sums->at->orders; order++) {
        sums->lines[variable_index][order * job->lines + line] += value;
        value *= I * k * (spacing_along(job) / (order + 1));
    }
}

/* A medium with a diffuse edge keeps its state some way beyond it. */
static void add_states(const synthesis *job, station_lines *sums, int64_t line, const partial_wave *part) {
    const problem *problem = job->problem;
    const int own = job->scene.source->layers[sums->at->layer].medium;
    for (int i = 0; i < problem->medium_count; i++) {
        const medium *filling = &problem->media[i];
        if (filling->law.state_count > 0 && (i == own || job->diffuse)) {
            double complex states[MOST_VARIABLES];
            response_states(i == own ? &job->scene.responses[sums->at->layer] : &sums->responses[i],
                            part->field + FIRST_E, line_omega(job, line), states);
            for (int k = 0; k < filling->law.state_count; k++) {
                add_line(job, sums, filling->law.first_variable + k, line, part->k, states[k]);
            }
        }
    }
}

static void gather_lines(const synthesis *job, station_lines *sums) {
    for (int64_t line = 0; line < job->lines; line++) {
        partial_wave parts[PARTIAL_WAVES];
        const int count =
            background_waves_at(&job->scene, line_omega(job, line), job->waves + line * job->scene.source->layer_count,
                                sums->at->layer, sums->at->coordinate, parts);
        for (const partial_wave *part = parts; part < parts + count; part++) {
            for (int i = 0; i < FIRST_STATE; i++) {
                add_line(job, sums, i, line, part->k, part->field[i]);
            }
            if (sums->at->states) {
                add_states(job, sums, line, part);
            }
        }
    }
}

/* Leaves the analytic signal in `work`. */
static void sum_lines(const synthesis *job, const double complex *lines) {
    COPY(job->work, lines, job->lines);
    CLEAR(job->work + job->lines, job->size - job->lines);
    fourier_transform(&job->fourier, job->work, -1);
    for (int64_t j = 0; j < job->size; j++) {
        job->work[j] *= conj(job->fourier.phases[j]);
    }
}

/* The largest field in the second half of the samples, over that in the first. */
static double tail_share(const synthesis *job, const station *stations, int count) {
    double peaks[2] = {0};
    for (int i = 0; i < count; i++) {
        if (i > 0 && i + 1 < count && stations[i].layer == stations[i - 1].layer) {
            continue;
        }
        double complex *lines[FIRST_STATE] = {NULL};
        const station plain = {stations[i].coordinate, stations[i].layer, 1, false};
        gather_lines(job, &(station_lines){&plain, NULL, lines});
        for (int v = 0; v < FIRST_STATE; v++) {
            if (lines[v] != NULL && v < FIRST_H) {
                sum_lines(job, lines[v]);
                for (int64_t j = 0; j < job->size; j++) {
                    peaks[2 * j / job->size] = fmax(peaks[2 * j / job->size], fabs(creal(job->work[j])));
                }
            }
            free(lines[v]);
        }
    }
    return peaks[0] > 0 ? peaks[1] / peaks[0] : 0;
}

/* A bound on the time that the wave takes to go a distance, at its carrier. */
static double travel_time(const synthesis *job, double distance) {
    const source *wave = job->scene.source;
    double slowest = 0;
    for (int i = 0; i < wave->layer_count; i++) {
        const wave_constants in = wave_constants_in(job->problem, wave, &job->scene.responses[i], wave->omega, 0);
        slowest = fmax(slowest, fmax(creal(in.k[P_WAVE]), creal(in.k[S_WAVE])) / wave->omega);
    }
    return 1.2 * slowest * distance;
}

static synthesis synthesis_begin(const problem *problem, const source *wave) {
    synthesis job = {problem, background_new(problem, wave), .top = 1.5 * fmax(wave->omega, wave->band[1])};
    for (int i = 0; i < problem->region_count; i++) {
        job.diffuse |= problem->regions[i].width > 0;
    }
    const double ahead = travel_time(&job, 1.5 * spacing_along(&job));
    job.start = (isfinite(wave->first) ? wave->first : problem->time.start) - ahead;
    job.fade = isfinite(wave->last) ? 0 : 4 * M_PI / wave->omega;
    job.stop = isfinite(wave->last) ? wave->last : fmax(problem->time.end, job.start) + ahead + 10 * job.fade;
    return job;
}

static bool choose_step(synthesis *job, double span) {
    const double finest = 2 * M_PI / travel_time(job, spacing_along(job));
    for (;; job->top *= 1.4) {
        job->step = M_PI / (OVERSAMPLING * job->top);
        const double needed = span / job->step + 2 * INCIDENT_STENCIL;
        if (!(needed <= MOST_SAMPLES)) {
            return false;
        }
        resize(job, (int64_t)exp2(ceil(log2(needed))));
        transform_wave(job);
        if (job->left_out < NEGLIGIBLE || job->top > fmin(finest, 30 * job->scene.source->omega)) {
            return true;
        }
    }
}

/* The samples must outlast the layers' ringing, or it would wrap round to their start. */
static bool choose_samples(synthesis *job, const station *stations, int count) {
    const source *wave = job->scene.source;
    const extent *span = &job->problem->axes[wave->axis];
    const bool whole_box = has_open_flank(job->problem, wave);
    const bool echoes = whole_box && (wave->layer_count > 1 || side_of_wave(job->problem, wave, 1) != ABSORBING);
    if (!choose_step(job, job->stop - job->start + travel_time(job, (whole_box + echoes) * (span->high - span->low)))) {
        return false;
    }
    double tail = INFINITY;
    for (int doublings = 0; tail > 10 * fmax(NEGLIGIBLE, job->left_out); doublings++) {
        if ((double)job->size >= MOST_SAMPLES || doublings > (job->cut_at > 0 ? 3 : 10)) {
            return false;
        }
        resize(job, 2 * job->size);
        solve_lines(job);
        tail = tail_share(job, stations, count);
    }
    resize(job, job->size / 2);
    solve_lines(job);
    return true;
}

static void trim_record(station_record *record, double least) {
    const int64_t width = (int64_t)record->count * record->orders;
    int64_t first = record->rows, last = -1;
    for (int64_t row = 0; row < record->rows; row++) {
        for (int v = 0; v < record->count; v++) {
            if (record->variables[v] < FIRST_STATE &&
                fabs(record->samples[row * width + (int64_t)v * record->orders]) > least) {
                first = MIN(first, row);
                last = row;
            }
        }
    }
    record->first = first;
    record->rows = MAX(last + 1 - first, 0);
    double *kept = NEW(double, record->rows *width);
    COPY(kept, record->samples + first * width, record->rows * width);
    free(record->samples);
    record->samples = kept;
}

/* A variable that is an imaginary part takes that of the wave. */
static void sample_variable(const synthesis *job, station_record *record, int index, bool imaginary,
                            const double complex *lines) {
    const int64_t width = (int64_t)record->count * record->orders;
    for (int order = 0; order < record->orders; order++) {
        sum_lines(job, lines + order * job->lines);
        double *column = record->samples + (int64_t)index * record->orders + order;
        for (int64_t j = 0; j < job->size; j++) {
            column[j * width] = imaginary ? cimag(job->work[j]) : creal(job->work[j]);
        }
    }
}

static station_record record_station(const synthesis *job, const equations *system, station_lines *sums) {
    const int parts = job->problem->complex_fields ? 2 : 1;
    station_record record = {NEW(int, system->count + 1), .orders = sums->at->orders, .rows = job->size};
    gather_lines(job, sums);
    for (int i = 0; i < system->count; i++) {
        for (int part = 0; part < parts && sums->lines[i] != NULL; part++) {
            record.variables[record.count] = i + part * system->first_imaginary;
            record.count += system->variables[i + part * system->first_imaginary].active;
        }
    }
    record.samples = NEW(double, job->size *record.count *record.orders);
    for (int i = 0; i < record.count; i++) {
        const bool imaginary = parts > 1 && record.variables[i] >= system->first_imaginary;
        sample_variable(job, &record, i, imaginary,
                        sums->lines[record.variables[i] - imaginary * system->first_imaginary]);
    }
    for (int i = 0; i < system->count; i++) {
        free(sums->lines[i]);
        sums->lines[i] = NULL;
    }
    trim_record(&record, 1e-3 * NEGLIGIBLE * job->scene.source->amplitude);
    return record;
}

/* False as soon as they take too much memory. */
static bool record_stations(const synthesis *job, const equations *system, const station *stations, int count,
                            incident_table *table) {
    const problem *problem = job->problem;
    response *responses = NEW(response, problem->medium_count);
    for (int i = 0; i < problem->medium_count; i++) {
        responses[i] = response_at(problem->g, &problem->media[i].law, job->scene.source->layers[0].place);
    }
    station_lines sums = {.responses = responses, .lines = NEW(double complex *, system->count)};
    *table = (incident_table){first_sample(job), job->step, -INFINITY, NEW(station_record, count), 0};
    double bytes = 0;
    for (sums.at = stations; sums.at < stations + count && bytes * count <= MOST_BYTES * table->count; sums.at++) {
        const station_record record = table->records[table->count++] = record_station(job, system, &sums);
        table->until = fmax(table->until, table->start + table->step * (double)(record.first + record.rows));
        bytes += (double)record.rows * record.count * record.orders * sizeof(double);
    }
    for (int i = 0; i < problem->medium_count; i++) {
        response_free(&responses[i]);
    }
    free(responses);
    free((void *)sums.lines);
    return table->count == count;
}

incident_table incident_table_new(const problem *problem, const equations *system, const source *wave,
                                  const station *stations, int count, report *messages) {
    incident_table table = {0};
    synthesis job = synthesis_begin(problem, wave);
    const bool sampled = choose_samples(&job, stations, count);
    if (!sampled && job.cut_at > 0) {
        report_add(
            messages, ERROR, wave->where,
            "this plane wave's spectrum reaches omega = %s, where the waves in the medium that it comes from are "
            "too short for the mesh, as near a resonance; narrow the band, lengthen the pulse, or use more cells",
            problem_amount(problem, job.cut_at, FREQUENCY).text);
    } else if (!sampled || !record_stations(&job, system, stations, count, &table)) {
        report_add(messages, ERROR, wave->where,
                   "this plane wave lasts too long, or the layers that run into the boundary ring too long, for its "
                   "field to be kept in memory; use a shorter pulse or run%s",
                   has_open_flank(problem, wave) ? ", or periodic sides" : "");
        incident_table_free(&table);
    }
    background_free(&job.scene);
    free(job.waves);
    free(job.work);
    fourier_plan_free(&job.fourier);
    return table;
}

void incident_table_free(incident_table *table) {
    for (int i = 0; i < table->count; i++) {
        free(table->records[i].variables);
        free(table->records[i].samples);
    }
    free(table->records);
    *table = (incident_table){.until = -INFINITY};
}

incident_instant incident_instant_at(const incident_table *table, double time) {
    const double place = fmax(-1e15, fmin((time - table->start) / table->step, 1e15));
    incident_instant when = {.first = (int64_t)floor(place) + 1 - INCIDENT_STENCIL / 2};
    lagrange_even_weights(INCIDENT_STENCIL, when.first, place, when.weights);
    return when;
}

bool incident_read(const station_record *record, const incident_instant *when, double *restrict values) {
    const int64_t width = (int64_t)record->count * record->orders, offset = when->first - record->first;
    const int64_t from = MAX(-offset, 0), to = MIN(record->rows - offset, INCIDENT_STENCIL);
    CLEAR(values, width);
    for (int64_t j = from; j < to; j++) {
        const double *row = record->samples + (offset + j) * width;
#pragma omp simd
        for (int64_t i = 0; i < width; i++) {
            values[i] += when->weights[j] * row[i];
        }
    }
    return from < to;
}
