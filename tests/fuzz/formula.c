/* The formula reader, and the Taylor arithmetic of whatever it accepts. */
#include "foundation/expression/formula.h"
#include "foundation/expression/series.h"
#include "fuzz/fuzz.h"

static void expand(graph *g, term root) {
    enum { ORDERS = 3 };
    layout_store store = {.kernels = kernels_for("baseline")};
    tape t = tape_new(layout_for(&store, (truncation){{4, 2, 1}, ORDERS, 4, NO_CAP, NO_CAP}));
    series s = series_begin(g, &t, (double[]){0.1, 0.2, 0.3});
    series_plan(&s, &root, 1);
    for (s.level = 0; s.level < ORDERS; s.level++) {
        series_settle(&s, s.level);
        series_value(&s, root, s.level);
    }
    double *arena = allocate_aligned(tape_stride(&t), sizeof(double));
    tape_play(&t, &(frame){arena, 1, tape_stride(&t), 0.5, 0.1, NULL});
    free(arena);
    series_end(&s);
    tape_free(&t);
    layout_store_free(&store);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    text source = {0};
    text_add_bytes(&source, data, (int64_t)size);
    scope names = {.g = graph_new(), .vectors = size % 2, .units = size % 4 >= 2};
    quantity position = {.vector = true};
    for (int axis = 0; axis <= TIME_AXIS; axis++) {
        position.component[axis % AXES] = graph_leaf(names.g, OP_COORDINATE, axis);
        scope_bind(&names, (char[]){"xyzt"[axis], '\0'},
                   scalar_quantity(position.component[axis % AXES], DIMENSIONLESS));
    }
    scope_bind(&names, "E", position);
    const formula read = formula_read(&names, source.data);
    if (read.error == NULL) {
        expand(names.g, read.value.component[0]);
    }
    free(read.error);
    scope_free(&names);
    graph_free(names.g);
    free(source.data);
    return 0;
}
