#include "numerics/coupling/inspection.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "numerics/mesh/sharing.h"

typedef struct {
    const zone *dg;
    int set;
    const stepper *bulk;
    bool measure;
    zone_findings found;
} inspection;

static void inspect_stretch(int64_t first, int64_t end, void *context) {
    inspection *job = context;
    field_scales *scales = job->bulk->scales;
    double *peaks = NEW(double, scales->peak_count);
    zone_findings own = {NO_EXTREME, NO_EXTREME, NO_EXTREME};
    for (int64_t i = first; i < end; i++) {
        review_element(job->dg, job->dg->first + (int)i, job->set,
                       &(review_scales){scales->weights, peaks, peaks + scales->count}, &own);
    }
#pragma omp critical(zone_findings)
    {
        extreme_offer(&job->found.blow_up, own.blow_up.value, own.blow_up.position);
        extreme_offer(&job->found.error, own.error.value, own.error.position);
        extreme_offer(&job->found.absorbed_field, own.absorbed_field.value, own.absorbed_field.position);
        for (int i = 0; i < scales->peak_count && job->measure; i++) {
            scales->peaks[i] = MAX(scales->peaks[i], peaks[i]);
        }
    }
    free(peaks);
}

zone_findings inspect_zone(const zone *dg, int set, const stepper *bulk, bool measure) {
    inspection job = {dg, set, bulk, measure, {NO_EXTREME, NO_EXTREME, NO_EXTREME}};
    share_loop(&bulk->part->pool, dg->end - dg->first, 32, inspect_stretch, &job);
    return job.found;
}

/* The faces of a thick medium make a small share of its harmonics, and their error is made but once. So the terms that
 * they leave out, which go at least as the square of the field, may be larger by the inverse of that share. */
static double leniency_at_faces(const problem *problem, int medium_index) {
    enum { CELLS_AT_FACES = 10 };
    double thinnest = problem->method.only_monitors && medium_index > 0 ? INFINITY : 0;
    for (int i = 0; i < problem->region_count && thinnest > 0; i++) {
        const region *part = &problem->regions[i];
        const double thickness = fmin(part->high[0], problem->axes[0].high) - fmax(part->low[0], problem->axes[0].low);
        thinnest = part->medium != medium_index ? thinnest : fmin(thinnest, part->is_box ? thickness : 0);
    }
    return sqrt(fmax(thinnest / (CELLS_AT_FACES * extent_spacing(problem->axes)), 1));
}

/* The field in an element has peaks above its root mean square, and grows as a wave comes in. */
static bool is_strong(const inspection *job, int index) {
    static const double PEAK_OVER_MEAN = 2;
    const element *one = &job->dg->elements[index];
    const weak_limits *limits = job->bulk->weak_cells;
    if (!one->physics->linear_if_weak || field_is_weak(job->bulk) || !weak_limits_apply(limits)) {
        return !one->physics->linear_if_weak || !field_is_weak(job->bulk);
    }
    const double leniency = leniency_at_faces(job->dg->problem, one->physics->local->medium);
    double sizes[MOST_SLOTS];
    for (int slot = 0; slot < one->physics->local->count; slot++) {
        sizes[slot] = PEAK_OVER_MEAN * slot_size(job->dg, index, job->set, slot) / leniency;
    }
    return !values_are_weak(limits, one->class_id, sizes);
}

static void mark_stretch(int64_t first, int64_t end, void *context) {
    const inspection *job = context;
    for (int i = job->dg->first + (int)first; i < job->dg->first + end; i++) {
        const element *one = &job->dg->elements[i];
        if (one->physics->rest.output_count > 0) {
            one->held->strong = is_strong(job, i);
        }
    }
}

bool mark_strong_elements(const zone *dg, int set, const stepper *bulk) {
    bool any = false;
    for (int i = 0; i < dg->class_count; i++) {
        any |= dg->physics[i] != NULL && dg->physics[i]->rest.output_count > 0;
    }
    share_loop(&bulk->part->pool, any ? dg->end - dg->first : 0, 64, mark_stretch,
               &(inspection){dg, set, .bulk = bulk});
    if (!bulk->scheme->method.only_monitors) {
        return false;
    }
    bool strong = false;
    for (int i = dg->first; i < dg->end; i++) {
        strong |= dg->elements[i].physics->rest.output_count > 0 && dg->elements[i].held->strong;
    }
    return !comm_agree(strong);
}
