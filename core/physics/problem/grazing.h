/* The diffraction orders at an open end of a box whose other sides are all periodic or walls. At a Rayleigh anomaly,
 * or a guide's cut-off, one of them grazes that end: it neither leaves nor dies away. */
#ifndef HERMAX_PHYSICS_PROBLEM_GRAZING_H
#define HERMAX_PHYSICS_PROBLEM_GRAZING_H

#include "physics/medium/response.h"
#include "physics/problem/problem.h"

/* With its mirror images, if it lies between walls. Infinite where the sample does not repeat. */
double diffraction_period(const problem *p, int axis);

/* The only axis that has an open end, if something in the box can send light into other orders than the sources' own,
 * or a Bloch series may make that one graze, and a monitor has frequencies; else -1. */
int axis_of_orders(const problem *p);

/* How far the medium at that end reaches into the box with no edge or source in it. */
double clear_length(const problem *p, int side);

/* An order goes outwards as exp(i k cosine x), with k the wavenumber of the medium, in size. */
typedef struct {
    double omega, k;
    double complex cosine;
} outgoing_order;

/* The order that travels and the one that dies away which are the nearest to grazing. Either may be missing, and then
 * has a cosine of 1 or i. */
void flattest_orders(const problem *p, const response *medium, double omega, outgoing_order found[2]);

/* The frequencies at which an order grazes either end, as far as they are the nearest to any of the monitors'. In a
 * medium that absorbs they lie below the real axis. The caller frees them. */
double complex *find_cut_offs(const problem *p, int *count);
/* The monitor's frequency that is the nearest to one of the problem's cut-offs, and how far it is from that. */
double nearest_to_cut_off(const problem *p, const monitor *reader, double *distance);

#endif
