#include "jobs/run/format2/saved_zone.h"

#include <math.h>

#include "numerics/elements/degrees.h"

typedef struct {
    const cut_mesh *cut;
    face_index index;
    int *queue, queued;
    bool *seen;
} breadth_search;

static void enqueue(breadth_search *search, int element) {
    if (element >= 0 && !search->seen[element]) {
        search->seen[element] = true;
        search->queue[search->queued++] = element;
    }
}

static void enqueue_neighbours(breadth_search *search, int element) {
    const piece_set *all = &search->cut->pieces;
    const grouping *merged = &search->cut->elements;
    for (int own = merged->groups[element].first_piece; own >= 0; own = merged->next_piece[own]) {
        for (int i = search->index.first[own]; i < search->index.first[own + 1]; i++) {
            const int beyond = all->faces[search->index.faces[i] / 2].pieces[!(search->index.faces[i] % 2)];
            enqueue(search, beyond >= 0 ? all->pieces[beyond].element : beyond);
        }
    }
}

/* The elements were saved in the order of a search in breadth, from each anchor piece in turn. */
static int *saved_order(const cut_mesh *cut) {
    breadth_search search = {cut, index_faces(&cut->pieces), NEW(int, cut->elements.count), 0,
                             NEW(bool, cut->elements.count)};
    for (int own = 0, done = 0; own < cut->pieces.count; own++) {
        const int element = cut->pieces.pieces[own].element;
        enqueue(&search, element >= 0 && cut->elements.groups[element].anchor == own ? element : IN_CONDUCTOR);
        while (done < search.queued) {
            enqueue_neighbours(&search, search.queue[done++]);
        }
    }
    face_index_free(&search.index);
    free(search.seen);
    return search.queue;
}

static zone *lay_out(const zone_setting *setting) {
    zone *dg = zone_new(setting);
    double *reach = NEW(double, dg->problem->medium_count);
    for (int i = 0; i < dg->problem->medium_count; i++) {
        reach[i] = reach_for_degree(dg, dg->matching_degree);
    }
    if (zone_cut(dg, setting, reach, &(detail_set){0}, dg->matching_degree)) {
        zone_classify(dg, setting);
    }
    free(reach);
    return dg;
}

/* Each slot had a row of `stride` numbers. */
static void read_element(saved_zone *saved, rule_cache *cache, int index, int stride, stream *bytes) {
    const zone *dg = saved->dg;
    const dense_kernels *kernels = &dg->kernels->dense;
    const quadrature_rule rule = element_rule(&dg->cut, cache, index, dg->matching_degree);
    const thinning thin = usual_thinning(&dg->cut, index, dg->matching_degree);
    const basis modes =
        basis_new(kernels, (basis_request){&rule, (1U << dg->mesh->dimensions) - 1, dg->matching_degree, thin}, NULL);
    const matrix values = matrix_new(dg->elements[index].physics->local->count, stride);
    transfer(bytes, values.entries, (int64_t)values.rows * stride, sizeof(double));
    saved->boxes[index] = modes.box;
    saved->coefficients[index] = matrix_product(kernels, &values, &modes.to_legendre);
    free(values.entries);
    free(modes.to_legendre.entries);
    free(rule.points);
}

/* The numbers of elements and of values, a byte for each element's degree, and the values. */
saved_zone saved_zone_read(const zone_setting *setting, stream *bytes) {
    zone *dg = lay_out(setting);
    saved_zone saved = {dg, NEW(legendre_box, dg->count), NEW(matrix, dg->count)};
    const int stride = padded(count_modes(dg->mesh->dimensions, dg->matching_degree));
    int64_t shape[2] = {0}, value_count = 0;
    for (int i = 0; i < dg->count; i++) {
        value_count += (int64_t)dg->elements[i].physics->local->count * stride;
    }
    TRANSFER(bytes, shape);
    bytes->broken |= dg->count == 0 || shape[0] != dg->count || shape[1] != value_count;
    if (bytes->broken || !stream_holds(bytes, dg->count, 1)) {
        return saved;
    }
    bytes->at += dg->count;
    int *order = saved_order(&dg->cut);
    rule_cache cache = {0};
    for (int i = 0; i < dg->count; i++) {
        read_element(&saved, &cache, order[i], stride, bytes);
    }
    rule_cache_free(&cache);
    free(order);
    return saved;
}

void saved_zone_free(saved_zone *saved) {
    for (int i = 0; saved->dg != NULL && i < saved->dg->count; i++) {
        free(saved->coefficients[i].entries);
    }
    free(saved->coefficients);
    free(saved->boxes);
    zone_free(saved->dg);
}

int saved_element_at(const saved_zone *saved, const int64_t cell[AXES], double at[AXES]) {
    int64_t index[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        const double step = round(at[axis]);
        index[axis] = cell[axis] + (int64_t)step;
        at[axis] -= step;
    }
    const int found = zone_cell_at(&saved->dg->cut.cells, index);
    return found < 0 ? found : element_holding(&saved->dg->cut, found, at);
}

void saved_values(const saved_zone *saved, int index, const double at[AXES], const cell_class *wanted,
                  const matrix *values, int column) {
    const quadrature_rule place = {&(weighted_point){{at[0], at[1], at[2]}, 1}, 1};
    const matrix polynomials = legendre_at(&saved->dg->kernels->dense, &saved->boxes[index], &place, false);
    for (int slot = 0; slot < wanted->count; slot++) {
        const int own = saved->dg->elements[index].physics->local->slot[wanted->variable[slot]];
        for (int i = 0; i < polynomials.rows && own != ABSENT; i++) {
            matrix_row(values, slot)[column] +=
                matrix_row(&saved->coefficients[index], own)[i] * matrix_row(&polynomials, i)[0];
        }
    }
    free(polynomials.entries);
}
