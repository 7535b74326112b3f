#include "foundation/expression/scope.h"

#include <stdio.h>

#include "foundation/base/memory.h"

void scope_bind(scope *names, const char *name, quantity value) {
    binding *added = APPEND(names->bindings, names->count);
    snprintf(added->name, sizeof added->name, "%s", name);
    added->value = value;
}

const quantity *scope_find(const scope *names, const char *name) {
    for (int i = names->count - 1; i >= 0; i--) {
        if (same(names->bindings[i].name, name)) {
            return &names->bindings[i].value;
        }
    }
    return NULL;
}

void scope_free(scope *names) {
    free(names->bindings);
    names->bindings = NULL;
    names->count = 0;
}
