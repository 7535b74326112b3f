#include "numerics/coupling/inspection.h"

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

/* The field in an element has peaks above its root mean square, and grows as a wave comes in. */
static bool is_strong(const inspection *job, int index) {
    static const double PEAK_OVER_MEAN = 2;
    const element *one = &job->dg->elements[index];
    const weak_limits *limits = job->bulk->weak_cells;
    if (!one->physics->linear_if_weak || field_is_weak(job->bulk) || !weak_limits_apply(limits)) {
        return !one->physics->linear_if_weak || !field_is_weak(job->bulk);
    }
    double sizes[MOST_SLOTS];
    for (int slot = 0; slot < one->physics->local->count; slot++) {
        sizes[slot] = PEAK_OVER_MEAN * slot_size(job->dg, index, job->set, slot);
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

void mark_strong_elements(const zone *dg, int set, const stepper *bulk) {
    bool any = false;
    for (int i = 0; i < dg->class_count; i++) {
        any |= dg->physics[i] != NULL && dg->physics[i]->rest.output_count > 0;
    }
    share_loop(&bulk->part->pool, any ? dg->end - dg->first : 0, 64, mark_stretch,
               &(inspection){dg, set, .bulk = bulk});
}
