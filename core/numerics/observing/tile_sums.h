/* A tile's points of the monitors, which are found once, and their Fourier sums. */
#ifndef HERMAX_NUMERICS_OBSERVING_TILE_SUMS_H
#define HERMAX_NUMERICS_OBSERVING_TILE_SUMS_H

#include "numerics/observing/fourier_sums.h"
#include "numerics/observing/sampling.h"

/* A monitor's point, or one of its sensors. */
typedef struct {
    const monitor *monitor;
    sample_grid grid;
    observation *wanted;
    int quantity_count;
    double *values;     /* of a point; NULL for a sensor */
    summing_plan *plan; /* of a sensor */
    int64_t first_kept; /* of a sensor: its first channel in the monitor's ring-down */
} channel;

/* What a tile holds of a channel. A point near its side may lie in it for only one of the two sets of nodes; the
 * neighbour has sums for the other, and they are added at the end. */
typedef struct {
    const channel *source;
    tile_points points[2];
    int64_t *places, place_count; /* of the points of both sets on the channel's grid, ascending */
    int64_t *rows[2];             /* by point: where it is among the places */
    int64_t offset;               /* among the tile's sums, of those of its values, which are [place][quantity] */
} share;

typedef struct {
    share *shares;
    int share_count;
    double *sums;
    int64_t count;
} tile_sums;

tile_sums tile_sums_new(const mesh *mesh, int tile_index, const channel *channels, int count);
void tile_sums_free(tile_sums *own);
/* Adds a reading, as [quantity][point], at the time and with the weight that the channel's plan has. */
void tile_sums_add(worker *worker, const tile_sums *own, const share *piece, int set, const double *values);
/* Copies such a reading to its places in a sensor's [point][quantity]. */
void share_place_values(const share *piece, int set, const double *values, double *whole);
/* As for sensors_sums_at. */
double *tile_sums_at(const tile_sums *own, const channel *source, int64_t point);
/* Adds the tile's part to a sensor's [point][quantity][real, imaginary]. */
void tile_sums_collect(const tile_sums *own, const channel *source, int frequency, double *totals);

#endif
