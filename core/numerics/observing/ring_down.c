#include "numerics/observing/ring_down.h"

#include <math.h>

#include "foundation/base/memory.h"

enum { MOST_VALUES = 1 << 23, MOST_READINGS = 1 << 17, USUAL_READINGS = 200, FEWEST_READINGS = 40 };
/* Of the time from its peak to its end, after which a pulse has fallen to a tenth or less. */
static const double FADING_SHARE = 0.4;
/* Of the time that the run may well last. */
static const double WAIT = 0.15;

double ring_down_start(const problem *p) {
    double start = p->time.start;
    for (int i = 0; i < p->source_count; i++) {
        start = fmax(start, p->sources[i].delay + FADING_SHARE * (p->sources[i].last - p->sources[i].delay));
    }
    return p->time.foretold ? start : INFINITY;
}

int64_t channels_before(const monitor *reader, int sensor_index) {
    int64_t count = 0;
    for (int i = 0; i < sensor_index; i++) {
        count += grid_volume(&reader->sensors[i].grid) * reader->sensors[i].quantity_count;
    }
    return count;
}

/* As a fine map does. Its readings are only worth keeping once the ring-down has proved long. */
static bool outweighs_mesh(const problem *p, int64_t channels) {
    enum { FEW = 16384, PER_CELL = 16 };
    return (double)(channels - FEW) >
           PER_CELL * (double)p->axes[0].cells * (double)p->axes[1].cells * (double)p->axes[2].cells;
}

ring_down ring_down_new(const problem *p, const monitor *reader) {
    const int64_t channels = channels_before(reader, reader->sensor_count);
    const bool kept = channels * FEWEST_READINGS <= MOST_VALUES && !reader->runs_of_its_own && channels > 0 &&
                      isfinite(ring_down_start(p));
    const bool waits = !p->of_series && outweighs_mesh(p, channels);
    return (ring_down){.channels = kept ? channels : 0,
                       .start = kept ? ring_down_start(p) + (waits ? WAIT * p->time.likely : 0) : INFINITY};
}

static int64_t most_readings(const ring_down *kept) {
    return MIN(MOST_VALUES / MAX(kept->channels, 1), MOST_READINGS);
}

double ring_down_bytes(const ring_down *kept) {
    return (double)(MIN(most_readings(kept), USUAL_READINGS) * kept->channels) * sizeof(double);
}

static void reserve(ring_down *kept, int64_t count) {
    if (count > kept->room) {
        kept->room = MIN(2 * count, most_readings(kept));
        kept->values = reallocate(kept->values, kept->room * kept->channels, sizeof(double));
    }
}

static void forget_earliest(ring_down *kept, int64_t count) {
    kept->count -= count;
    kept->first += (double)count * kept->step;
    memmove(kept->values, kept->values + count * kept->channels,
            (size_t)(kept->count * kept->channels) * sizeof(double));
}

void ring_down_extend(ring_down *kept, double time, double weight) {
    const double due = kept->first + (double)kept->count * kept->step;
    if (fabs(weight - kept->step) > 1e-12 * weight || fabs(time - due) > 1e-6 * weight) {
        *kept = (ring_down){time, weight, 0, kept->channels, kept->values, kept->room, kept->start};
    } else if (kept->count == most_readings(kept)) {
        forget_earliest(kept, kept->count / 4);
    }
    reserve(kept, ++kept->count);
    CLEAR(ring_down_latest(kept), kept->channels);
}

/* A run may go on with another end, and so be without a use for what was kept. */
void ring_down_transfer(ring_down *kept, stream *bytes) {
    ring_down saved = *kept;
    TRANSFER(bytes, saved.first);
    TRANSFER(bytes, saved.step);
    TRANSFER(bytes, saved.count);
    TRANSFER(bytes, saved.channels);
    bytes->broken |= saved.count < 0 || saved.channels < 0 || saved.count > most_readings(&saved);
    if (bytes->broken || !stream_holds(bytes, saved.count * saved.channels, sizeof(double))) {
        return;
    }
    if (saved.channels == kept->channels) {
        *kept = saved;
        reserve(kept, kept->count);
        transfer(bytes, kept->values, kept->count * kept->channels, sizeof(double));
    } else {
        bytes->at += saved.count * saved.channels * (int64_t)sizeof(double);
    }
}
