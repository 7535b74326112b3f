/* The ways to write one law: by its model, by a material's name, by a file of data, or by an index alone. */
#ifndef HERMAX_INPUT_SCENARIO_MATERIAL_FORMS_H
#define HERMAX_INPUT_SCENARIO_MATERIAL_FORMS_H

#include "input/reading/reader.h"

typedef struct {
    const plugin *source; /* NULL after a fault */
    item *parameters;     /* a mapping in the terms of its table, with what a name or a file supplies */
    item *along[AXES];    /* of a crystal: the laws on its axes, or NULL */
    item *fit;            /* its key `fit`, or NULL */
} spelled_law;

/* On a crystal's axis a material's name stands for its index alone, and the crystal's `fit` is the default. */
typedef struct {
    bool on_axis;
    item *fit;
} law_context;

spelled_law spell_out_law(reader *r, item *value, law_context context);

#endif
