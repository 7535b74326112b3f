#include "results/accuracy/tails.h"

#include <math.h>

#include "input/monitors/kind.h"
#include "results/accuracy/discrepancy.h"

enum { MOST_BLOCKS = 1024, KEPT_TABLES = 12 };
/* Of the strongest field in the run: a weaker signal cannot be told from what sources and absorbers leak. */
static const double FAINTEST_SIGNAL = 1e-9;
/* A signal that shows no decay is taken to change its result by this many times what it just has. */
static const double MOST_EXTRAPOLATION = 4;
/* The light that is left may come out more readily, or where it counts for more, than that which has gone. */
static const double ECHO_MARGIN = 2;
/* No echo is stronger than this times the field that the energy which is left would make. */
static const double ECHO_FOCUS = 10;
/* `faintest` lies a thousand times below the tolerance, which leaves this much room. */
static const double FAINT_AMPLITUDE_MARGIN = 30;

struct monitor_tail {
    double *peaks;                    /* of the signal, by block */
    dated_table earlier[KEPT_TABLES]; /* the latest first */
    int earlier_count;
};

tails tails_new(const problem *p) {
    const tails all = {
        .p = p, .monitors = NEW(monitor_tail, p->monitor_count), .times = NEW(double, MOST_BLOCKS), .block_length = 1};
    for (int i = 0; i < p->monitor_count; i++) {
        all.monitors[i].peaks = NEW(double, MOST_BLOCKS);
    }
    return all;
}

void tails_free(tails *all) {
    for (monitor_tail *one = all->monitors; one < all->monitors + all->p->monitor_count; one++) {
        for (int i = 0; i < KEPT_TABLES; i++) {
            result_table_free(&one->earlier[i].table);
        }
        free(one->peaks);
    }
    free(all->monitors);
    free(all->times);
}

void tails_transfer(tails *all, stream *bytes) {
    TRANSFER(bytes, all->block_length);
    TRANSFER(bytes, all->filled);
    TRANSFER(bytes, all->block_count);
    bytes->broken |= all->block_count < 0 || all->block_count > MOST_BLOCKS;
    transfer(bytes, all->times, all->block_count, sizeof(double));
    for (monitor_tail *one = all->monitors; one < all->monitors + all->p->monitor_count; one++) {
        transfer(bytes, one->peaks, all->block_count, sizeof(double));
        transfer_dated_tables(one->earlier, &one->earlier_count, KEPT_TABLES, bytes);
    }
}

static void join_blocks(tails *all) {
    all->block_count /= 2;
    all->block_length *= 2;
    for (ptrdiff_t block = 0; block < all->block_count; block++) {
        all->times[block] = all->times[2 * block + 1];
        for (monitor_tail *one = all->monitors; one < all->monitors + all->p->monitor_count; one++) {
            one->peaks[block] = fmax(one->peaks[2 * block], one->peaks[2 * block + 1]);
        }
    }
}

void tails_listen(tails *all, const sensor_array *sensors, double time) {
    if (all->filled == 0 && all->block_count == MOST_BLOCKS) {
        join_blocks(all);
    }
    all->block_count += all->filled == 0;
    const int block = all->block_count - 1;
    all->times[block] = time;
    for (int i = 0; i < all->p->monitor_count; i++) {
        double *peak = &all->monitors[i].peaks[block];
        *peak = fmax(all->filled == 0 ? 0 : *peak, sensors_strength(sensors, i));
    }
    all->filled = (all->filled + 1) % all->block_length;
}

static double present(const tails *all) {
    return all->block_count > 0 ? all->times[all->block_count - 1] : all->p->time.start;
}

static double peak_since(const tails *all, int index, double time) {
    double peak = 0;
    for (int block = all->block_count - 1; block >= 0 && all->times[block] >= time; block--) {
        peak = fmax(peak, all->monitors[index].peaks[block]);
    }
    return peak;
}

double tail_peak(const tails *all, int index) {
    return peak_since(all, index, -INFINITY);
}

/* The longest that the signal has stayed low and then come back, since its peak: a beat, or the time between echoes. */
static double longest_lull(const tails *all, int index) {
    const double *peaks = all->monitors[index].peaks, highest = tail_peak(all, index);
    double longest = 0, level = 0, returns = present(all);
    for (int block = all->block_count - 1; block >= 0 && level < highest; block--) {
        if (peaks[block] >= 0.7 * level) {
            longest = fmax(longest, returns - all->times[block]);
            returns = all->times[block];
        }
        level = fmax(level, peaks[block]);
    }
    return longest;
}

static double half_period(const problem *p, const monitor *reader) {
    double omega = 0;
    for (int i = 0; i < p->source_count; i++) {
        omega = fmax(omega, p->sources[i].omega);
    }
    for (int i = 0; i < reader->omega_count && p->source_count == 0; i++) {
        omega += reader->omega[i] / reader->omega_count;
    }
    return omega > 0 ? M_PI / omega : 0;
}

/* How far back one must look to see the signal's present amplitude. */
static double window_of(const tails *all, int index) {
    return fmax(1.1 * longest_lull(all, index), half_period(all->p, &all->p->monitors[index]));
}

static bool has_table(const monitor *reader) {
    return reader->kind->tabulate != NULL && !reader->runs_of_its_own;
}

/* 0 for a monitor that has no table, or whose signal is too faint to matter. */
static double audible_amplitude(const tails *all, const solver *s, int index) {
    const double amplitude =
        has_table(&all->p->monitors[index]) ? peak_since(all, index, present(all) - window_of(all, index)) : 0;
    return amplitude > FAINTEST_SIGNAL * solver_describe(s).field_peak ? amplitude : 0;
}

static bool has_moved_on(const tails *all, int index, double amplitude) {
    const monitor_tail *one = &all->monitors[index];
    const double start = all->p->time.start;
    return amplitude > 0 && (one->earlier_count == 0 || present(all) - start >= 1.12 * (one->earlier->time - start) ||
                             amplitude < one->earlier->amplitude / 4);
}

bool tails_have_news(const tails *all, const solver *s) {
    bool audible = false, moved = false;
    for (int index = 0; index < all->p->monitor_count; index++) {
        const double amplitude = audible_amplitude(all, s, index);
        audible |= amplitude > 0;
        moved |= has_moved_on(all, index, amplitude);
    }
    return moved || !audible;
}

void tails_remember(tails *all, const records *so_far, const solver *s) {
    for (int index = 0; index < all->p->monitor_count; index++) {
        monitor_tail *one = &all->monitors[index];
        const double amplitude = audible_amplitude(all, s, index);
        if (has_moved_on(all, index, amplitude)) {
            keep_dated_table(one->earlier, &one->earlier_count, KEPT_TABLES,
                             (dated_table){present(all), amplitude, records_tabulate(so_far, s, index)});
        }
    }
}

/* If the signal has fallen to a share r since an earlier table, and goes on so, r / (1 - r) of the change since then
 * is yet to come. Tables are looked at back to the first from which the fall is plain. */
static double extrapolate(const tails *all, int index, const result_table *now, double window, double negligible) {
    const monitor_tail *one = &all->monitors[index];
    const double amplitude = peak_since(all, index, present(all) - window);
    double error = -1;
    for (const dated_table *then = one->earlier; then < one->earlier + one->earlier_count; then++) {
        const double ratio = amplitude / peak_since(all, index, then->time - window),
                     found = relative_discrepancy(now, &then->table, OF_AN_EARLIER_TIME, negligible);
        const double change = isnan(found) ? 1 : found,
                     elapsed = (present(all) - then->time) / (present(all) - all->p->time.start);
        if (lists_modes(now) && elapsed >= 0.1) {
            return now->rows > 0 ? change : 1; /* None may have been found yet. */
        }
        error = fmax(error, change * fmin(ratio / (1 - fmin(ratio, 0.99)), MOST_EXTRAPOLATION));
        if (!lists_modes(now) && (ratio <= 0.3 || elapsed >= 0.3)) {
            return error;
        }
    }
    return fmax(error, amplitude / tail_peak(all, index));
}

/* If the light in the box has fallen to a share r in amplitude, the rest may do r / (1 - r) of what has been done. */
double light_to_come(const records *so_far, double since) {
    const energy_history energy = records_energy(so_far);
    const double left = isfinite(since) ? records_energy_left(so_far, since) : fabs(energy.final / energy.peak),
                 share = fmin(sqrt(left), 0.99);
    return fmin(ECHO_MARGIN * share / (1 - share), MOST_EXTRAPOLATION);
}

/* A quiet monitor says nothing of an echo that is on its way, but the energy does. Each echo leaves within a round
 * trip, so tables are looked at that far back, or to the empty one of the start. */
static double echo_error(const tails *all, const records *so_far, int index, const result_table *now,
                         const tail_question *ask) {
    const monitor_tail *one = &all->monitors[index];
    double error = 0;
    for (int i = 0; i <= one->earlier_count; i++) {
        const dated_table *then = i < one->earlier_count ? &one->earlier[i] : NULL;
        const double found = then ? relative_discrepancy(now, &then->table, OF_AN_EARLIER_TIME, ask->negligible) : NAN;
        error = fmax(error, (isnan(found) ? 1 : found) * light_to_come(so_far, then ? then->time : -INFINITY));
        if (then != NULL && then->time <= present(all) - ask->silence) {
            break;
        }
    }
    return error;
}

/* A faint power, such as a mirror's T, is spoilt by a signal that is as much weaker as its own amplitude is. */
static bool has_died_away(const records *so_far, const solver *s, int index, double signal, const tail_question *ask) {
    if (signal <= FAINTEST_SIGNAL || signal > ask->faintest || !has_table(&so_far->p->monitors[index])) {
        return signal <= fmax(ask->faintest, FAINTEST_SIGNAL);
    }
    result_table now = records_tabulate(so_far, s, index);
    const double share = faintest_judged_power(&now, ask->negligible);
    result_table_free(&now);
    return signal <= ask->faintest * fmin(FAINT_AMPLITUDE_MARGIN * sqrt(share), 1);
}

/* The signal that is there now goes on fading, and an earlier one may come back. */
double tail_error(const tails *all, const records *so_far, const solver *s, int index, const tail_question *ask) {
    const monitor *reader = &all->p->monitors[index];
    const double field_peak = solver_describe(s).field_peak, window = window_of(all, index);
    const energy_history energy = records_energy(so_far);
    const double heard = fmin(peak_since(all, index, present(all) - fmax(window, ask->silence)),
                              ECHO_FOCUS * sqrt(fabs(energy.final / energy.peak)) * field_peak);
    if (has_died_away(so_far, s, index, heard > 0 ? heard / field_peak : 0, ask) || reader->runs_of_its_own) {
        return 0;
    }
    if (reader->kind->tabulate == NULL) {
        return heard / tail_peak(all, index);
    }
    if (reader->kind->errs.finds_modes && !ask->of_modes) {
        return NAN;
    }
    result_table now = records_tabulate(so_far, s, index);
    double error = extrapolate(all, index, &now, window, ask->negligible);
    if (ask->silence > 0 && !reader->kind->errs.finds_modes) {
        /* The lulls between echoes make the window long, though the last echo may have taken all that was left. */
        const double in_window = peak_since(all, index, present(all) - window);
        error *= in_window > heard ? heard / in_window : 1;
        error = fmax(error, echo_error(all, so_far, index, &now, ask));
    }
    result_table_free(&now);
    return error;
}

double tail_decay(const tails *all, int index, double since) {
    const double window = fmax(window_of(all, index), (present(all) - since) / 4),
                 before = peak_since(all, index, since);
    return before > 0 ? peak_since(all, index, present(all) - window) / before : 0;
}
