/* How plane waves enter the box. Its nodes hold the total field, and those of the absorbers only what the sample
 * scatters; so a cell on the TF/SF boundary adds the incident wave to its corners of the other kind, or takes it off.
 * That needs no margin, and leaks only the method's own error. If the wave has no absorbing flank, only the absorber
 * that it comes from holds the scattered field. */
#ifndef HERMAX_NUMERICS_HERMITE_TFSF_H
#define HERMAX_NUMERICS_HERMITE_TFSF_H

#include "numerics/equations/classes.h"
#include "numerics/equations/incident.h"
#include "numerics/mesh/thread_pool.h"
#include "numerics/mesh/tile_view.h"

/* Places are counted in half cells from the mesh's lower end: twice a node's index, plus its set. */
typedef struct {
    const source *source;
    int64_t low[AXES], high[AXES]; /* where the field is total */
    int64_t first;                 /* the place of the first station, along the wave's axis */
    incident_table table;
    double **now; /* by station: its values at the present time */
    bool *lit;    /* by station: they are not nil */
} tfsf_wave;

typedef struct {
    tfsf_wave *waves;
    int count;
    bool on; /* Some wave is on the TF/SF boundary at the present time. */
} tfsf;

tfsf tfsf_new(const problem *problem, const equations *system, const mesh *mesh, report *messages);
void tfsf_free(tfsf *all);

/* Sets the present time, which the nodes of this set hold. Not for concurrent use. */
void tfsf_move_to(tfsf *all, int set, double time, thread_pool *pool);

bool tfsf_is_total(const tfsf_wave *wave, const int64_t place[AXES]);
/* Whether a tile has cells on the TF/SF boundary while a wave is on it. Those must be stepped even if they are quiet.
 */
bool tfsf_drives(const tfsf *all, const mesh *mesh, int tile_index, int set);
void tfsf_wake(const tfsf *all, const class_table *table, tile_view *view, int order);

/* Whether any cell of the view may have to change a corner now. */
bool tfsf_reaches(const tfsf *all, const tile_view *view, bool total);
/* A bit for each corner that the cell has to change. With `total`, it wants the total field wherever it lies. */
unsigned tfsf_corners(const tfsf *all, const tile_view *view, int cell, bool total);
/* Changes one of them, in a record of this class and order that is not yet mirrored. */
void tfsf_change_corner(const tfsf *all, const tile_view *view, int cell, int corner_index, bool total,
                        const cell_class *local, int order, double *record);

#endif
