/* Where and how a transmission monitor measures: its two planes, the diffraction orders on them, and the loss. */
#ifndef HERMAX_INPUT_MONITORS_EFFICIENCY_PLAN_H
#define HERMAX_INPUT_MONITORS_EFFICIENCY_PLAN_H

#include "input/reading/reader.h"
#include "physics/problem/grazing.h"

enum { REFLECTED, TRANSMITTED, SIDES, MOST_POWER_SENSORS = SIDES + 1 };

/* Im epsilon / |epsilon| in the medium that the wave comes from, beyond which R + T + A is visibly not 1. */
static const double NOTABLE_LOSS = 1e-5;

typedef struct {
    int side;
    int along[AXES]; /* 0 along the wave */
} diffraction_order;

typedef enum {
    NO_LOSS,         /* A is 0 */
    LOSS_IN_VOLUME,  /* A is the work done on the media */
    LOSS_BY_BALANCE, /* A is what R and T leave */
} loss_method;

typedef struct efficiency_plan {
    bool linear;
    bool unmixed;       /* The sample is 1-D, of uniform laws that keep the components of E apart. */
    layer media[SIDES]; /* on the planes; MIXED_MEDIA if there is no one medium */
    int planes[SIDES];  /* the index of each one's sensor, or -1 behind a wall */
    bool absorbs[SIDES];
    double gap; /* from the plane in front to the sample, if the medium between absorbs; else 0 */
    loss_method loss;
    int volume_sensor;         /* the last */
    bool costly_volume;        /* It has more points than usual, for the sake of a faint loss. */
    diffraction_order *orders; /* those that travel at some frequency, and those of number 0 */
    int order_count;
} efficiency_plan;

/* Places the monitor's sensors, for its frequencies and the problem's first source. */
efficiency_plan plan_efficiencies(reader *r, monitor *result);

/* The square of an order's wavenumber along the wave's axis, which is positive if it travels. `across` is the incident
 * wave's wavenumber across. */
double order_wavenumber2(const problem *p, const source *wave, const response *medium, double omega, double across,
                         const diffraction_order *order);

static inline bool is_specular(const diffraction_order *order) {
    return order->along[0] == 0 && order->along[1] == 0 && order->along[2] == 0;
}

#endif
