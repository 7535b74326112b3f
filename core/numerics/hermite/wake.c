#include "numerics/hermite/wake.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "physics/problem/monitored.h"

/* 1 or -1 if all the light goes that way along x for good, and nothing reads the states; else 0. */
static int heading_of_light(const problem *problem) {
    int heading = problem->source_count > 0 && !may_reflect(problem) ? problem->sources[0].heading : 0;
    for (const source *wave = problem->sources; wave < problem->sources + problem->source_count; wave++) {
        heading = wave->heading == heading && !wave->lights_box ? heading : 0;
    }
    for (int i = FIRST_STATE; i < problem->field_count; i++) {
        heading = problem->fields[i].wanted ? 0 : heading;
    }
    return heading;
}

static bool holds_waves(const patch *nodes, int count, const class_table *table, const field_scales *scales,
                        double budget) {
    for (const node *one = nodes->nodes; one < nodes->nodes + count && nodes->used > 0; one++) {
        const cell_class *local = table->classes[one->class_id];
        for (int i = 0; i < local->field_count * (one->order + 1); i++) {
            if (fabs(nodes->data[one->offset + (uint32_t)i]) * scales->weights[local->variable[i / (one->order + 1)]] >
                budget) {
                return true;
            }
        }
    }
    return false;
}

void drop_wake(subdomain *part, const class_table *table, const field_scales *scales, double budget, int set) {
    const int heading = heading_of_light(table->problem);
    double rear = -INFINITY; /* how far back the last tile with waves lies */
    for (int i = 0; i < part->own.count && heading != 0; i++) {
        const int index = part->own.tiles[i];
        if (-heading * index > rear && holds_waves(&part->mesh.tiles[index].patches[set],
                                                   mesh_block(&part->mesh, index, set).volume, table, scales, budget)) {
            rear = -heading * index;
        }
    }
    comm_max(&rear, 1);
    for (int i = 0; i < part->own.count && heading != 0; i++) {
        const int index = part->own.tiles[i];
        patch *behind = &part->mesh.tiles[index].patches[set];
        if (-heading * index > rear + 1 && behind->used > 0) {
            patch_empty(behind, mesh_block(&part->mesh, index, set).volume);
            patch_trim(behind);
        }
    }
}
