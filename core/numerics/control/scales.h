/* The natural scale of each variable, by which its errors are measured. It follows the peaks of the run so far. */
#ifndef HERMAX_NUMERICS_CONTROL_SCALES_H
#define HERMAX_NUMERICS_CONTROL_SCALES_H

#include "numerics/control/scheme.h"

typedef struct {
    int count;
    double *peaks;     /* the largest value so far, by variable */
    double *in_media;  /* the same of each of E and H, by nonlinear medium; they follow `peaks` in one array */
    int peak_count;    /* of that array */
    double *weights;   /* 1 / its scale; 0 for the variables of the absorbers */
    double field_peak; /* of E, or of H times the impedance */
    bool *is_wave;     /* by variable: it is a field, or a state that goes as the field */
} field_scales;

field_scales scales_new(const equations *system, int medium_count);
void scales_free(field_scales *scales);
/* Renews the weights and the field's peak from the peaks. */
void scales_update(field_scales *scales, const problem *problem, const equations *system, const scheme *scheme);

#endif
