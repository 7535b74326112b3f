#include "results/output/pictures/media_image.h"

#include "foundation/base/memory.h"
#include "foundation/expression/algebra.h"
#include "foundation/expression/interval.h"

enum { CHANNELS = 3, GRADING = CHANNELS, LAYERS };

unsigned medium_colour(const problem *p, int medium_index) {
    static const unsigned tints[] = {0xa6cee3, 0xf2d58a, 0xb2df8a, 0xcab2d6, 0xf4b6b0, 0x9fd8cf, 0xc9c9c9, 0xd9b38c};
    return p->media[medium_index].is_conductor
               ? 0x505050
               : (medium_index == 0 ? 0xfafafa : tints[(medium_index - 1) % COUNT_OF(tints)]);
}

typedef struct {
    const problem *p;
    const cut_view *view;
    graph *g;
    term layers[LAYERS];
    interval *ranges;
    float (*pixels)[LAYERS];
} canvas;

static term graded_permittivity(const problem *p, const medium *one) {
    const term slope = graph_derivative(p->g, one->law.part[HX_D][0], graph_leaf(p->g, OP_VARIABLE, FIRST_E));
    const term weak = graph_substitute(p->g, graph_substitute(p->g, slope, OP_VARIABLE, -1, ZERO), OP_COORDINATE,
                                       TIME_AXIS, graph_constant(p->g, p->time.start));
    return graph_depends(p->g, weak, ON_SPACE) ? graph_affine(p->g, -1, 1, weak) : ZERO;
}

static void mix_layers(canvas *c) {
    const problem *p = c->p;
    term sums[LAYERS] = {ZERO};
    for (int i = 0; i < p->medium_count; i++) {
        for (int k = 0; k < LAYERS; k++) {
            const term own = k == GRADING ? graded_permittivity(p, &p->media[i])
                                          : graph_constant(p->g, medium_colour(p, i) >> (16 - 8 * k) & 255);
            sums[k] = graph_add(p->g, sums[k], graph_multiply(p->g, p->media[i].fraction, own));
        }
    }
    rewriter copy = rewriter_new(p->g, c->g);
    for (int k = 0; k < LAYERS; k++) {
        c->layers[k] = rewrite(&copy, sums[k]);
    }
    rewriter_free(&copy);
}

static double pixel_place(const canvas *c, int direction, int pixel) {
    const double low = view_end(c->p, c->view, direction, 0), high = view_end(c->p, c->view, direction, 1);
    return low + (high - low) * (pixel + 0.5) / c->view->pixels[direction];
}

/* A block is halved until it is of one colour, so that the work grows with the length of the edges. */
static void paint_block(const canvas *c, const int first[2], const int end[2]) {
    interval box[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        box[axis] = (interval){c->view->through[axis], c->view->through[axis]};
    }
    for (int k = 0; k < 2; k++) {
        box[c->view->axes[k]] = (interval){pixel_place(c, k, first[k]), pixel_place(c, k, end[k] - 1)};
    }
    graph_ranges(c->g, box, c->ranges);
    bool even = true;
    float colour[LAYERS];
    for (int k = 0; k < LAYERS; k++) {
        even &= interval_is_point(c->ranges[c->layers[k]]);
        colour[k] = isfinite(c->ranges[c->layers[k]].low) ? (float)c->ranges[c->layers[k]].low : 0;
    }
    const int longer = end[1] - first[1] > end[0] - first[0], middle = (first[longer] + end[longer]) / 2;
    if (!even && middle > first[longer]) {
        paint_block(c, first, (int[]){longer ? end[0] : middle, longer ? middle : end[1]});
        paint_block(c, (int[]){longer ? first[0] : middle, longer ? middle : first[1]}, end);
        return;
    }
    for (int row = first[1]; row < end[1]; row++) {
        for (int column = first[0]; column < end[0]; column++) {
            COPY(c->pixels[row * c->view->pixels[0] + column], colour, LAYERS);
        }
    }
}

unsigned char *paint_media(const problem *p, const cut_view *view) {
    const int64_t count = (int64_t)view->pixels[0] * view->pixels[1];
    canvas c = {p, view, graph_new(), .pixels = allocate(count, sizeof *c.pixels)};
    mix_layers(&c);
    c.ranges = NEW(interval, c.g->count);
    paint_block(&c, (int[]){0, 0}, view->pixels);
    interval grading = EMPTY_INTERVAL;
    for (int64_t i = 0; i < count; i++) {
        grading = interval_with(grading, c.pixels[i][GRADING]);
    }
    unsigned char *image = NEW(unsigned char, CHANNELS *count);
    for (int64_t i = 0; i < count; i++) {
        const double shade =
            interval_is_point(grading) ? 0 : (c.pixels[i][GRADING] - grading.low) / (grading.high - grading.low);
        for (int k = 0; k < CHANNELS; k++) {
            image[CHANNELS * i + k] = (unsigned char)fmin(fmax(c.pixels[i][k] * (1 - 0.45 * shade), 0), 255);
        }
    }
    free(c.pixels);
    free(c.ranges);
    graph_free(c.g);
    return image;
}
