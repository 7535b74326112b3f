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

part_rules rules_in_cell(const zone_cell *cell, int dimensions, int degree) {
    const quadrature_rule whole =
        volume_rule(&cell->surfaces, all_axes(dimensions), gauss_order(&cell->surfaces, degree));
    const double shrinking = 1.0 / (1 << dimensions);
    part_rules rules = {0};
    for (const weighted_point *point = whole.points; point < whole.points + whole.count; point++) {
        quadrature_rule *own = &part_for(&rules, signs_at(&cell->surfaces, point->at), (int[2]){0})->rule;
        own->points = own->points != NULL ? own->points : reallocate(NULL, whole.count, sizeof *point);
        own->points[own->count++] =
            (weighted_point){{point->at[0] / 2, point->at[1] / 2, point->at[2] / 2}, point->weight * shrinking};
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

static part_rules rules_on_surface(const piece_set *all, const zone_cell *cell, int surface, int dimensions,
                                   int degree) {
    const polynomial *level = &cell->surfaces.levels[surface];
    const int order = off_centre(degree + 2 + !polynomial_is_plane(level), &cell->surfaces);
    const quadrature_rule rule = surface_rule(&cell->surfaces, surface, all_axes(dimensions), order);
    const double shrinking = 2.0 / (1 << dimensions);
    part_rules rules = {0};
    for (const weighted_point *on = rule.points; on < rule.points + rule.count; on++) {
        const uint64_t signs = signs_at(&cell->surfaces, on->at), bit = (uint64_t)1 << surface;
        face_point point;
        polynomial_gradient(level, on->at, point.area);
        for (int axis = 0; axis < AXES; axis++) {
            point.at[axis] = on->at[axis] / 2;
            point.area[axis] *= on->weight * shrinking;
        }
        const int pieces[] = {piece_with_signs(all, cell, signs & ~bit), piece_with_signs(all, cell, signs | bit)};
        add_face_point(&rules, pieces, point, rule.count);
    }
    free(rule.points);
    return rules;
}

static void add_traces(surface_list *traces, const surface_list *surfaces, int axis, int side) {
    for (int i = 0; i < surfaces->count; i++) {
        surfaces_add(traces, polynomial_substitute(&surfaces->levels[i], axis, side, 0));
    }
}

static part_rules rules_on_side(const zone_cells *cells, const piece_set *all, const zone_cell *cell, int axis,
                                int outwards, int degree) {
    const int dimensions = cells->mesh->dimensions;
    int64_t index[AXES] = {cell->index[0], cell->index[1], cell->index[2]};
    index[axis] += outwards;
    const int next = zone_cell_at(cells, index);
    part_rules rules = {0};
    if (next >= 0 && outwards < 0) {
        return rules;
    }
    const surface_list none = {0}, *beyond = next >= 0 ? &cells->cells[next].surfaces : &none;
    surface_list traces = {0};
    add_traces(&traces, &cell->surfaces, axis, outwards);
    add_traces(&traces, beyond, axis, -outwards);
    const quadrature_rule rule =
        volume_rule(&traces, all_axes(dimensions) & ~(1U << axis),
                    off_centre(off_centre(gauss_order(&traces, degree), &cell->surfaces), beyond));
    for (weighted_point *on = rule.points; on < rule.points + rule.count; on++) {
        int pieces[2];
        on->at[axis] = -outwards;
        pieces[1] = next < 0 ? next : piece_with_signs(all, &cells->cells[next], signs_at(beyond, on->at));
        on->at[axis] = outwards;
        pieces[0] = piece_with_signs(all, cell, signs_at(&cell->surfaces, on->at));
        face_point point = {{on->at[0] / 2, on->at[1] / 2, on->at[2] / 2}, {0}};
        point.area[axis] = outwards * on->weight * 2 / (1 << dimensions);
        add_face_point(&rules, pieces, point, rule.count);
    }
    free(rule.points);
    surfaces_free(&traces);
    return rules;
}

part_rules rules_on_border(const zone_cells *cells, const piece_set *all, int cell_index, int border, int degree) {
    const zone_cell *cell = &cells->cells[cell_index];
    return border >= FIRST_SURFACE
               ? rules_on_surface(all, cell, border - FIRST_SURFACE, cells->mesh->dimensions, degree)
               : rules_on_side(cells, all, cell, border / 2, border % 2 ? 1 : -1, degree);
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

static const part_rules *cached(rule_cache *cache, const zone_cells *cells, const piece_set *all, int cell, int border,
                                int degree) {
    const uint64_t key = ((uint64_t)cell * 16 + (uint64_t)(border - VOLUME)) * 0x9e3779b97f4a7c15U;
    struct cached_rules *entry = &cache->entries[(key >> 32) % CACHED_RULES];
    if (entry->rules.count == 0 || entry->cell != cell || entry->border != border || entry->degree != degree) {
        part_rules_free(&entry->rules);
        *entry =
            (struct cached_rules){cell, border, degree,
                                  border == VOLUME ? rules_in_cell(&cells->cells[cell], cells->mesh->dimensions, degree)
                                                   : rules_on_border(cells, all, cell, border, degree)};
    }
    return &entry->rules;
}

quadrature_rule piece_rule(rule_cache *cache, const zone_cells *cells, const piece *part, int degree) {
    const part_rules *rules = cached(cache, cells, NULL, part->cell, VOLUME, degree);
    for (int i = 0; i < rules->count; i++) {
        if (rules->parts[i].signs == part->signs) {
            return rules->parts[i].rule;
        }
    }
    return (quadrature_rule){0};
}

part_rule piece_face_rule(rule_cache *cache, const zone_cells *cells, const piece_set *all, const piece_face *face,
                          int degree) {
    const part_rules *rules = cached(cache, cells, all, all->pieces[face->pieces[0]].cell, face->border, degree);
    for (int i = 0; i < rules->count; i++) {
        if (rules->parts[i].pieces[0] == face->pieces[0] && rules->parts[i].pieces[1] == face->pieces[1]) {
            return rules->parts[i];
        }
    }
    return (part_rule){0};
}
