#include "numerics/multirate/levels.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "numerics/elements/costs.h"

/* The work of a tick that has nothing to do, in multiply-adds of a lane. */
static const double TICK_WORK = 5000;

bool *linear_clusters(const zone *dg) {
    bool *linear = NEW(bool, dg->count);
    for (int i = 0; i < dg->count; i++) {
        linear[i] = dg->mesh->dimensions == 1 && dg->elements[i].physics->rest.output_count == 0;
    }
    for (bool spread = dg->mesh->dimensions == 1; spread;) {
        spread = false;
        for (int i = 0; i < 2 * dg->cut.face_count; i++) { /* there and back */
            const int *pair = dg->cut.faces[i < dg->cut.face_count ? i : 2 * dg->cut.face_count - 1 - i].elements;
            if (pair[1] >= 0 && linear[pair[0]] != linear[pair[1]]) {
                linear[pair[0]] = linear[pair[1]] = false;
                spread = true;
            }
        }
    }
    return linear;
}

/* 0 for an element that takes no steps. */
static double *step_rates(const zone *dg) {
    double *rates = NEW(double, dg->count);
    int64_t *starts = NEW(int64_t, comm_size() + 1);
    bool *exact = linear_clusters(dg);
    for (int i = dg->first; i < dg->end; i++) {
        rates[i] = exact[i] ? 0 : step_rate(dg, i, dg->elements[i].held->trace_bound);
    }
    for (int rank = 0; rank <= comm_size(); rank++) {
        starts[rank] = dg->rank_starts[rank];
    }
    comm_gather(rates, starts);
    free(starts);
    free(exact);
    return rates;
}

/* They are numbered in the order of the elements, as that of the classes depends on the threads. */
static int *find_families(const zone *dg) {
    int *families = NEW(int, dg->class_count), *heads = NEW(int, dg->class_count), count = 0;
    memset(families, -1, (size_t)dg->class_count * sizeof *families);
    for (const element *one = dg->elements; one < dg->elements + dg->count; one++) {
        for (int family = 0; families[one->class_id] < 0; family++) {
            heads[family] = family == count ? one->class_id : heads[family];
            count = MAX(count, family + 1);
            families[one->class_id] = physics_alike(dg->physics[heads[family]], one->physics) ? family : -1;
        }
    }
    free(heads);
    return families;
}

typedef struct {
    int count;
    double work; /* of a step of them all */
} level_share;

typedef struct {
    const zone *dg;
    const double *rates, *works;
    level_plan plan;
    int width;                          /* of the widest batch, so that the plan is the same on any processor */
    level_share (*shares)[MOST_LEVELS]; /* by family and level */
} planner;

static void assign_levels(planner *work) {
    const zone *dg = work->dg;
    CLEAR(work->shares, dg->class_count);
    work->plan.count = 0;
    for (int i = 0; i < dg->count; i++) {
        int exponent = 0;
        frexp(work->rates[i] * work->plan.cycle, &exponent);
        const int level = work->rates[i] > 0 ? MIN(MAX(exponent, 0), MOST_LEVELS - 1) : UNSTEPPED;
        work->plan.levels[i] = (int8_t)level;
        work->plan.count = MAX(work->plan.count, level + 1);
        if (level != UNSTEPPED) {
            level_share *share = &work->shares[work->plan.families[dg->elements[i].class_id]][level];
            share->count++;
            share->work += work->works[i];
        }
    }
}

static int spare_lanes(const planner *work, const level_share *share) {
    return (work->width - share->count % work->width) % work->width;
}

/* Those of a level's last batch go up, if the next level has room for them all. Returns how many. */
static int move_up(const planner *work, level_share *share) {
    const int left = share->count % work->width;
    if (left == 0 || left > spare_lanes(work, share + 1)) {
        return 0;
    }
    const double moved = share->work * left / share->count;
    share[0] = (level_share){share[0].count - left, share[0].work - moved};
    share[1] = (level_share){share[1].count + left, share[1].work + moved};
    return left;
}

static double work_per_time(const planner *work) {
    double total = ldexp(TICK_WORK, work->plan.count - 1);
    for (int family = 0; family < work->dg->class_count; family++) {
        for (int level = 0; level < work->plan.count; level++) {
            level_share *share = &work->shares[family][level];
            if (level + 1 < work->plan.count) {
                move_up(work, share);
            }
            total += share->count > 0
                         ? ldexp(share->work, level) * (share->count + spare_lanes(work, share)) / share->count
                         : 0;
        }
    }
    return total / work->plan.cycle;
}

static void raise_neediest(planner *work, int family, int level) {
    int neediest = -1;
    for (int i = 0; i < work->dg->count; i++) {
        if (work->plan.levels[i] == level && work->plan.families[work->dg->elements[i].class_id] == family &&
            (neediest < 0 || work->rates[i] > work->rates[neediest])) {
            neediest = i;
        }
    }
    work->plan.levels[MAX(neediest, 0)]++;
}

static void fill_spare_lanes(planner *work) {
    for (int family = 0; family < work->dg->class_count; family++) {
        for (int level = 0; level + 1 < work->plan.count; level++) {
            for (int left = move_up(work, &work->shares[family][level]); left > 0; left--) {
                raise_neediest(work, family, level);
            }
        }
    }
}

/* The usual half step, which no run exceeds by much. The plan must not depend on the true one, lest a run that is
 * resumed after a restart have other levels. */
static double usual_half_step(const zone *dg) {
    static const double CFL = 0.9;
    double least = INFINITY;
    for (int i = 0; i < dg->count; i++) {
        least = fmin(least, dg->elements[i].permittivity);
    }
    return CFL / 2 * problem_spacing(dg->problem, true) * sqrt(dg->problem->epsilon * dg->problem->mu * least);
}

/* The cycle goes a whole number of times into that half step, and leaves the least work. */
static double best_cycle(planner *work) {
    enum { TRIED = 12 };
    double slowest = INFINITY, least = INFINITY, best = usual_half_step(work->dg);
    for (int i = 0; i < work->dg->count; i++) {
        slowest = work->rates[i] > 0 ? fmin(slowest, work->rates[i]) : slowest;
    }
    const double half_step = best, fewest = ceil(half_step * slowest);
    for (int i = 0; i < fmin(TRIED, fewest + 1) && isfinite(fewest); i++) {
        work->plan.cycle = half_step / (fewest + ceil(i * fmax(fewest / TRIED, 1)));
        assign_levels(work);
        const double found = work_per_time(work);
        best = found < least ? work->plan.cycle : best;
        least = fmin(least, found);
    }
    return best;
}

level_plan plan_levels(const zone *dg) {
    double *rates = step_rates(dg), *works = NEW(double, dg->count);
    for (int i = 0; i < dg->count; i++) {
        works[i] = step_work(dg, i);
    }
    planner work = {dg,
                    rates,
                    works,
                    {NEW(int8_t, dg->count), .families = find_families(dg)},
                    dg->kind == SINGLE ? WIDEST_BATCH : WIDEST_BATCH / 2,
                    allocate(dg->class_count, sizeof *work.shares)};
    work.plan.cycle = best_cycle(&work);
    assign_levels(&work);
    fill_spare_lanes(&work);
    free(work.shares);
    free(rates);
    free(works);
    return work.plan;
}

void level_plan_free(level_plan *plan) {
    free(plan->levels);
    free(plan->families);
}
