#include "jobs/run/format2/state.h"

#include "foundation/base/gauss.h"
#include "foundation/base/status.h"
#include "jobs/run/earlier_defaults.h"
#include "jobs/run/format1/defaults.h"
#include "jobs/run/format2/saved_zone.h"
#include "numerics/elements/collocation.h"
#include "numerics/elements/degrees.h"
#include "numerics/solver/parts.h"
#include "numerics/solver/saving.h"

typedef struct {
    solver *run;
    saved_zone saved;
} conversion;

static void project_elements(const conversion *work) {
    const zone *dg = work->run->dg;
    rule_cache cache = {0};
    for (int i = dg->first; i < dg->end; i++) {
        const cell_class *local = dg->elements[i].physics->local;
        const quadrature_rule rule =
            element_rule(&dg->cut, &cache, i, MAX(dg->elements[i].degree, dg->matching_degree));
        const matrix values = matrix_new(local->count, rule.count);
        for (int point = 0; point < rule.count; point++) {
            double at[AXES];
            COPY(at, rule.points[point].at, AXES);
            const int holder = saved_element_at(&work->saved, anchor_cell(&dg->cut, i), at);
            if (holder >= 0) {
                saved_values(&work->saved, holder, at, local, &values, point);
            }
        }
        project_values(dg, i, clock_set(&work->run->clock), &rule, &values);
        free(values.entries);
        free(rule.points);
    }
    rule_cache_free(&cache);
}

/* Whether a cell holds the same part of each plane wave's field as a node: the total one, or the scattered. */
static bool holds_same_field(const solver *run, const int64_t cell[AXES], const int64_t node[AXES]) {
    const int set = clock_set(&run->clock);
    bool same = true;
    for (const tfsf_wave *wave = run->tfsf.waves; wave < run->tfsf.waves + run->tfsf.count; wave++) {
        same &= tfsf_is_total(wave, (int64_t[]){2 * cell[0] + 1, 2 * cell[1] + 1, 2 * cell[2] + 1}) ==
                tfsf_is_total(wave, (int64_t[]){2 * node[0] + set, 2 * node[1] + set, 2 * node[2] + set});
    }
    return same;
}

/* Gauss points in the cell around a node, in each half along each axis; with the saved values at those that have any.
 */
static quadrature_rule sample_around(const conversion *work, const int64_t node[AXES], const cell_class *local,
                                     matrix *values) {
    const int dimensions = work->run->part.mesh.dimensions, order = work->saved.dg->matching_degree + 1,
              count = whole_power_of(2 * order, dimensions);
    const double centre = clock_set(&work->run->clock) == PRIMAL ? -0.5 : 0;
    double xi[MOST_GAUSS_POINTS], weights[MOST_GAUSS_POINTS];
    gauss_rule(order, xi, weights);
    quadrature_rule rule = {NEW(weighted_point, count), 0};
    *values = matrix_new(local->count, count);
    for (int i = 0; i < count; i++) {
        weighted_point point = {.weight = 1};
        double at[AXES] = {0};
        for (int axis = 0, rest = i; axis < dimensions; axis++, rest /= 2 * order) {
            point.at[axis] = (xi[rest % order] + (rest / order % 2 ? 0.5 : -0.5)) / 2;
            point.weight *= weights[rest % order];
            at[axis] = centre + point.at[axis];
        }
        const int holder = saved_element_at(&work->saved, node, at);
        if (holder >= 0 && holds_same_field(work->run, anchor_cell(&work->saved.dg->cut, holder), node)) {
            saved_values(&work->saved, holder, at, local, values, rule.count);
            rule.points[rule.count++] = point;
        }
    }
    values->columns = rule.count;
    return rule;
}

/* The Taylor coefficients of the polynomial that fits best around it. */
static void fill_node(const conversion *work, const int64_t index[AXES], patch *home, node *centre) {
    const zone *dg = work->run->dg;
    const dense_kernels *kernels = &dg->kernels->dense;
    matrix values;
    const quadrature_rule rule = sample_around(work, index, work->run->table.classes[centre->class_id], &values);
    if (rule.count > 0) {
        const basis modes = basis_new(
            kernels, (basis_request){&rule, (1U << dg->mesh->dimensions) - 1, .degree = serving_degree(dg)}, NULL);
        const matrix fitted = project_on_modes(kernels, &modes, &rule, &values),
                     taylor = modes_taylor(kernels, &modes, (double[AXES]){0}, dg->node_order),
                     record = matrix_product(kernels, &fitted, &taylor);
        patch_reserve(home, home->used + (int64_t)record.rows * record.columns);
        centre->offset = (uint32_t)home->used;
        centre->order = (int8_t)dg->node_order;
        for (int slot = 0; slot < record.rows; slot++, home->used += record.columns) {
            COPY(home->data + home->used, matrix_row(&record, slot), record.columns);
        }
        double *const spent[] = {modes.to_legendre.entries, fitted.entries, taylor.entries, record.entries};
        for (int i = 0; i < COUNT_OF(spent); i++) {
            free(spent[i]);
        }
    }
    free(values.entries);
    free(rule.points);
}

static bool is_read(const zone *dg, int set, const int64_t node[AXES]) {
    bool read = false;
    for (int corner = 0; corner < (set == DUAL ? 1 << dg->mesh->dimensions : 1); corner++) {
        read |= node_is_live(&dg->cut.cells,
                             (int64_t[]){node[0] + (corner & 1), node[1] + (corner >> 1 & 1), node[2] + (corner >> 2)});
    }
    return read;
}

/* Where the zone was wider, some nodes that Hermite cells now read had no record. */
static void fill_uncovered_nodes(const conversion *work, int tile_index) {
    mesh *mesh = &work->run->part.mesh;
    const int set = clock_set(&work->run->clock);
    const block nodes = mesh_block(mesh, tile_index, set);
    patch *home = &mesh->tiles[tile_index].patches[set];
    for (int i = 0; i < nodes.volume; i++) {
        const int64_t index[AXES] = {nodes.first[0] + i % nodes.count[0],
                                     nodes.first[1] + i / nodes.count[0] % nodes.count[1],
                                     nodes.first[2] + i / nodes.count[0] / nodes.count[1]};
        if (home->nodes[i].order == QUIET && is_read(work->run->dg, set, index) &&
            !is_read(work->saved.dg, set, index)) {
            fill_node(work, index, home, &home->nodes[i]);
        }
    }
}

/* The elements' steps start anew, as they have no past rates. */
static void convert_common_state(conversion *work, stream *bytes) {
    solver *run = work->run;
    solver_transfer_bulk_state(run, bytes);
    if (run->dg == NULL || bytes->broken) {
        return;
    }
    const zone_setting setting = zone_setting_of(run);
    work->saved = saved_zone_read(&setting, bytes);
    damping_transfer(&run->coupling.artificial_damping, bytes);
    if (!bytes->broken) {
        run->dg->scale = scale_for_zone(&run->scales);
        project_elements(work);
    }
}

static void convert_block(void *context, int tile_index, stream *bytes) {
    conversion *work = context;
    if (tile_index == COMMON_STATE) {
        convert_common_state(work, bytes);
    } else if (work->run->part.mesh.tiles[tile_index].owner != comm_rank()) {
        bytes->at = bytes->bytes->length;
    } else {
        solver_transfer_tile(work->run, tile_index, bytes);
        if (work->run->dg != NULL && !bytes->broken) {
            fill_uncovered_nodes(work, tile_index);
        }
    }
}

int load_format2(session *run, checkpoint *found) {
    conversion work = {.run = run->s};
    if (strstr(text_string(&found->head.identity), "\n" FORMAT1_LINE) == NULL) {
        text_add(&found->head.identity, FORMAT2_LINE);
    }
    int status = checkpoint_compare(found, &run->scene->identity);
    status = status != STATUS_DONE ? status : checkpoint_convert(found, &run->out, run->s, convert_block, &work);
    saved_zone_free(&work.saved);
    return status;
}
