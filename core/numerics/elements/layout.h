/* Lays the zone out: its cells and elements, their classes and degrees, and the ranks that hold them. That takes little
 * time or memory, and is all that a check of a scenario needs. */
#ifndef HERMAX_NUMERICS_ELEMENTS_LAYOUT_H
#define HERMAX_NUMERICS_ELEMENTS_LAYOUT_H

#include "numerics/elements/zone.h"
#include "numerics/equations/excitation.h"

typedef struct {
    class_table *table;
    const excitation *excitations;
    const mesh *mesh;
    layout_store *layouts;
    int threads;
    double memory; /* that a rank may take */
    report *messages;
} zone_setting;

/* NULL if there is no sharp edge, or after an error. */
zone *zone_lay_out(const zone_setting *setting);

/* Its steps, for a layout with other choices. An empty zone: */
zone *zone_new(const zone_setting *setting);
/* Its cut mesh, for a reach by medium and as for cut_mesh_build. False if it has no elements, or after an error. */
bool zone_cut(zone *dg, const zone_setting *setting, const double *reach, const detail_set *details, int survey_degree);
/* Its elements, but for their degrees. */
void zone_classify(zone *dg, const zone_setting *setting);

#endif
