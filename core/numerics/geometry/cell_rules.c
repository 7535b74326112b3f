#include "numerics/geometry/cell_rules.h"

#include <math.h>

enum { VOLUME = -1 }; /* in place of a border */

static unsigned all_axes(int dimensions) {
    return (1U << dimensions) - 1;
}

/* Planes across the axes leave polynomials as they are. Others raise their degree along the base, or bend them. */
static int gauss_order(const surface_list *surfaces, int degree) {
    int extra = 1;
    for (int i = 0; i < surfaces->count; i++) {
        const int *size = surfaces->levels[i].size;
        extra = size[0] * size[1] * size[2] > 2 ? 2 : extra;
    }
    return degree + extra;
}

/* A curved surface often just touches a side or another surface, in the very middle of a stretch. An odd rule has a
 * point there, where round-off would decide what it belongs to. */
static int off_centre(int order, const surface_list *surfaces) {
    bool curved = false;
    for (int i = 0; i < surfaces->count; i++) {
        curved |= !polynomial_is_plane(&surfaces->levels[i]);
    }
    return order + (curved ? order % 2 : 0);
}

static part_rule *part_for(part_rules *rules, uint64_t signs, const int pieces[2]) {
    for (int i = 0; i < rules->count; i++) {
        part_rule *part = &rules->parts[i];
        if (part->signs == signs && part->pieces[0] == pieces[0] && part->pieces[1] == pieces[1]) {
            return part;
        }
    }
    part_rule *added = APPEND(rules->parts, rules->count);
    *added = (part_rule){signs, .pieces = {pieces[0], pieces[1]}};
    return added;
}

/* From a box's own coordinates to cells. Returns the factor that volumes take. */
static double places_in(const interval span[AXES], int dimensions, double at[AXES]) {
    double factor = 1;
    for (int axis = 0; axis < MIN(dimensions, AXES); axis++) {
        at[axis] = place_in(span[axis], at[axis]);
        factor *= (span[axis].high - span[axis].low) / 2;
    }
    return factor;
}

part_rules rules_in_box(const subcell *box, int dimensions, int degree) {
    const quadrature_rule whole =
        volume_rule(&box->surfaces, all_axes(dimensions), gauss_order(&box->surfaces, degree));
    part_rules rules = {0};
    for (weighted_point *point = whole.points; point < whole.points + whole.count; point++) {
        quadrature_rule *own = &part_for(&rules, signs_at(&box->surfaces, point->at), (int[2]){0})->rule;
        own->points = own->points != NULL ? own->points : reallocate(NULL, whole.count, sizeof *point);
        point->weight *= places_in(box->span, dimensions, point->at);
        own->points[own->count++] = *point;
    }
    free(whole.points);
    return rules;
}

/* `most` is the number of points on the whole border. */
static void add_face_point(part_rules *rules, const int pieces[2], face_point point, int most) {
    if (pieces[0] != NO_PIECE && pieces[1] != NO_PIECE) {
        part_rule *own = part_for(rules, 0, pieces);
        own->points = own->points != NULL ? own->points : reallocate(NULL, most, sizeof point);
        own->points[own->count++] = point;
    }
}

static part_rules rules_on_surface(const piece_set *all, const subcell *box, int surface, int dimensions, int degree) {
    const polynomial *level = &box->surfaces.levels[surface];
    const int order = off_centre(degree + 2 + !polynomial_is_plane(level), &box->surfaces);
    const quadrature_rule rule = surface_rule(&box->surfaces, surface, all_axes(dimensions), order);
    part_rules rules = {0};
    for (const weighted_point *on = rule.points; on < rule.points + rule.count; on++) {
        const uint64_t signs = signs_at(&box->surfaces, on->at), bit = (uint64_t)1 << surface;
        face_point point = {{on->at[0], on->at[1], on->at[2]}, {0}};
        polynomial_gradient(level, on->at, point.area);
        const double weight = on->weight * places_in(box->span, dimensions, point.at);
        for (int axis = 0; axis < AXES; axis++) {
            point.area[axis] *= 2 * weight / (box->span[axis].high - box->span[axis].low);
        }
        const int pieces[] = {piece_with_signs(all, box, signs & ~bit), piece_with_signs(all, box, signs | bit)};
        add_face_point(&rules, pieces, point, rule.count);
    }
    free(rule.points);
    return rules;
}

/* Where the side of a subcell meets another, or what lies beyond the zone. */
typedef struct {
    const subcell *boxes[2]; /* The second may be NULL, */
    int beyond;              /* and then this is IN_BULK or BEYOND_MESH. */
    int axis, outwards;
    interval span[AXES];
} contact;

static bool find_overlap(contact *met) {
    static const double ROUND_OFF = 1e-9;
    bool overlap = true;
    for (int axis = 0; axis < AXES; axis++) {
        const interval own = met->boxes[0]->span[axis], other = met->boxes[met->boxes[1] != NULL]->span[axis];
        const interval both = {fmax(own.low, other.low), fmin(own.high, other.high)};
        met->span[axis] = axis == met->axis ? own : both;
        overlap &=
            axis == met->axis || both.high - both.low > ROUND_OFF * fmin(own.high - own.low, other.high - other.low);
    }
    return overlap;
}

/* From the contact's own coordinates to those of one of its subcells: offset + factor x. */
static void map_to_box(const contact *met, int which, int axis, double *offset, double *factor) {
    const interval whole = met->boxes[which]->span[axis], part = met->span[axis];
    *offset = axis == met->axis ? (which ? -met->outwards : met->outwards) : own_coordinate(whole, place_in(part, 0));
    *factor = axis == met->axis ? 0 : (part.high - part.low) / (whole.high - whole.low);
}

static void add_traces(surface_list *traces, const contact *met, int which) {
    const surface_list *surfaces = &met->boxes[which]->surfaces;
    for (int i = 0; i < surfaces->count; i++) {
        polynomial trace = polynomial_copy(&surfaces->levels[i]);
        for (int axis = 0; axis < AXES; axis++) {
            double offset = 0, factor = 1;
            map_to_box(met, which, axis, &offset, &factor);
            polynomial_change_variable(&trace, axis, offset, factor);
        }
        surfaces_add(traces, trace);
    }
}

static int piece_on_contact(const piece_set *all, const contact *met, int which, const double at[AXES]) {
    if (met->boxes[which] == NULL) {
        return met->beyond;
    }
    double own[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        double factor = 1;
        map_to_box(met, which, axis, &own[axis], &factor);
        own[axis] += factor * at[axis];
    }
    return piece_with_signs(all, met->boxes[which], signs_at(&met->boxes[which]->surfaces, own));
}

static void add_contact(const piece_set *all, contact met, int dimensions, int degree, part_rules *rules) {
    if (!find_overlap(&met)) {
        return;
    }
    surface_list traces = {0};
    for (int which = 0; which < 2 && met.boxes[which] != NULL; which++) {
        add_traces(&traces, &met, which);
    }
    int order = gauss_order(&traces, degree);
    for (int which = 0; which < 2 && met.boxes[which] != NULL; which++) {
        order = off_centre(order, &met.boxes[which]->surfaces);
    }
    const quadrature_rule rule = volume_rule(&traces, all_axes(dimensions) & ~(1U << met.axis), order);
    const interval across = met.span[met.axis];
    for (const weighted_point *on = rule.points; on < rule.points + rule.count; on++) {
        face_point point = {{on->at[0], on->at[1], on->at[2]}, {0}};
        point.at[met.axis] = met.outwards;
        point.area[met.axis] =
            met.outwards * on->weight * places_in(met.span, dimensions, point.at) * 2 / (across.high - across.low);
        const int pieces[] = {piece_on_contact(all, &met, 0, on->at), piece_on_contact(all, &met, 1, on->at)};
        add_face_point(rules, pieces, point, rule.count);
    }
    free(rule.points);
    surfaces_free(&traces);
}

int step_across_side(const subcell *box, int side) {
    return side % 2 ? box->span[side / 2].high == 0.5 : -(box->span[side / 2].low == -0.5);
}

static part_rules rules_on_side(const zone_cells *cells, const piece_set *all, const zone_cell *cell,
                                const subcell *box, int side, int degree) {
    const int axis = side / 2, step = step_across_side(box, side), dimensions = cells->mesh->dimensions;
    int64_t index[AXES] = {cell->index[0], cell->index[1], cell->index[2]};
    index[axis] += step;
    contact met = {{box, NULL}, zone_cell_at(cells, index), axis, .outwards = side % 2 ? 1 : -1};
    part_rules rules = {0};
    if (met.beyond < 0) {
        add_contact(all, met, dimensions, degree, &rules);
    }
    for (int i = 0; met.beyond >= 0 && side % 2 && i < cells->cells[met.beyond].boxes.count; i++) {
        met.boxes[1] = &cells->cells[met.beyond].boxes.list[i];
        if (met.boxes[1]->span[axis].low + step == box->span[axis].high) {
            add_contact(all, met, dimensions, degree, &rules);
        }
    }
    return rules;
}

part_rules rules_on_border(const zone_cells *cells, const piece_set *all, const zone_cell *cell, const subcell *box,
                           int border, int degree) {
    return border >= FIRST_SURFACE ? rules_on_surface(all, box, border - FIRST_SURFACE, cells->mesh->dimensions, degree)
                                   : rules_on_side(cells, all, cell, box, border, degree);
}

void part_rules_free(part_rules *rules) {
    for (int i = 0; i < rules->count; i++) {
        free(rules->parts[i].rule.points);
        free(rules->parts[i].points);
    }
    free(rules->parts);
    *rules = (part_rules){0};
}

void rule_cache_free(rule_cache *cache) {
    for (int i = 0; i < CACHED_RULES; i++) {
        part_rules_free(&cache->entries[i].rules);
    }
}

static const part_rules *cached(rule_cache *cache, const zone_cells *cells, const piece_set *all, const piece *part,
                                int border, int degree) {
    const subcell *box = subcell_of(cells, part);
    const uint64_t key = ((uint64_t)box->first_piece * 16 + (uint64_t)(border - VOLUME)) * 0x9e3779b97f4a7c15U;
    struct cached_rules *entry = &cache->entries[(key >> 32) % CACHED_RULES];
    if (entry->box != box || entry->border != border || entry->degree != degree) {
        part_rules_free(&entry->rules);
        *entry = (struct cached_rules){
            box, border, degree,
            border == VOLUME ? rules_in_box(box, cells->mesh->dimensions, degree)
                             : rules_on_border(cells, all, &cells->cells[part->cell], box, border, degree)};
    }
    return &entry->rules;
}

quadrature_rule piece_rule(rule_cache *cache, const zone_cells *cells, const piece *part, int degree) {
    const part_rules *rules = cached(cache, cells, NULL, part, VOLUME, degree);
    for (int i = 0; i < rules->count; i++) {
        if (rules->parts[i].signs == part->signs) {
            return rules->parts[i].rule;
        }
    }
    return (quadrature_rule){0};
}

part_rule piece_face_rule(rule_cache *cache, const zone_cells *cells, const piece_set *all, const piece_face *face,
                          int degree) {
    const part_rules *rules = cached(cache, cells, all, &all->pieces[face->pieces[0]], face->border, degree);
    for (int i = 0; i < rules->count; i++) {
        if (rules->parts[i].pieces[0] == face->pieces[0] && rules->parts[i].pieces[1] == face->pieces[1]) {
            return rules->parts[i];
        }
    }
    return (part_rule){0};
}
