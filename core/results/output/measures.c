#include "results/output/measures.h"

#include <complex.h>
#include <math.h>

#include "foundation/base/memory.h"

static bool is_measured(const fields_file *f, int index) {
    bool has_field = false;
    for (int i = 0; i < f->field_count; i++) {
        has_field |= f->fields[i].name[0] == 'E' && strlen(f->fields[i].name) == 2;
    }
    return has_field ? f->fields[index].name[0] == 'E' && strlen(f->fields[index].name) == 2 : index == 0;
}

double field_content(const fields_file *f, int snapshot) {
    double *values = NEW(double, MIN(WINDOW_SAMPLES, f->samples[0] * f->samples[1] * f->samples[2])), sum = 0;
    for (int i = 0; i < f->field_count; i++) {
        for (window w = {0}; is_measured(f, i) && next_window(f->samples, WINDOW_SAMPLES, &w) &&
                             fields_read(f, i, snapshot, &w, values);) {
            for (int64_t k = 0; k < window_volume(&w); k++) {
                sum += values[k] * values[k];
            }
        }
    }
    free(values);
    return sum / (double)(f->samples[0] * f->samples[1] * f->samples[2]);
}

static window single_sample(const int64_t at[AXES]) {
    return (window){{at[0], at[1], at[2]}, {1, 1, 1}};
}

/* Of two equal peaks, as when a pulse splits, the one further along is taken. */
static const double TIE = 1 - 1e-6;

peak find_peak(const fields_file *f) {
    peak top = {0};
    double *values = NEW(double, 2 * (int64_t)WINDOW_SAMPLES), *squares = values + WINDOW_SAMPLES, largest = 0;
    for (window w = {0}; next_window(f->samples, WINDOW_SAMPLES, &w);) {
        CLEAR(squares, window_volume(&w));
        for (int i = 0; i < f->field_count; i++) {
            for (int64_t k = is_measured(f, i) && fields_read(f, i, f->count - 1, &w, values) ? window_volume(&w) - 1
                                                                                              : -1;
                 k >= 0; k--) {
                squares[k] += values[k] * values[k];
            }
        }
        for (int64_t k = 0; k < window_volume(&w); k++) {
            if (squares[k] > 0 && squares[k] >= TIE * largest) {
                largest = fmax(largest, squares[k]);
                top = (peak){sqrt(largest),
                             {w.first[0] + k % w.count[0], w.first[1] + k / w.count[0] % w.count[1],
                              w.first[2] + k / (w.count[0] * w.count[1])},
                             0};
            }
        }
    }
    const window spot = single_sample(top.at);
    largest = -1;
    for (int i = 0; i < f->field_count; i++) {
        if (is_measured(f, i) && fields_read(f, i, f->count - 1, &spot, values) && fabs(values[0]) > largest) {
            largest = fabs(values[0]);
            top.field = i;
        }
    }
    free(values);
    return top;
}

/* The Cooley-Tukey transform, for a power of two. */
static void fourier(double complex *data, int64_t count, double sign) {
    for (int64_t i = 1, j = 0; i < count; i++) {
        for (int64_t bit = count / 2; ((j ^= bit) & bit) == 0;) {
            bit /= 2;
        }
        const double complex kept = data[i];
        data[i] = i < j ? data[j] : kept;
        data[j] = i < j ? kept : data[j];
    }
    for (int64_t half = 1; half < count; half *= 2) {
        for (int64_t k = 0; k < half; k++) {
            const double complex turn = cexp(sign * I * M_PI * (double)k / (double)half);
            for (int64_t i = k; i < count; i += 2 * half) {
                const double complex odd = turn * data[i + half];
                data[i + half] = data[i] - odd;
                data[i] += odd;
            }
        }
    }
}

/* Adds one component's power spectrum, and the squared size of its analytic signal. */
static void analyse_line(const double *line, int64_t count, int64_t padded, double *power, double *intensity) {
    double complex *data = NEW(double complex, padded);
    for (int64_t i = 0; i < count; i++) {
        data[i] = line[i];
    }
    fourier(data, padded, -1);
    int64_t carrier = 0;
    for (int64_t k = 0; 2 * k < padded; k++) {
        power[k] += creal(data[k] * conj(data[k]));
        carrier = cabs(data[k]) > cabs(data[carrier]) ? k : carrier;
    }
    /* Harmonics would ripple the envelope, so they are left out of a pulse that has a carrier. */
    const int64_t end = cabs(data[carrier / 4]) < 0.1 * cabs(data[carrier]) ? MIN(2 * carrier, padded / 2) : padded / 2;
    for (int64_t k = 0; k < padded; k++) {
        data[k] *= k == 0 ? 1 : (k < end ? 2 : 0);
    }
    fourier(data, padded, 1);
    for (int64_t i = 0; i < count; i++) {
        intensity[i] += creal(data[i] * conj(data[i]));
    }
    free(data);
}

static double half_height(const double *intensity, int64_t count, int64_t top, int64_t direction) {
    const double level = intensity[top] / 2;
    int64_t i = top;
    while (i + direction >= 0 && i + direction < count && intensity[i + direction] > level) {
        i += direction;
    }
    const bool inside = i + direction >= 0 && i + direction < count && intensity[i] > intensity[i + direction];
    return (double)i +
           (inside ? (double)direction * (intensity[i] - level) / (intensity[i] - intensity[i + direction]) : 0);
}

static pulse measure_along(const fields_file *f, const peak *top, int axis) {
    const int64_t count = f->samples[axis];
    const double *x = f->coordinates[axis], spacing = count > 1 ? x[1] - x[0] : 1;
    int64_t padded = 2, highest = 0;
    while (padded < 2 * count) {
        padded *= 2;
    }
    pulse found = {.axis = axis,
                   .spectrum = NEW(double, padded / 2),
                   .spectrum_count = padded / 2,
                   .resolution = 2 * M_PI / (spacing * (double)padded)};
    double *line = NEW(double, 2 * count), *intensity = line + count, total = 0, largest = 0;
    window w = single_sample(top->at);
    w.first[axis] = 0;
    w.count[axis] = count;
    for (int i = 0; i < f->field_count; i++) {
        if (is_measured(f, i) && fields_read(f, i, f->count - 1, &w, line)) {
            analyse_line(line, count, padded, found.spectrum, intensity);
        }
    }
    for (int64_t k = 0; k < found.spectrum_count; k++) {
        total += found.spectrum[k];
        found.wavenumber += found.spectrum[k] * (double)k * found.resolution;
        found.spectrum[k] = sqrt(found.spectrum[k]) * spacing;
    }
    for (int64_t i = 0; i < count; i++) {
        highest = intensity[i] >= (1 - 1e-3) * largest && (i == 0 || intensity[i] >= intensity[i - 1]) ? i : highest;
        largest = fmax(largest, intensity[i]);
    }
    found.wavenumber /= total;
    found.position = x[highest];
    found.width = spacing * (half_height(intensity, count, highest, 1) - half_height(intensity, count, highest, -1));
    free(line);
    return found;
}

pulse measure_pulse(const fields_file *f, const peak *top) {
    pulse best = measure_along(f, top, 0);
    for (int axis = 1; axis < f->dimensions; axis++) {
        const pulse other = measure_along(f, top, axis);
        const bool faster = other.wavenumber > 1.05 * best.wavenumber;
        free(faster ? best.spectrum : other.spectrum);
        best = faster ? other : best;
    }
    return best;
}

static bool passes(const fields_file *f, const window *w, int64_t index, sample_filter *counts, const void *context) {
    double position[AXES] = {0};
    for (int axis = 0; axis < f->dimensions && counts != NULL; index /= w->count[axis++]) {
        position[axis] = f->coordinates[axis][w->first[axis] + index % w->count[axis]];
    }
    return counts == NULL || counts(position, context);
}

field_gap compare_snapshots(const fields_file *f, int snapshot, const fields_file *base, int base_snapshot,
                            sample_filter *counts, const void *context) {
    if (memcmp(f->samples, base->samples, sizeof f->samples) != 0) {
        return (field_gap){NAN, NAN};
    }
    double *ours = NEW(double, 2 * (int64_t)WINDOW_SAMPLES), *theirs = ours + WINDOW_SAMPLES;
    field_gap gap = {0, 0};
    for (int i = 0; i < f->field_count; i++) {
        const int match = fields_find(base, f->fields[i].name);
        for (window w = {0}; is_measured(f, i) && next_window(f->samples, WINDOW_SAMPLES, &w) &&
                             fields_read(f, i, snapshot, &w, ours);) {
            if (match < 0 || !fields_read(base, match, base_snapshot, &w, theirs)) {
                CLEAR(theirs, window_volume(&w));
            }
            for (int64_t k = 0; k < window_volume(&w); k++) {
                if (passes(f, &w, k, counts, context)) {
                    gap = (field_gap){fmax(gap.difference, fabs(ours[k] - theirs[k])), fmax(gap.size, fabs(theirs[k]))};
                }
            }
        }
    }
    free(ours);
    return gap;
}
