#include "foundation/expression/layout.h"

#include "foundation/expression/graph.h"

typedef struct {
    int power[3];
} monomial;

static int volume(const truncation *cut) {
    return cut->extent[0] * cut->extent[1] * cut->extent[2];
}

static monomial monomial_at(const truncation *cut, int index) {
    return (monomial){
        {index % cut->extent[0], index / cut->extent[0] % cut->extent[1], index / (cut->extent[0] * cut->extent[1])}};
}

/* How many derivatives it takes to bring a coefficient into the result. */
static int reach(const truncation *cut, monomial m) {
    return MAX(m.power[0] - cut->kept, 0) + MAX(m.power[1] - cut->kept, 0) + MAX(m.power[2] - cut->kept, 0);
}

static bool belongs(const truncation *cut, monomial m, int level, part which) {
    const int degree = m.power[0] + m.power[1] + m.power[2] + level;
    if (degree > cut->linear_cap || reach(cut, m) > cut->levels - level) {
        return false;
    }
    return which == WIDE || (which == NARROW) == (degree <= cut->product_cap);
}

static void enter(const layout *l, coefficient_list *list, monomial m) {
    const int32_t at = layout_offset(l, m.power[0], m.power[1], m.power[2]);
    for (int axis = 0; axis < AXES; axis++) {
        const bool top = m.power[axis] + 1 == l->cut.extent[axis];
        list->next[axis][list->count] = top ? at : at + l->stride[axis];
        list->factor[axis][list->count] = top ? 0 : m.power[axis] + 1;
    }
    list->at[list->count++] = at;
}

static coefficient_list list_of(layout *l, const truncation *cut, int level, part which) {
    monomial *members = NEW(monomial, volume(cut));
    int count = 0;
    for (int i = 0; i < volume(cut); i++) {
        members[count] = monomial_at(cut, i);
        count += belongs(cut, members[count], level, which);
    }
    coefficient_list list = {.at = POOL_NEW(&l->memory, int32_t, count)};
    for (int axis = 0; axis < AXES; axis++) {
        list.next[axis] = POOL_NEW(&l->memory, int32_t, count);
        list.factor[axis] = POOL_NEW(&l->memory, double, count);
    }
    for (int pass = 0; pass < 2; pass++) {
        list.kept = list.count;
        for (int i = 0; i < count; i++) {
            if ((reach(cut, members[i]) > 0) == pass) {
                enter(l, &list, members[i]);
            }
        }
    }
    free(members);
    return list;
}

/* Odd numbers of vectors between planes and between slabs spread them over the cache's sets. */
static layout *layout_new(const kernel_set *kernels, truncation cut) {
    layout *l = NEW(layout, 1);
    const int lanes = kernels->lanes, plane = (cut.extent[0] * cut.extent[1]) | 1;
    *l = (layout){.cut = cut, .kernels = kernels, .stride = {lanes, cut.extent[0] * lanes, plane * lanes}};
    l->slab = ((plane * cut.extent[2]) | 1) * lanes;
    l->lists = pool_adopt(&l->memory, allocate(cut.levels + 1, sizeof *l->lists));
    for (int level = 0; level <= cut.levels; level++) {
        for (part which = WIDE; which < PARTS; which++) {
            l->lists[level][which] = list_of(l, &cut, level, which);
        }
    }
    cut.linear_cap = cut.kept = NO_CAP;
    l->all = list_of(l, &cut, 0, WIDE);
    return l;
}

layout *layout_for(layout_store *store, truncation cut) {
    for (int i = 0; i < store->count; i++) {
        if (memcmp(&store->layouts[i]->cut, &cut, sizeof cut) == 0) {
            return store->layouts[i];
        }
    }
    return *APPEND(store->layouts, store->count) = layout_new(store->kernels, cut);
}

void layout_store_free(layout_store *store) {
    for (int i = 0; i < store->count; i++) {
        pool_free(&store->layouts[i]->memory);
        free(store->layouts[i]->cache);
        free(store->layouts[i]);
    }
    free(store->layouts);
}

static bool supports(support s, int y, int z, int time) {
    return (y == 0 || s.varies & 2) && (z == 0 || s.varies & 4) && y + z + time <= s.degree;
}

typedef struct {
    row_pair *pairs;
    int count;
} pair_list;

static void find_pairs(const layout *l, const row_request *request, int y, int z, row *r, pair_list *found) {
    for (int j = 0; j < request->orders; j++) {
        for (int i = 0; i < (y + 1) * (z + 1); i++) {
            const int ay = i % (y + 1), az = i / (y + 1);
            const row_pair pair = {layout_offset(l, 0, ay, az) + j * l->slab,
                                   layout_offset(l, 0, y - ay, z - az) - j * l->slab};
            const int32_t b_from_a = pair.b + (request->orders - 1) * l->slab;
            if (!supports(request->a, ay, az, j) || !supports(request->b, y - ay, z - az, -j) ||
                (request->kind == ROWS_OF_RECURSION && i == 0)) {
                continue;
            }
            if (request->kind != ROWS_OF_SQUARE || pair.a < b_from_a) {
                *APPEND(found->pairs, found->count) = pair;
                r->pair_count++;
            } else if (pair.a == b_from_a) {
                r->has_diagonal = true;
                r->diagonal = pair;
            }
        }
    }
}

static row_table *build_rows(layout *l, const row_request *request) {
    const truncation *cut = &l->cut;
    row_table *table = POOL_NEW(&l->memory, row_table, 1);
    table->rows = POOL_NEW(&l->memory, row, (int64_t)cut->extent[1] * cut->extent[2]);
    pair_list found = {NEW(row_pair, 1), 0};
    for (int i = 0; i < cut->extent[1] * cut->extent[2]; i++) {
        const int y = i % cut->extent[1], z = i / cut->extent[1];
        row r = {.at = layout_offset(l, 0, y, z), .degree = y + z};
        while (r.length < cut->extent[0] && belongs(cut, (monomial){{r.length, y, z}}, request->level, NARROW)) {
            r.length++;
        }
        if (r.length > 0) {
            find_pairs(l, request, y, z, &r, &found);
            table->rows[table->count++] = r;
        }
    }
    const row_pair *next = pool_adopt(&l->memory, found.pairs);
    for (int i = 0; i < table->count; i++) {
        table->rows[i].pairs = next;
        next += table->rows[i].pair_count;
    }
    return table;
}

static row_table *build_lines(layout *l, const row_request *request) {
    const truncation *cut = &l->cut;
    const int axis = __builtin_ctz((unsigned)request->a.varies);
    row_table *table = POOL_NEW(&l->memory, row_table, 1);
    table->rows = POOL_NEW(&l->memory, row, cut->extent[axis]);
    row_pair *starts = POOL_NEW(&l->memory, row_pair, volume(cut) / cut->extent[axis]);
    for (int length = 1; length <= cut->extent[axis]; length++) {
        row r = {.length = length, .pairs = starts};
        for (int i = 0; i < volume(cut); i++) {
            monomial last = monomial_at(cut, i), beyond = last;
            beyond.power[axis]++;
            if (beyond.power[axis] == length && belongs(cut, last, request->level, NARROW) &&
                (length == cut->extent[axis] || !belongs(cut, beyond, request->level, NARROW))) {
                last.power[axis] = 0;
                starts[r.pair_count++].a = layout_offset(l, last.power[0], last.power[1], last.power[2]);
            }
        }
        if (r.pair_count > 0) {
            table->rows[table->count++] = r;
            starts += r.pair_count;
        }
    }
    return table;
}

/* Supports that give the same table compare equal. */
static support simplified(const layout *l, support s) {
    const int axes = (l->cut.extent[1] > 1 ? 2 : 0) | (l->cut.extent[2] > 1 ? 4 : 0);
    return (support){s.varies & axes, s.degree > ANY_DEGREE / 2 ? ANY_DEGREE : s.degree};
}

const row_table *layout_rows(layout *l, row_request request) {
    request.a = request.kind == LINES_ALONG_AXIS ? request.a : simplified(l, request.a);
    request.b = simplified(l, request.b);
    for (int i = 0; i < l->cached; i++) {
        if (memcmp(&l->cache[i].request, &request, sizeof request) == 0) {
            return l->cache[i].table;
        }
    }
    row_table *table = (request.kind == LINES_ALONG_AXIS ? build_lines : build_rows)(l, &request);
    *APPEND(l->cache, l->cached) = (cached_rows){request, table};
    return table;
}
