#include "physics/problem/poling.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/base/text.h"
#include "foundation/expression/algebra.h"
#include "foundation/expression/monomials.h"
#include "physics/medium/linearity.h"
#include "physics/problem/soft_steps.h"

/* From `low` on to the next one, the box holds this medium. */
typedef struct {
    double low;
    int medium;
} stretch;

typedef struct {
    stretch *stretches;
    int count;
} stretch_list;

static int by_place(const void *a, const void *b) {
    const double first = ((const stretch *)a)->low, second = ((const stretch *)b)->low;
    return (first > second) - (first < second);
}

/* Faces that differ by rounding alone count as one. */
static stretch_list stretches_of(const problem *p) {
    const extent *box = p->axes;
    const double slack = 1e-9 * (box->high - box->low);
    stretch *all = NEW(stretch, 2 * (int64_t)p->region_count + 1);
    all[0].low = box->low;
    for (int i = 0; i < 2 * p->region_count; i++) {
        all[i + 1].low = fmax(i % 2 ? p->regions[i / 2].high[0] : p->regions[i / 2].low[0], box->low);
    }
    qsort(all, 2 * (size_t)p->region_count + 1, sizeof *all, by_place);
    stretch_list found = {all, 0};
    for (int i = 0; i <= 2 * p->region_count && all[i].low < box->high - slack; i++) {
        stretch next = {all[i].low, 0};
        for (const region *part = p->regions; part < p->regions + p->region_count; part++) {
            next.medium =
                part->low[0] < next.low + slack && next.low + slack < part->high[0] ? part->medium : next.medium;
        }
        if (found.count == 0 || next.medium != all[found.count - 1].medium) {
            all[found.count++] = next;
        }
    }
    return found;
}

/* Beyond its first and last stretches, and within other media, a family's law does not matter. */
static term share_of(const problem *p, const stretch_list *line, const int *heads, int member) {
    step_in_x *steps = NEW(step_in_x, line->count);
    int count = 0;
    double first = 0, value = NAN;
    for (int i = 0, last = -1; i < line->count; i++) {
        const stretch *here = &line->stretches[i];
        if (heads[here->medium] == heads[member]) {
            const double own = here->medium == member;
            if (last >= 0 && own != value) {
                steps[count++] =
                    (step_in_x){(here->low + line->stretches[last + 1].low) / 2, own - value, last == i - 1};
            }
            first = last < 0 ? own : first;
            value = own;
            last = i;
        }
    }
    const term share = soft_steps(p->g, first, steps, count, extent_spacing(p->axes));
    free(steps);
    return share;
}

static void move_states(graph *g, law *l, int first_variable) {
    if (first_variable == l->first_variable) {
        return;
    }
    for (int i = 0; i < l->state_count; i++) {
        graph_leaf(g, OP_VARIABLE, first_variable + i); /* A rewriter knows only the terms that are older than it. */
    }
    rewriter moving = rewriter_new(g, g);
    for (int i = 0; i < l->state_count; i++) {
        rewriter_replace(&moving, OP_VARIABLE, l->first_variable + i, graph_leaf(g, OP_VARIABLE, first_variable + i));
    }
    for (law_state *state = l->states; state < l->states + l->state_count; state++) {
        state->rate = rewrite(&moving, state->rate);
        state->start = rewrite(&moving, state->start);
        state->offset = rewrite(&moving, state->offset);
    }
    for (int e = 0; e < LAW_PARTS * AXES; e++) {
        l->part[e / AXES][e % AXES] = rewrite(&moving, l->part[e / AXES][e % AXES]);
    }
    rewriter_free(&moving);
    l->first_variable = first_variable;
}

/* Whether they differ only by products of fields, of at least this degree. */
static bool agree_below(graph *g, term a, term b, int degree) {
    field_polynomial difference;
    bool agree = multiply_out(g, graph_subtract(g, a, b), &difference);
    for (int i = 0; i < difference.count; i++) {
        agree &= difference.terms[i].degree >= degree;
    }
    free(difference.terms);
    return agree;
}

/* It may leave the states of `other` numbered as those of `head`. */
static bool are_kin(graph *g, const medium *head, medium *other) {
    const law *a = &head->law, *b = &other->law;
    if (head->is_conductor || other->is_conductor || a->state_count != b->state_count ||
        law_depends(g, a, ON_SPACE | ON_TIME) || law_depends(g, b, ON_SPACE | ON_TIME) ||
        memcmp(a->stated, b->stated, sizeof a->stated) != 0) {
        return false;
    }
    move_states(g, &other->law, a->first_variable);
    bool kin = true;
    for (int i = 0; i < a->state_count; i++) {
        kin &= same(a->states[i].name, b->states[i].name) && a->states[i].offset == b->states[i].offset &&
               a->states[i].start == b->states[i].start &&
               agree_below(g, a->states[i].rate, b->states[i].rate, MOST_FACTORS + 1);
    }
    for (int axis = 0; axis < AXES; axis++) {
        kin &= agree_below(g, a->part[HX_D][axis], b->part[HX_D][axis], 2) &&
               agree_below(g, a->part[HX_CURRENT][axis], b->part[HX_CURRENT][axis], 2);
    }
    return kin;
}

/* `plain` is the head's law as it was before any member joined. The bounds and the susceptibility are the same in all.
 */
static void join(graph *g, law *head, const law *plain, law *member, term share) {
    for (int e = 0; e <= HX_LOSS * AXES; e++) {
        const term excess = graph_subtract(g, member->part[e / AXES][e % AXES], plain->part[e / AXES][e % AXES]);
        head->part[e / AXES][e % AXES] = graph_add(g, head->part[e / AXES][e % AXES], graph_multiply(g, share, excess));
    }
    for (int i = 0; i < member->requirement_count; i++) {
        *APPEND(head->requirements, head->requirement_count) = member->requirements[i];
    }
    member->requirement_count = 0;
    law_free(member);
}

/* Closes the gaps that the members leave, among the media and among the variables. */
static void keep_heads(problem *p, const int *heads) {
    int *new_index = NEW(int, p->medium_count), count = 0;
    for (int i = 0, next_variable = FIRST_STATE; i < p->medium_count; i++) {
        new_index[i] = heads[i] == i ? count++ : new_index[heads[i]];
        if (heads[i] == i) {
            p->media[new_index[i]] = p->media[i];
            move_states(p->g, &p->media[new_index[i]].law, next_variable);
            next_variable += p->media[new_index[i]].law.state_count;
        }
    }
    for (int i = 0; i < p->region_count; i++) {
        p->regions[i].medium = new_index[p->regions[i].medium];
    }
    p->medium_count = count;
    free(new_index);
}

static shape slab_between(graph *g, double low, double high) {
    const term x = graph_leaf(g, OP_COORDINATE, 0);
    return shape_intersect(g, isfinite(low) ? shape_from_depth(g, graph_affine(g, -low, 1, x), (edge){0}) : EVERYWHERE,
                           isfinite(high) ? shape_from_depth(g, graph_affine(g, high, -1, x), (edge){0}) : EVERYWHERE);
}

/* A face that two regions share would count as an edge, whatever they hold. */
static void join_regions(problem *p) {
    const double slack = 1e-9 * (p->axes[0].high - p->axes[0].low);
    int count = 1;
    for (const region *next = p->regions + 1; next < p->regions + p->region_count; next++) {
        region *last = &p->regions[count - 1];
        if (next->medium == last->medium && p->media[next->medium].is_poled && next->low[0] <= last->high[0] + slack &&
            last->low[0] <= next->high[0] + slack) {
            last->low[0] = fmin(last->low[0], next->low[0]);
            last->high[0] = fmax(last->high[0], next->high[0]);
            last->area = slab_between(p->g, last->low[0], last->high[0]);
        } else {
            p->regions[count++] = *next;
        }
    }
    p->region_count = count;
}

static bool has_only_slabs(const problem *p) {
    bool only = p->dimensions == 1 && p->axes[0].side[0] != PERIODIC && p->region_count > 0;
    for (int i = 0; i < p->region_count; i++) {
        only &= p->regions[i].is_box && p->regions[i].width == 0;
    }
    return only;
}

void join_poled_media(problem *p) {
    if (!has_only_slabs(p)) {
        return;
    }
    int *heads = NEW(int, p->medium_count); /* by medium, the first of its kin */
    law *plain = NEW(law, p->medium_count);
    for (int i = 0; i < p->medium_count; i++) {
        const int own = p->media[i].law.first_variable;
        while (heads[i] < i && !(heads[heads[i]] == heads[i] && are_kin(p->g, &p->media[heads[i]], &p->media[i]))) {
            heads[i]++;
        }
        if (heads[i] == i) {
            move_states(p->g, &p->media[i].law, own);
        }
        plain[i] = p->media[i].law;
    }
    const stretch_list line = stretches_of(p);
    for (int i = 0; i < p->medium_count; i++) {
        if (heads[i] != i) {
            p->media[heads[i]].is_poled = true;
            join(p->g, &p->media[heads[i]].law, &plain[heads[i]], &p->media[i].law, share_of(p, &line, heads, i));
        }
    }
    keep_heads(p, heads);
    join_regions(p);
    free(line.stretches);
    free(plain);
    free(heads);
}
