/* A law while its plugin defines it: the names that its formulas may use, and the faults found in them. */
#ifndef HERMAX_PHYSICS_MEDIUM_BUILDER_H
#define HERMAX_PHYSICS_MEDIUM_BUILDER_H

#include "physics/medium/setting.h"

typedef struct {
    hx_law handle; /* first, so that the plugin's pointer leads back here */
    law result;
    scope names;
    const law_setting *setting;
    const law_request *request;
    const char *list; /* the entry whose parameters are named now */
    int entry;
    report messages;
    char *misfit;      /* the first fault of dimensions */
    bool electronvolt; /* The law has that unit. */
} builder;

/* Report a fault of the plugin, and input that the law cannot take. */
void builder_mistake(builder *b, const char *format, ...) PRINTF_LIKE(2);
void builder_refuse(builder *b, const char *format, ...) PRINTF_LIKE(2);

/* A formula of the plugin. `what` names it in messages. */
quantity builder_evaluate(builder *b, const char *source);
quantity builder_evaluate_as(builder *b, const char *source, bool vector, const char *what);
void builder_check_dimension(builder *b, const quantity *value, dimension unit, const char *what, const char *source);

/* Names the coordinates, the field and the constants; the medium's parameters, or the current entry's; and a scalar or
 * a vector of leaves. */
void builder_bind_surroundings(builder *b);
void builder_bind_parameters(builder *b);
void builder_bind_leaves(builder *b, const char *name, operation leaf, int first, int count, dimension unit);

/* The current entry's argument if its list has such a parameter, else the medium's; or NULL. */
const argument *builder_argument(const builder *b, const char *name);
place builder_place_of(const builder *b, const char *name);

#endif
