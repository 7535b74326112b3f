/* How plane waves enter the box. Its nodes hold the total field, and those of the absorbing layers only what the sample
 * scatters; so a cell on the rim adds the incident wave to its corners of the other kind, or takes it off. That needs
 * no margin, and leaks only the method's own error. If the wave has no absorbing flank, only the layer that it comes
 * from holds the scattered field. */
#ifndef HERMAX_STEPPING_INFLOW_H
#define HERMAX_STEPPING_INFLOW_H

#include "equations/classes.h"
#include "equations/incident.h"
#include "mesh/thread_pool.h"
#include "mesh/tile_view.h"

/* Places are counted in half cells from the mesh's lower end: twice a node's index, plus its set. */
typedef struct {
    const source *source;
    int64_t low[AXES], high[AXES]; /* where the field is total */
    int64_t first;                 /* the place of the first station, along the wave's axis */
    incident_table table;
    double **now; /* by station: its values at the present time */
    bool *lit;    /* by station: they are not nil */
} inflow_wave;

typedef struct {
    inflow_wave *waves;
    int count;
    bool on; /* Some wave is on the rim at the present time. */
} inflow;

inflow inflow_new(const problem *problem, const equations *system, const mesh *mesh, report *messages);
void inflow_free(inflow *all);

/* Sets the present time, which the nodes of this set hold. Not for concurrent use. */
void inflow_move_to(inflow *all, int set, double time, thread_pool *pool);

bool inflow_is_total(const inflow_wave *wave, const int64_t place[AXES]);
/* Whether a tile has cells on the rim while a wave is on it. Those must be stepped even if they are quiet. */
bool inflow_drives(const inflow *all, const mesh *mesh, int tile_index, int set);
void inflow_wake(const inflow *all, const class_table *table, tile_view *view, int order);

/* Whether any cell of the view may have to change a corner now. */
bool inflow_reaches(const inflow *all, const tile_view *view, bool total);
/* A bit for each corner that the cell has to change. With `total`, it wants the total field wherever it lies. */
unsigned inflow_corners(const inflow *all, const tile_view *view, int cell, bool total);
/* Changes one of them, in a record of this class and order that is not yet mirrored. */
void inflow_change_corner(const inflow *all, const tile_view *view, int cell, int corner_index, bool total,
                          const cell_class *local, int order, double *record);

#endif
