#include "input/sources/synthesis.h"

#include <math.h>

#include "physics/problem/waveform.h"

enum { MOST_LINES = 20000, SAMPLES_PER_LINE = 3 };
/* Of the peak: where a run may start, and where the pulse is cut off. */
static const double OFF = 1e-7, NEGLIGIBLE = 1e-9;
/* The period over the pulse's length. Filters lengthen it a little. */
static const double ROOM = 1.2;

static comb sample_lines(const pulse_spectrum *spectrum, const source *wave, double period) {
    const double width = spectrum->support[1] - spectrum->support[0];
    comb lines = {.count = 2 + (int)(width * period / (2 * M_PI)), .lowest = spectrum->support[0]};
    lines.spacing = width / (lines.count - 1);
    lines.amplitude = NEW(double complex, lines.count);
    for (int i = 0; i < lines.count; i++) {
        const double omega = comb_omega(&lines, i), u = omega - wave->omega;
        lines.amplitude[i] = spectrum->value(spectrum->shape, omega) *
                             cexp(I * (u * u * (spectrum->gdd / 2 + spectrum->tod * u / 6) - wave->phase));
    }
    return lines;
}

/* Each frequency comes at its group delay. */
static void bound_times(const pulse_spectrum *spectrum, double carrier, double times[2]) {
    enum { POINTS = 64 };
    times[0] = -spectrum->reach;
    times[1] = spectrum->reach;
    for (int i = 0; i <= POINTS; i++) {
        const double u = spectrum->support[0] + (spectrum->support[1] - spectrum->support[0]) * i / POINTS - carrier;
        const double group_delay = u * (spectrum->gdd + spectrum->tod * u / 2);
        times[0] = fmin(times[0], group_delay - spectrum->reach);
        times[1] = fmax(times[1], group_delay + spectrum->reach);
    }
}

/* The size of the pulse at equal steps. */
typedef struct {
    double first, step, *size;
    int count, highest;
} outline;

static outline trace(const comb *lines, const double times[2]) {
    outline made = {.first = times[0], .count = 200 + SAMPLES_PER_LINE * lines->count};
    made.step = (times[1] - times[0]) / (made.count - 1);
    made.size = NEW(double, made.count);
    for (int i = 0; i < made.count; i++) {
        made.size[i] = cabs(comb_value(lines, made.first + i * made.step));
        made.highest = made.size[i] > made.size[made.highest] ? i : made.highest;
    }
    return made;
}

/* The time before (side 0) or after (side 1) which the pulse stays below a share of its peak. */
static double fading_time(const outline *pulse, int side, double share) {
    const int inwards = side ? -1 : 1;
    int i = side ? pulse->count - 1 : 0;
    while (i != pulse->highest && pulse->size[i + inwards] < share * pulse->size[pulse->highest]) {
        i += inwards;
    }
    return pulse->first + i * pulse->step;
}

static double peak_near(const comb *lines, double time, double distance) {
    for (int halving = 0; halving < 30; halving++) {
        const double here = cabs(comb_value(lines, time)), before = cabs(comb_value(lines, time - distance)),
                     after = cabs(comb_value(lines, time + distance));
        time += fmax(before, after) <= here ? 0 : (before > after ? -distance : distance);
        distance /= 2;
    }
    return cabs(comb_value(lines, time));
}

bool synthesise(reader *r, const pulse_spectrum *spectrum, double delay, source *wave) {
    double times[2];
    bound_times(spectrum, wave->omega, times);
    if (!((spectrum->support[1] - spectrum->support[0]) * (times[1] - times[0]) < 2 * M_PI * MOST_LINES)) {
        return false;
    }
    const comb generous = sample_lines(spectrum, wave, times[1] - times[0]);
    const outline pulse = trace(&generous, times);
    const double first = fading_time(&pulse, 0, NEGLIGIBLE), last = fading_time(&pulse, 1, NEGLIGIBLE);
    wave->delay = isnan(delay) ? r->p->time.start - fading_time(&pulse, 0, OFF) : delay;
    wave->first = wave->delay + first;
    wave->last = wave->delay + last;
    wave->lines = sample_lines(spectrum, wave, ROOM * (last - first));
    pool_adopt(&r->document->memory, wave->lines.amplitude);
    const double peak = peak_near(&wave->lines, pulse.first + pulse.highest * pulse.step, pulse.step / 2);
    for (int i = 0; i < wave->lines.count; i++) {
        wave->lines.amplitude[i] /= peak;
    }
    free(generous.amplitude);
    free(pulse.size);
    return true;
}
