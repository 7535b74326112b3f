#include "numerics/propagators/curl_step.h"

#include "numerics/equations/curl_system.h"

static const uint8_t *row_lengths(layout *l) {
    const int rows = l->cut.extent[1] * l->cut.extent[2];
    uint8_t *lengths = POOL_NEW(&l->memory, uint8_t, (int64_t)(l->cut.levels + 1) * rows);
    memset(lengths, l->cut.extent[0], (size_t)rows);
    for (int level = 1; level <= l->cut.levels; level++) {
        const coefficient_list *list = &l->lists[level][WIDE];
        for (int i = 0; i < list->count; i++) {
            const int z = list->at[i] / l->stride[2], y = list->at[i] % l->stride[2] / l->stride[1];
            lengths[level * rows + z * l->cut.extent[1] + y]++;
        }
    }
    return lengths;
}

/* With these scales, the derivative of a coefficient times `length` is the next coefficient. */
static void plan_powers(curl_plan *plan, layout *l, const double spacing[AXES], double length) {
    plan->levels = l->cut.levels;
    plan->slab = l->slab;
    plan->lengths = row_lengths(l);
    for (int axis = 0; axis < AXES; axis++) {
        plan->extent[axis] = l->cut.extent[axis];
        plan->kept[axis] = MIN(l->cut.kept + 1, l->cut.extent[axis]);
        plan->stride[axis] = l->stride[axis];
        plan->spacing[axis] = spacing[axis];
        plan->scale[axis][0] = plan->unscale[axis][0] = 1;
        for (int n = 1; n < plan->extent[axis]; n++) {
            plan->scale[axis][n] = plan->scale[axis][n - 1] * n * length / spacing[axis];
            plan->unscale[axis][n] = 1 / plan->scale[axis][n];
        }
    }
}

static void plan_room(curl_plan *plan, tape *code) {
    const int *const extent = plan->extent, *const kept = plan->kept;
    plan->entries = tape_vectors(code, plan->variables * (extent[0] + 1) * (extent[1] * extent[2] + 1));
    plan->sums = tape_vectors(code, plan->variables * kept[0] * kept[1] * kept[2]);
    for (int axis = 0, places = extent[0]; axis < AXES; axis++, places *= extent[axis % AXES]) {
        int memories = 0;
        for (int i = 0; i < CURL_FIELDS; i++) {
            memories += curl_has_memory(plan->shape, axis, i);
        }
        plan->drives[axis] = tape_vectors(code, memories * places);
        plan->damping[axis] = tape_vectors(code, memories > 0 ? extent[axis] * (plan->ramps[axis].power + 1) : 0);
    }
}

static void plan_variables(curl_plan *plan, const curl_system *one, const step_slabs *slabs) {
    plan->keeps_orders = slabs->orders != NULL;
    for (int v = 0; v < plan->variables; v++) {
        plan->input[v] = slabs->input[one->slots[v]];
        plan->output[v] = slabs->output[one->slots[v]];
        plan->orders[v] =
            plan->keeps_orders && slabs->orders[one->slots[v]] != 0 ? slabs->orders[one->slots[v]] : NO_SLAB;
    }
    for (int i = 0; i < 2 * plan->free_count; i++) {
        plan->free_input[i / 2][i % 2] = slabs->input[one->free_slots[i / 2][i % 2]];
        plan->free_output[i / 2][i % 2] = slabs->output[one->free_slots[i / 2][i % 2]];
    }
}

bool write_curl_step(tape *code, const equations *system, const cell_class *local, const double spacing[AXES],
                     const step_slabs *slabs, bool single) {
    const kernel_set *kernels = code->layout->kernels;
    curl_system systems[2];
    const int count = find_curl_systems(system, local, layout_shape(code->layout).dimensions, spacing[0], systems);
    const int64_t start = code->size;
    for (const curl_system *one = systems; one < systems + count; one++) {
        curl_plan *plan = POOL_NEW(&code->layout->memory, curl_plan, 1);
        *plan = one->plan;
        plan_variables(plan, one, slabs);
        plan_powers(plan, code->layout, spacing, spacing[0]);
        const int64_t taken = code->size;
        code->size = start; /* The polarisations take turns in the same room. */
        plan_room(plan, code);
        code->size = MAX(code->size, taken);
        tape_add(code, single ? kernels->single_curl : kernels->curl, NO_SLAB)->curl = plan;
        for (int i = 0; i < plan->free_count; i++) {
            instruction *op = tape_add(code, kernels->free_pair, NO_SLAB);
            op->curl = plan;
            op->index = i;
        }
    }
    return count > 0;
}

double curl_step_cost(const instruction *op, const kernel_set *kernels) {
    const curl_plan *plan = op->curl;
    double entries = plan->extent[0] * plan->extent[1] * plan->extent[2];
    for (int i = 0; i < (plan->levels + 1) * plan->extent[1] * plan->extent[2]; i++) {
        entries += plan->lengths[i];
    }
    return entries * plan->variables * (op->run == kernels->curl ? 3 : (op->run == kernels->single_curl ? 2 : 0));
}
