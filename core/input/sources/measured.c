/* The file's amplitude and phase are interpolated by cubics, and fade out beyond its ends. Its noise would spread the
 * pulse over a long, faint pedestal, so the pulse is cut off smoothly where it sinks into that. */
#include "input/sources/measured.h"

#include <math.h>

#include "foundation/base/ordering.h"
#include "input/sources/spectrum_file.h"
#include "physics/problem/waveform.h"

enum { FEWEST_LINES = 400, MOST_LINES = 3000, NOISY_ROWS = 60 };
static const double FAINTEST_TAIL = 1e-4; /* of the pulse's peak amplitude */
static const double FADE_SHARE = 0.04, FADE_WIDTHS = 4.5;
static const double CHANGE_WORTH_A_WARNING = 0.03;

/* Spoils the order of the values. */
static double median(double *values, int count) {
    sort_ascending(values, count);
    return values[count / 2];
}

/* The deviation of white noise whose fourth differences would be as large as the intensity's. */
static double noise_level(const measured_spectrum *data) {
    if (data->count < NOISY_ROWS) {
        return 0;
    }
    double *sizes = NEW(double, data->count - 4);
    for (int i = 0; i < data->count - 4; i++) {
        const spectrum_row *row = &data->rows[i];
        sizes[i] = fabs(row[0].intensity + row[4].intensity - 4 * (row[1].intensity + row[3].intensity) +
                        6 * row[2].intensity);
    }
    const double level = median(sizes, data->count - 4) / (0.6745 * sqrt(70));
    free(sizes);
    return level;
}

static double mean_around(const measured_spectrum *data, int index, int reach) {
    const int first = MAX(MIN(index - reach, data->count - 1 - 2 * reach), 0),
              last = MIN(first + 2 * reach, data->count - 1);
    double sum = 0;
    for (int i = first; i <= last; i++) {
        sum += data->rows[i].intensity;
    }
    return sum / (last - first + 1);
}

/* The outermost rows whose surroundings have a mean intensity above a level. */
static void find_extent(const measured_spectrum *data, int reach, double level, int ends[2]) {
    ends[0] = 0;
    ends[1] = data->count - 1;
    while (ends[0] < ends[1] && mean_around(data, ends[0], reach) <= level) {
        ends[0]++;
    }
    while (ends[1] > ends[0] && mean_around(data, ends[1], reach) <= level) {
        ends[1]--;
    }
}

/* A spectrometer's range is often far wider than the light. The rows become amplitudes. */
static void keep_signal(reader *r, const item *value, measured_spectrum *data, source *wave) {
    const double noise = noise_level(data);
    const int reach = noise > 1e-4 ? 5 : 0;
    int ends[2], band[2];
    find_extent(data, reach, fmax(2 * noise, 1e-14), ends);
    find_extent(data, reach, fmax(2 * noise, BAND_EDGE * BAND_EDGE), band);
    const double cut = fmax(mean_around(data, 0, reach), mean_around(data, data->count - 1, reach));
    if (cut > fmax(BAND_EDGE * BAND_EDGE, 2 * noise)) {
        report_add(r->messages, WARNING, value->where,
                   "the spectrum still has %.2g of its peak at an end of the file, and is faded out beyond; if that "
                   "is a background, subtract it",
                   cut);
    }
    wave->band[0] = data->rows[band[0]].omega;
    wave->band[1] = data->rows[band[1]].omega;
    const int first = MAX(ends[0] - 2, 0);
    data->count = MIN(ends[1] + 3, data->count) - first;
    data->rows += first;
}

/* The mean frequency becomes the carrier. The mean group delay and the phase there are taken out. */
static double centre_pulse(measured_spectrum *data) {
    double energy = 0, carrier = 0, delay = 0;
    for (spectrum_row *row = data->rows; row < data->rows + data->count; row++) {
        row->intensity = fmax(row->intensity, 0);
        if (row > data->rows) {
            const double mean = (row->intensity + row[-1].intensity) / 2, step = row->omega - row[-1].omega;
            energy += mean * step;
            carrier += (row->intensity * row->omega + row[-1].intensity * row[-1].omega) / 2 * step;
            delay += mean * (row->phase - row[-1].phase);
        }
    }
    for (spectrum_row *row = data->rows; row < data->rows + data->count; row++) {
        row->phase -= delay / energy * (row->omega - carrier / energy);
    }
    return carrier / energy;
}

typedef struct {
    const measured_spectrum *data;
    double fade[2]; /* the widths of the Gaussians beyond the ends */
} interpolant;

static double complex interpolate(const interpolant *curve, double omega) {
    const spectrum_row *rows = curve->data->rows;
    const int count = curve->data->count, points = MIN(count, 4);
    const double inside = fmin(fmax(omega, rows[0].omega), rows[count - 1].omega);
    int after = 0;
    for (int stride = 1 << 30; stride > 0; stride /= 2) {
        after += stride < count - after && rows[after + stride - 1].omega < inside ? stride : 0;
    }
    const spectrum_row *near = rows + MIN(MAX(after - 2, 0), count - points);
    double amplitude = 0, phase = 0;
    for (int i = 0; i < points; i++) {
        double weight = 1;
        for (int j = 0; j < points; j++) {
            weight *= i == j ? 1 : (inside - near[j].omega) / (near[i].omega - near[j].omega);
        }
        amplitude += weight * sqrt(near[i].intensity);
        phase += weight * near[i].phase;
    }
    /* Rows that are very unevenly spaced must not make a cubic swing. */
    const double bound = 1.2 * sqrt(fmax(rows[MAX(after - 1, 0)].intensity, rows[after].intensity));
    return fmin(fmax(amplitude, 0), bound) * cexp(I * phase - pow((omega - inside) / curve->fade[omega > inside], 2));
}

static comb sample_spectrum(const measured_spectrum *data) {
    const double low = data->rows[0].omega, high = data->rows[data->count - 1].omega, fade = FADE_SHARE * (high - low);
    const interpolant curve = {data, {fmin(fade, low / (2 * FADE_WIDTHS)), fade}};
    comb lines = {.count = MIN(MAX(3 * data->count, FEWEST_LINES), MOST_LINES),
                  .lowest = low - FADE_WIDTHS * curve.fade[0]};
    lines.spacing = (high + FADE_WIDTHS * fade - lines.lowest) / (lines.count - 1);
    lines.amplitude = NEW(double complex, lines.count);
    for (int i = 0; i < lines.count; i++) {
        lines.amplitude[i] = interpolate(&curve, comb_omega(&lines, i));
    }
    return lines;
}

/* Samples of the pulse at times first + i step. */
typedef struct {
    double complex *values;
    int count;
    double first, step;
} sampled_pulse;

static double complex pulse_transform(const void *shape, double omega) {
    const sampled_pulse *pulse = shape;
    return comb_value(&(comb){pulse->values, pulse->count, pulse->first, pulse->step}, -omega);
}

/* The pedestal is judged at those times where the file's rows still resolve the spectrum, and the pulse is not. */
static void find_pulse(const sampled_pulse *whole, double resolved, int ends[2]) {
    double *sizes = NEW(double, whole->count), peak = 0;
    int count = 0;
    for (int i = 0; i < whole->count; i++) {
        const double time = fabs(whole->first + i * whole->step);
        peak = fmax(peak, cabs(whole->values[i]));
        sizes[count] = cabs(whole->values[i]);
        count += time > resolved / 2 && time < resolved;
    }
    const double level = fmin(fmax(FAINTEST_TAIL * peak, 5 * median(sizes, MAX(count, 1))), 0.05 * peak);
    for (ends[0] = 0; cabs(whole->values[ends[0]]) < level;) {
        ends[0]++;
    }
    for (ends[1] = whole->count - 1; cabs(whole->values[ends[1]]) < level;) {
        ends[1]--;
    }
    free(sizes);
}

static pulse_spectrum gate_pulse(reader *r, const comb *lines, double resolved) {
    sampled_pulse *pulse = KEEP(r, sampled_pulse, 1);
    *pulse = (sampled_pulse){KEEP(r, double complex, 2 * (int64_t)lines->count), 2 * lines->count,
                             -M_PI / lines->spacing, M_PI / (lines->spacing * lines->count)};
    for (int i = 0; i < pulse->count; i++) {
        pulse->values[i] = comb_value(lines, pulse->first + i * pulse->step) / pulse->count;
    }
    int ends[2];
    find_pulse(pulse, fmin(resolved, -pulse->first), ends);
    const double edge = fmax(0.04 * (ends[1] - ends[0]), 6); /* in samples */
    const int first = MAX(ends[0] - (int)((2 + FADE_WIDTHS) * edge), 0),
              last = MIN(ends[1] + (int)((2 + FADE_WIDTHS) * edge), pulse->count - 1);
    for (int i = first; i <= last; i++) {
        pulse->values[i] *= erfc(FADE_WIDTHS - (i - first) / edge) * erfc(FADE_WIDTHS - (last - i) / edge) / 4;
    }
    *pulse = (sampled_pulse){pulse->values + first, last - first + 1, pulse->first + first * pulse->step, pulse->step};
    const double spread = 2 * FADE_WIDTHS / (edge * pulse->step);
    return (pulse_spectrum){pulse_transform,
                            pulse,
                            {lines->lowest - spread, comb_omega(lines, lines->count - 1) + spread},
                            .reach = fmax(-pulse->first, pulse->first + pulse->count * pulse->step)};
}

/* The root mean square change of the intensity over the band, of the peak. */
static double change_from_file(const pulse_spectrum *pulse, const measured_spectrum *data, const double band[2]) {
    double squares = 0;
    int count = 0;
    for (int i = 0; i < data->count; i += 1 + data->count / MOST_LINES) {
        const spectrum_row *row = &data->rows[i];
        if (row->omega >= band[0] && row->omega <= band[1]) {
            squares += pow(pow(cabs(pulse->value(pulse->shape, row->omega)), 2) - row->intensity, 2);
            count++;
        }
    }
    return sqrt(squares / MAX(count, 1));
}

/* A run is resumed only with the same light, so a digest of it joins the scenario's identity. */
static void note_contents(reader *r, item *value, const measured_spectrum *data) {
    double digest = 0;
    for (int i = 0; i < data->count; i++) {
        digest += data->rows[i].omega * data->rows[i].intensity * (2 + sin(i + data->rows[i].phase));
    }
    item_put(r->document, value, "contents", item_text(r->document, value->where, string_format("%.8g", digest)));
}

pulse_spectrum read_measured_pulse(reader *r, item *value, source *wave) {
    measured_spectrum data = read_spectrum_file(r, value);
    wave->omega = 1;
    if (data.count == 0) {
        return (pulse_spectrum){0};
    }
    keep_signal(r, value, &data, wave);
    if (!(wave->band[0] < wave->band[1])) {
        refuse(r, value, "only one row of this spectrum stands out, so its shape is unknown; measure it more finely");
        return (pulse_spectrum){0};
    }
    wave->omega = centre_pulse(&data);
    wave->terms = spectral_terms_of(r->p->physical, data.key, data.unit, wave->omega);
    note_contents(r, value, &data);
    const comb lines = sample_spectrum(&data);
    const double mean_step = (data.rows[data.count - 1].omega - data.rows[0].omega) / (data.count - 1);
    const pulse_spectrum pulse = gate_pulse(r, &lines, M_PI / mean_step);
    free(lines.amplitude);
    const double change = change_from_file(&pulse, &data, wave->band);
    if (change > 1e-3) {
        report_add(r->messages, change > CHANGE_WORTH_A_WARNING ? WARNING : NOTICE, value->where,
                   "the spectrum is smoothed, to keep the pulse short; it differs from the file's by %.1g of its peak "
                   "(rms)",
                   change);
    }
    return pulse;
}
