/* Whether a run fits in memory, known before its fields are stored. */
#ifndef HERMAX_NUMERICS_SOLVER_MEMORY_ESTIMATE_H
#define HERMAX_NUMERICS_SOLVER_MEMORY_ESTIMATE_H

#include "numerics/equations/equations.h"
#include "numerics/mesh/mesh.h"

/* The bytes that one set's records need for certain, known without looking at a single node. */
double certain_record_bytes(const problem *problem, const equations *system, const mesh *mesh);

/* The bytes that all ranks need together, given those of one set's records and of this rank's part of the zone. If a
 * rank lacks its share, this reports an error and returns 0. All ranks call it together. */
double check_memory(const problem *problem, const equations *system, const mesh *mesh, double record_bytes,
                    double zone_bytes, int threads, report *messages);

#endif
