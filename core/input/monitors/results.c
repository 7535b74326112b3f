#include "input/monitors/results.h"

void extras_add_table(monitor_extras *extras, side_table table) {
    pool_adopt(&extras->memory, table.table.facts);
    pool_adopt(&extras->memory, table.table.values);
    *APPEND(extras->tables, extras->table_count) = table;
}

int extras_add_axis(monitor_extras *extras, const char *name, dimension unit, int64_t count) {
    const int index = extras->array_count;
    *APPEND(extras->arrays, extras->array_count) =
        (result_array){name, unit, 1, {index}, count, false, POOL_NEW(&extras->memory, double, count)};
    return index;
}

double *extras_add_array(monitor_extras *extras, result_array shape) {
    shape.count = 1;
    for (int i = 0; i < shape.rank; i++) {
        shape.count *= extras->arrays[shape.along[i]].count;
    }
    shape.values = POOL_NEW(&extras->memory, double, shape.count *(1 + shape.paired));
    *APPEND(extras->arrays, extras->array_count) = shape;
    return shape.values;
}

panel *extras_add_panel(monitor_extras *extras, panel made) {
    made.image = made.size[0] > 0 ? POOL_NEW(&extras->memory, double, made.size[0] * made.size[1]) : NULL;
    panel *added = APPEND(extras->panels, extras->panel_count);
    *added = made;
    return added;
}

curve extras_add_curve(monitor_extras *extras, const char *legend, curve_style style, int64_t count) {
    panel *last = &extras->panels[extras->panel_count - 1];
    double *points = POOL_NEW(&extras->memory, double, 2 * count);
    const curve made = {legend, style, points, points + count, count, NULL, NULL};
    *APPEND(last->curves, last->curve_count) = made;
    return made;
}

const char *extras_text(monitor_extras *extras, const char *format, ...) {
    text made = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&made, format, arguments);
    va_end(arguments);
    return pool_adopt(&extras->memory, made.data);
}

void extras_free(monitor_extras *extras) {
    for (int i = 0; i < extras->panel_count; i++) {
        free(extras->panels[i].curves);
    }
    free(extras->panels);
    free(extras->arrays);
    free(extras->tables);
    pool_free(&extras->memory);
}
