#include "results/accuracy/source_errors.h"

#include <math.h>

#include "input/monitors/monitors.h"
#include "input/sources/spot.h"

static const double OVERLAP_WORTH_A_WARNING = 1e-2;

static double overlap(const problem *p, const excitation *drive, const monitor *reader) {
    return drive->spread > 0 ? spot_overlap(p, drive->source, drive->spread, drive->wavenumber,
                                            distance_to_source(p, reader, drive->source))
                             : 0;
}

double source_error(const problem *p, const solver *s, const monitor *reader) {
    double worst = 0;
    for (int i = 0; i < p->source_count && !reader->kind->errs.finds_modes; i++) {
        const excitation *drive = solver_excitation(s, i);
        worst = fmax(worst, overlap(p, drive, reader) + drive->misfit);
    }
    return fmin(worst, 1);
}

void warn_of_monitors_in_sources(const problem *p, const solver *s, report *messages) {
    for (const monitor *reader = p->monitors; reader < p->monitors + p->monitor_count; reader++) {
        for (int i = 0; i < p->source_count && !reader->kind->errs.skips_sources; i++) {
            const excitation *drive = solver_excitation(s, i);
            const double error = overlap(p, drive, reader);
            if (error > OVERLAP_WORTH_A_WARNING) {
                report_suspicion(
                    messages, reader->where,
                    "'%s' is %s from a source, which this mesh spreads over %s to each side, so what it reads "
                    "there may be wrong by up to %.0f%%; move it away, or use more cells",
                    reader->name, problem_amount(p, distance_to_source(p, reader, drive->source), LENGTH).text,
                    problem_amount(p, 3 * drive->spread, LENGTH).text, 100 * error);
            }
        }
    }
}
