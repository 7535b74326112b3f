#include "results/output/pictures/panels.h"

#include <math.h>

pooling pooling_new(const int64_t count[2], const double origin[2], const double spacing[2], int64_t most) {
    pooling p;
    for (int i = 0; i < 2; i++) {
        p.pooled[i] = (count[i] + most - 1) / most;
        p.image.size[i] = (count[i] + p.pooled[i] - 1) / p.pooled[i];
        p.image.spacing[i] = (spacing[i] > 0 ? spacing[i] : 1) * (double)p.pooled[i];
        p.image.origin[i] = origin[i] + spacing[i] * (double)(p.pooled[i] - 1) / 2;
    }
    p.image.values = NEW(float, p.image.size[0] * p.image.size[1]);
    return p;
}

void pooling_add(pooling *p, int64_t column, int64_t line, double value) {
    float *pixel = &p->image.values[line / p->pooled[1] * p->image.size[0] + column / p->pooled[0]];
    *pixel = fabs(value) > fabsf(*pixel) ? (float)value : *pixel;
}

void raster_range(const raster *r, double range[2]) {
    for (int64_t i = 0; i < r->size[0] * r->size[1]; i++) {
        range[0] = fmin(range[0], r->values[i]);
        range[1] = fmax(range[1], r->values[i]);
    }
}

raster read_plane(script *s, const fields_file *f, int field_index, int snapshot, const int axes[2],
                  const int64_t through[AXES]) {
    int64_t plane[AXES] = {1, 1, 1}, count[2];
    double origin[2], spacing[2];
    for (int i = 0; i < 2; i++) {
        const double *x = f->coordinates[axes[i]];
        count[i] = plane[axes[i]] = f->samples[axes[i]];
        origin[i] = x[0] * s->units.length.factor;
        spacing[i] = count[i] > 1 ? (x[1] - x[0]) * s->units.length.factor : 0;
    }
    pooling p = pooling_new(count, origin, spacing, MAP_PIXELS);
    double *values = NEW(double, MIN(WINDOW_SAMPLES, count[0] * count[1]));
    const int normal = AXES - axes[0] - axes[1];
    for (window w = {0}; next_window(plane, WINDOW_SAMPLES, &w);) {
        window placed = w;
        placed.first[normal] = through[normal];
        for (int64_t i = fields_read(f, field_index, snapshot, &placed, values) ? window_volume(&w) - 1 : -1; i >= 0;
             i--) {
            pooling_add(&p, w.first[axes[0]] + i % w.count[axes[0]], w.first[axes[1]] + i / w.count[axes[0]],
                        values[i]);
        }
    }
    free(values);
    return p.image;
}

/* A long curve is thinned to the lowest and highest sample of each stretch. */
const char *curve_clause(script *s, const fields_file *f, int field_index, int snapshot, const char *legend) {
    const int64_t count = f->samples[0], stretch = count > CURVE_POINTS ? 2 * count / CURVE_POINTS : 1;
    double *values = NEW(double, count);
    fields_read(f, field_index, snapshot, &(window){{0}, {count, 1, 1}}, values);
    text data = {0};
    for (int64_t first = 0; first < count; first += stretch) {
        int64_t low = first, high = first;
        for (int64_t i = first; i < MIN(first + stretch, count); i++) {
            low = values[i] < values[low] ? i : low;
            high = values[i] > values[high] ? i : high;
        }
        for (int k = 0; k <= (low != high); k++) {
            const int64_t i = k ? MAX(low, high) : MIN(low, high);
            text_add(&data, "%.8g,%.6g\n", f->coordinates[0][i] * s->units.length.factor, values[i]);
        }
    }
    const char *clause =
        folder_name(s->out, "%s using 1:2 with lines title %s", script_extract(s, "csv", &data), quoted(s, legend));
    free(data.data);
    free(values);
    return clause;
}

static const char *raster_clause(script *s, const raster *r, bool in_space) {
    text data = {0};
    text_add_bytes(&data, r->values, r->size[0] * r->size[1] * (int64_t)sizeof(float));
    const char *name = script_extract(s, "f32", &data);
    free(data.data);
    return folder_name(s->out, "%s binary array=(%lld,%lld) format='%%float32' origin=(%.9g,%.9g%s) dx=%.9g dy=%.9g",
                       name, (long long)r->size[0], (long long)r->size[1], r->origin[0], r->origin[1],
                       in_space ? ",0" : "", r->spacing[0], r->spacing[1]);
}

/* Viridis, which is even to the eye. Whole numbers each get a band of one colour. */
static void add_rising_palette(script *s, double top, bool whole_numbers) {
    static const char *const viridis[] = {"440154", "472d7b", "3b528b", "2c728e", "21918c",
                                          "28ae80", "5ec962", "addc30", "fde725"};
    const int last = COUNT_OF(viridis) - 1, steps = whole_numbers ? (int)fmin(fmax(top, 1), last) : last;
    script_add(s, "set palette defined (");
    for (int i = 0; i <= steps; i++) {
        const char *colour = viridis[(i * last + steps / 2) / steps];
        script_add(s, "%s%d '#%s'", i ? ", " : "", i, colour);
        if (whole_numbers) {
            script_add(s, ", %d '#%s'", i + 1, colour);
        }
    }
    script_add(s, ")\nset cbrange [%.6g:%.6g]\nset cbtics %s\n", whole_numbers ? -0.5 : 0,
               whole_numbers ? steps + 0.5 : top, whole_numbers ? "1" : "autofreq");
}

/* Signed values get Moreland's cool-warm colours. */
static void add_palette(script *s, const map_style *style) {
    const double size = fmax(fmax(-style->range[0], style->range[1]), 1e-30);
    if (style->range[0] >= -0.02 * size) {
        add_rising_palette(s, size, style->whole_numbers);
        for (int below = 0; style->top_is_zero && below <= size + 1e-6; below += 10) {
            script_add(s, "set cbtics %s('%d' %.6g)\n", below ? "add " : "", -below, fmax(size - below, 0));
        }
        return;
    }
    script_add(s, "set palette defined (0 '#3b4cc0', 1 '#8db0fe', 2 '#dddddd', 3 '#f49a7b', 4 '#b40426')\n");
    script_add(s, "set cbrange [%.6g:%.6g]\nset cbtics autofreq\n", -size, size);
}

void add_map(script *s, const raster *r, const map_style *style) {
    const double aspect = r->spacing[1] * (double)r->size[1] / (r->spacing[0] * (double)r->size[0]);
    add_palette(s, style);
    for (int i = 0; i < 2; i++) {
        script_add(s, "set %crange [%.9g:%.9g]\n", 'x' + i, r->origin[i] - r->spacing[i] / 2,
                   r->origin[i] + r->spacing[i] * ((double)r->size[i] - 0.5));
    }
    script_add(s, "set title %s\nset xlabel %s\nset ylabel %s\nset cblabel %s offset 1\nset size %s\n", style->title,
               style->across, style->up, style->colours,
               style->to_scale && aspect > 0.2 && aspect < 5 ? "ratio -1" : "noratio");
    script_add(s, "set datafile separator whitespace\nplot %s with image notitle", raster_clause(s, r, false));
    if (style->outline != NULL) {
        script_add(s, ", %s using 1:2 with lines linecolor '%s' notitle", style->outline,
                   style->range[0] < -0.02 * style->range[1] ? "black" : "white");
    }
    script_add(s, "\nset datafile separator ','\nset autoscale\nset size noratio\nunset title\n");
}

raster in_picture_units(const script *s, raster map) {
    for (int i = 0; i < 2; i++) {
        map.origin[i] *= solver_length_factor(s);
        map.spacing[i] *= solver_length_factor(s);
    }
    return map;
}

const char *add_outline(script *s, const raster *r) {
    double range[2] = {INFINITY, -INFINITY};
    raster_range(r, range);
    if (range[1] - range[0] < 0.5 || r->size[0] < 2 || r->size[1] < 2) {
        return NULL;
    }
    const raster placed = in_picture_units(s, *r);
    const char *clause = raster_clause(s, &placed, true), *name = folder_name(s->out, "$outline%d", s->extracts);
    script_add(s,
               "set contour\nset cntrparam levels incremental 0.5, 1, %g\nunset surface\nset table %s\n"
               "splot %s with lines\nunset table\nunset contour\nset surface\n",
               range[1], name, clause);
    return name;
}
