#include "numerics/solver/memory_estimate.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "foundation/base/machine.h"
#include "numerics/observing/sensors.h"

/* The threads' arenas: about as many slabs as the variables and their products have orders. */
static double scratch_memory(const problem *problem, const equations *system, int threads) {
    const int order = problem->method.high;
    return threads * 8.0 * MOST_LANES * whole_power_of(2 * order + 2, problem->dimensions) *
           (4.0 * system->count + 12 * (order + 1));
}

double check_memory(const problem *problem, const equations *system, const mesh *mesh, double record_bytes,
                    double zone_bytes, int threads, report *messages) {
    const double headers = 2 * mesh_nodes(mesh, PRIMAL) * sizeof(node);
    const double directory = (double)mesh->tile_count * (sizeof(tile) + 32 * sizeof(double));
    const double own = (2 * record_bytes + headers + sensors_memory(problem)) / comm_size() + directory + zone_bytes +
                       scratch_memory(problem, system, threads);
    const double limit = memory_share(comm_local_size());
    if (comm_agree(own > limit || mesh->tile_count == INT32_MAX)) {
        report_error(
            messages, LACK_OF_MEMORY, problem->domain_place,
            "this mesh needs at least %s of memory%s, and %s is available; use fewer cells or a lower m, or more "
            "machines with hermax-mpi",
            bytes_label(own).text, comm_size() > 1 ? " per process" : "", bytes_label(limit).text);
        return 0;
    }
    double all = own;
    comm_sum(&all, 1);
    return all;
}

double certain_record_bytes(const problem *problem, const equations *system, const mesh *mesh) {
    int everywhere = 0;
    for (const variable *v = system->variables; v < system->variables + system->count; v++) {
        everywhere += v->active && v->present == ONE;
    }
    const bool all_stored = method_error(&problem->method) == 0;
    const double per_node = everywhere * pow(problem->method.high + 1, problem->dimensions) * sizeof(double);
    return all_stored ? per_node * mesh_nodes(mesh, PRIMAL) : 0;
}
