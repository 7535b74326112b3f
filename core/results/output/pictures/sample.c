#include "results/output/pictures/sample.h"

#include "foundation/expression/interval.h"
#include "input/monitors/kind.h"
#include "input/sources/kind.h"
#include "physics/problem/wave_scales.h"
#include "physics/problem/waveform.h"
#include "results/output/pictures/media_image.h"
#include "results/output/pictures/panels.h"

enum { MOST_LEGENDS = 10, SOURCE_COLOUR = 0xd00000 };

typedef struct {
    script *s;
    const problem *p;
    cut_view view;
    bool has_key;
} drawing;

static double view_size(const drawing *d, int direction) {
    return view_end(d->p, &d->view, direction, 1) - view_end(d->p, &d->view, direction, 0);
}

/* A place along one of the panel's directions, kept within the box and in the picture's units. */
static double shown(const drawing *d, int direction, double place) {
    const double inside =
        fmin(fmax(place, view_end(d->p, &d->view, direction, 0)), view_end(d->p, &d->view, direction, 1));
    return inside * (direction < d->p->dimensions ? solver_length_factor(d->s) : 1);
}

static const char *legend(const drawing *d, int number, const char *words) {
    return d->has_key && number < MOST_LEGENDS ? folder_name(d->s->out, "title %s", quoted(d->s, words)) : "notitle";
}

/* The outline of a box, which may be a line or a point. */
static void add_box(const drawing *d, const interval box[AXES], text *data) {
    for (int corner = 0; corner <= 4; corner++) {
        const interval across = box[d->view.axes[0]],
                       up = d->p->dimensions == 1 ? (interval){0, 1} : box[d->view.axes[1]];
        text_add(data, "%.8g,%.8g\n", shown(d, 0, corner == 1 || corner == 2 ? across.high : across.low),
                 shown(d, 1, corner == 2 || corner == 3 ? up.high : up.low));
    }
    text_add(data, "\n");
}

/* Spends the data. */
static void plot_data(drawing *d, text *data, const char *style, unsigned colour, const char *title) {
    if (data->length > 0) {
        script_add(d->s, ", \\\n    %s using 1:2 with %s linecolor rgb '#%06x' %s", script_extract(d->s, "csv", data),
                   style, colour, title);
    }
    free(data->data);
}

static void plot_point(drawing *d, const double at[AXES], const char *style, unsigned colour, const char *title) {
    text data = {0};
    text_add(&data, "%.8g,%.8g\n", shown(d, 0, at[d->view.axes[0]]),
             shown(d, 1, d->p->dimensions == 1 ? 0.5 : at[d->view.axes[1]]));
    plot_data(d, &data, style, colour, title);
}

static const char *medium_words(const drawing *d, const weak_responses *media, int index) {
    const medium *own = &d->p->media[index];
    double band[2] = {0, 0};
    const double complex n = problem_band(d->p, band) ? largest_index(media, index, (band[0] + band[1]) / 2) : NAN;
    const label value = own->is_conductor       ? make_label(": pec")
                        : isnan(creal(n))       ? (label){{0}}
                        : fabs(cimag(n)) < 5e-3 ? make_label(": n = %.3g", creal(n))
                                                : make_label(": n = %.3g + %.3gi", creal(n), fabs(cimag(n)));
    return folder_name(d->s->out, "%s of line %d%s", index == 0 ? "background" : "material", own->where.line,
                       value.text);
}

static void plot_media(drawing *d) {
    const cut_view *view = &d->view;
    const text image = {(char *)paint_media(d->p, view), (int64_t)3 * view->pixels[0] * view->pixels[1], 0};
    double origin[2], spacing[2];
    for (int k = 0; k < 2; k++) {
        spacing[k] = (shown(d, k, INFINITY) - shown(d, k, -INFINITY)) / view->pixels[k];
        origin[k] = shown(d, k, -INFINITY) + spacing[k] / 2;
    }
    script_add(d->s,
               "plot %s binary array=(%d,%d) format='%%uchar%%uchar%%uchar' origin=(%.9g,%.9g) dx=%.9g dy=%.9g with "
               "rgbimage notitle",
               script_extract(d->s, "rgb", &image), view->pixels[0], view->pixels[1], origin[0], origin[1], spacing[0],
               spacing[1]);
    free(image.data);
    weak_responses media = responses_of_media(d->p);
    for (int i = 0; d->has_key && i < MIN(d->p->medium_count, MOST_LEGENDS); i++) {
        script_add(d->s, ", \\\n    NaN with boxes fillstyle solid border rgb '#808080' fillcolor rgb '#%06x' %s",
                   medium_colour(d->p, i), legend(d, i, medium_words(d, &media, i)));
    }
    responses_free(&media);
}

/* A film or a particle may slip between the pixels, so the box around it is drawn. */
static void plot_thin_regions(drawing *d) {
    const int normal = AXES - d->view.axes[0] - d->view.axes[1];
    text data = {0};
    for (const region *part = d->p->regions; part < d->p->regions + d->p->region_count; part++) {
        interval box[AXES];
        for (int axis = 0; axis < AXES; axis++) {
            box[axis] = (interval){part->low[axis], part->high[axis]};
        }
        bool thin = false;
        for (int k = 0; k < MIN(d->p->dimensions, 2); k++) {
            thin |= box[d->view.axes[k]].high - box[d->view.axes[k]].low <
                    2 * view_size(d, k) / MIN(d->view.pixels[k], MAP_PIXELS);
        }
        if (thin && box[normal].low <= d->view.through[normal] && box[normal].high >= d->view.through[normal]) {
            add_box(d, box, &data);
        }
    }
    plot_data(d, &data, "lines", 0x404040, legend(d, 0, "thinner than this picture shows"));
}

/* An arrow from the middle of the sheet, the way that its wave goes. */
static void plot_arrow(drawing *d, const source *wave, const interval sheet[AXES]) {
    const double slant = wave->lights_box ? wave->incidence : 0;
    const double sideways = hypot(d->p->slowness[0] + d->p->bloch[0],
                                  hypot(d->p->slowness[1] + d->p->bloch[1], d->p->slowness[2] + d->p->bloch[2]));
    const double length =
        d->p->dimensions == 1 ? 0.06 * view_size(d, 0) : 0.15 * fmin(view_size(d, 0), view_size(d, 1));
    double from[2], step[2];
    for (int k = 0; k < 2; k++) {
        const int axis = d->view.axes[k];
        const double aside = sideways > 0 && axis < d->p->dimensions
                                 ? fabs(sin(slant)) * (d->p->slowness[axis] + d->p->bloch[axis]) / sideways
                                 : 0;
        from[k] = (shown(d, k, sheet[axis].low) + shown(d, k, sheet[axis].high)) / 2;
        step[k] = length * solver_length_factor(d->s) * (axis == wave->axis ? wave->heading * cos(slant) : aside);
    }
    script_add(d->s,
               ", \\\n    '+' every ::0::0 using (%.8g):(%.8g):(%.8g):(%.8g) with vectors filled linewidth 2 linecolor "
               "rgb '#%06x' notitle",
               from[0], from[1], step[0], step[1], SOURCE_COLOUR);
}

static void plot_source(drawing *d, int index) {
    const source *wave = &d->p->sources[index];
    const char *title =
        legend(d, index, folder_name(d->s->out, "source of line %d: %s", wave->where.line, wave->kind->name));
    if (wave->heading == 0) {
        plot_point(d, wave->position, "points pointtype 7 pointsize 1.5", SOURCE_COLOUR, title);
        return;
    }
    interval sheet[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        const double reach =
            axis == wave->axis ? 0 : (wave->waist > 0 && axis < d->p->dimensions ? wave->waist : INFINITY);
        const double at = wave->lights_box && axis == wave->axis
                              ? (wave->heading > 0 ? d->p->axes[axis].low : d->p->axes[axis].high)
                              : wave->position[axis];
        sheet[axis] = (interval){at - reach, at + reach};
    }
    text data = {0};
    add_box(d, sheet, &data);
    plot_data(d, &data, "lines linewidth 3", SOURCE_COLOUR, title);
    if (wave->axis == d->view.axes[0] || wave->axis == d->view.axes[1]) {
        plot_arrow(d, wave, sheet);
    }
}

static void plot_monitor(drawing *d, int index) {
    static const unsigned colours[] = {0x0072b2, 0x009e73, 0xcc79a7, 0xe69f00, 0x000000};
    const monitor *reader = &d->p->monitors[index];
    const char *title = legend(d, index, folder_name(d->s->out, "%s: %s", reader->name, reader->kind->name));
    const unsigned colour = colours[index % COUNT_OF(colours)];
    if (reader->field_count > 0) {
        plot_point(d, reader->at, "points pointtype 2 pointsize 2 linewidth 2", colour, title);
        return;
    }
    text data = {0};
    for (const sensor *part = reader->sensors; part < reader->sensors + reader->sensor_count; part++) {
        interval box[AXES];
        for (int axis = 0; axis < AXES; axis++) {
            const int64_t first = part->grid.places[axis] != NULL ? 0 : part->grid.first[axis];
            box[axis] = (interval){grid_place(&part->grid, axis, first),
                                   grid_place(&part->grid, axis, first + part->grid.count[axis] - 1)};
        }
        add_box(d, box, &data);
    }
    plot_data(d, &data, "lines linewidth 2", colour, title);
}

static const char *axis_words(const drawing *d, int axis) {
    static const char *const names[] = {
        [PERIODIC] = "periodic", [PEC] = "pec", [PMC] = "pmc", [ABSORBING] = "absorbing"};
    const boundary *side = d->p->axes[axis].side;
    return folder_name(d->s->out, "%s.', %s%s%s'", length_label(d->s, axis), names[side[0]],
                       side[0] != side[1] ? " to " : "", side[0] != side[1] ? names[side[1]] : "");
}

static void draw_panel(drawing *d) {
    const double aspect = view_size(d, 1) / view_size(d, 0);
    for (int k = 0; k < 2; k++) {
        script_add(d->s, "set %crange [%.9g:%.9g]\n", 'x' + k, shown(d, k, -INFINITY), shown(d, k, INFINITY));
        if (k < d->p->dimensions) {
            script_add(d->s, "set %clabel %s\n", 'x' + k, axis_words(d, d->view.axes[k]));
        }
    }
    script_add(d->s, d->p->dimensions == 1
                         ? "unset ytics\n"
                         : (aspect > 0.1 && aspect < 10 ? "set size ratio -1\n" : "set size noratio\n"));
    if (d->p->dimensions == AXES) {
        const int normal = AXES - d->view.axes[0] - d->view.axes[1];
        script_add(d->s, "set title %s\n",
                   quoted(d->s, folder_name(d->s->out, "%c = %s", 'x' + normal,
                                            problem_length(d->p, d->view.through[normal]).text)));
    }
    plot_media(d);
    plot_thin_regions(d);
    for (int i = 0; i < d->p->source_count; i++) {
        plot_source(d, i);
    }
    for (int i = 0; i < d->p->monitor_count; i++) {
        plot_monitor(d, i);
    }
    script_add(d->s, "\n");
}

/* The middle of the smallest region, as far as that lies in the box. */
static void choose_cuts(const problem *p, double through[AXES]) {
    double least = INFINITY;
    for (int i = -1; i < p->region_count && p->dimensions == AXES; i++) {
        double volume = 1, middle[AXES];
        for (int axis = 0; axis < AXES; axis++) {
            const extent *span = &p->axes[axis];
            const double low = i < 0 ? -INFINITY : p->regions[i].low[axis],
                         high = i < 0 ? INFINITY : p->regions[i].high[axis];
            volume *= fmin(high, span->high) - fmax(low, span->low);
            middle[axis] = isfinite(high - low) ? fmin(fmax((low + high) / 2, span->low), span->high)
                                                : (fmin(high, span->high) + fmax(low, span->low)) / 2;
        }
        if (volume < least) {
            least = volume;
            COPY(through, middle, AXES);
        }
    }
}

int write_sample_script(folder *out, const problem *p, const char *title) {
    static const int planes[AXES][2] = {{0, 1}, {0, 2}, {1, 2}};
    const int panels = p->dimensions == AXES ? AXES : 1;
    script s = script_begin(out, "sample", title, picture_units_for(p->physical, problem_size(p), 1), panels, 1, 1100,
                            (int[]){340, 720, 440}[p->dimensions - 1]);
    script_add(&s, "set rmargin at screen 0.66\nset key at screen 0.68, graph 1 left top\n");
    drawing d = {&s, p,
                 .view.pixels = {p->dimensions == 1 ? CURVE_POINTS : MAP_PIXELS, p->dimensions == 1 ? 2 : MAP_PIXELS}};
    choose_cuts(p, d.view.through);
    for (int i = 0; i < panels; i++) {
        COPY(d.view.axes, planes[i], 2);
        d.has_key = i == 0;
        draw_panel(&d);
    }
    return script_finish(&s);
}
