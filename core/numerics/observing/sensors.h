/* What the monitors read of the field at the start of every half step, as part of each tile's work: their values at a
 * point, and their sensors' Fourier sums (numerics/observing/fourier_sums.h). The sums stay with the tiles, and move
 * with them.
 */
#ifndef HERMAX_NUMERICS_OBSERVING_SENSORS_H
#define HERMAX_NUMERICS_OBSERVING_SENSORS_H

#include "foundation/signal/continuation.h"
#include "numerics/observing/ring_down.h"
#include "numerics/observing/sampling.h"

typedef struct sensor_array sensor_array;

/* The mesh need only be planned. */
sensor_array *sensors_new(const problem *problem, sampler *sampler);
void sensors_free(sensor_array *all);
/* The bytes that the sums will take, on all ranks. */
double sensors_memory(const problem *problem);

/* For a tile that becomes this rank's, leaves it, or is saved or restored. */
void sensors_adopt_tile(sensor_array *all, int tile_index);
void sensors_release_tile(sensor_array *all, int tile_index);
void sensors_transfer_tile(sensor_array *all, int tile_index, stream *bytes);
/* The tile's sums of one point of a sensor's grid, as [quantity][real, imaginary][frequency]; NULL if it has none. */
double *sensors_sums_at(sensor_array *all, int tile_index, int monitor_index, int sensor_index, int64_t point);
/* Moves its sums to memory that the calling thread is the first to touch. */
void sensors_rehome_tile(sensor_array *all, int tile_index);

/* Before each half step's reading: settles whether the sensors take part in it; see numerics/observing/pace.h. */
void sensors_keep_pace(sensor_array *all, int64_t half_step, int64_t remaining, double tau);
void sensors_transfer_pace(sensor_array *all, stream *bytes);

/* A reading: begin, visit each tile that is not quiet once the worker's view holds it, and end. The weight is that of
 * this time in the integrals; a repeated half step corrects it with sensors_reweigh. */
void sensors_begin(sensor_array *all, instant when, double weight);
void sensors_reweigh(sensor_array *all, double extra_weight);
void sensors_visit(worker *worker, int tile_index, void *sensors);
void sensors_end(sensor_array *all);
/* A whole reading, outside any half step. */
void sensors_read(sensor_array *all, instant when, double weight);

const sampler *sensors_sampler(const sensor_array *all);
/* The latest values at a monitor's point, one per field. */
const double *sensors_values(const sensor_array *all, int monitor_index);
/* The largest size of anything that a monitor read in the latest reading. */
double sensors_strength(const sensor_array *all, int monitor_index);

const ring_down *sensors_ring_down(const sensor_array *all, int monitor_index);
void sensors_transfer_ring_downs(sensor_array *all, stream *bytes);

/* The transforms of one sensor, a frequency at a time. All ranks call these together. */
typedef struct transforms transforms;

/* `beyond` is NULL, or continues the monitor's ring-down. */
transforms *transforms_open(const sensor_array *all, int monitor_index, int sensor_index, const continuation *beyond);
/* [point][quantity][real, imaginary] of the integral of each quantity times exp(i omega t), until the next call. */
const double *transforms_at(transforms *sums, int frequency);
void transforms_close(transforms *sums);

#endif
