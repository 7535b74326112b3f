/* Finding each node's class of cell. */
#ifndef HERMAX_NUMERICS_EQUATIONS_CLASSIFY_H
#define HERMAX_NUMERICS_EQUATIONS_CLASSIFY_H

#include "numerics/equations/classes.h"
#include "numerics/equations/evaluation.h"

/* Gives quiet nodes, with their classes, to each listed tile that has none yet. */
void classify_tiles(const evaluator *on, class_table *table, const tile_list *tiles);

#endif
