/* Quadrature rules on the pieces of one subcell and on their faces. They are large, and so are made when they are
 * needed. A rule for a degree integrates the product of two polynomials of that total degree. */
#ifndef HERMAX_NUMERICS_GEOMETRY_CELL_RULES_H
#define HERMAX_NUMERICS_GEOMETRY_CELL_RULES_H

#include "numerics/geometry/pieces.h"

typedef struct {
    double at[AXES];
    double area[AXES]; /* the weight times the normal, which points out of the first piece */
} face_point;

/* The points of one piece, or of one face. */
typedef struct {
    uint64_t signs;
    quadrature_rule rule;
    int pieces[2];
    face_point *points;
    int count;
} part_rule;

typedef struct {
    part_rule *parts;
    int count;
} part_rules;

part_rules rules_in_box(const subcell *box, int dimensions, int degree);
/* A side between two subcells of the zone belongs to the lower one, and has no rules in the other. */
part_rules rules_on_border(const zone_cells *cells, const piece_set *all, const zone_cell *cell, const subcell *box,
                           int border, int degree);
/* 1 or -1 if a side of a subcell lies on that of its cell; else 0. */
int step_across_side(const subcell *box, int side);
void part_rules_free(part_rules *rules);

/* The latest rules that were made, since a piece's neighbours need the same. Start it zeroed, one to a thread. */
enum { CACHED_RULES = 128 };

typedef struct {
    struct cached_rules {
        const subcell *box;
        int border, degree;
        part_rules rules;
    } entries[CACHED_RULES];
} rule_cache;

void rule_cache_free(rule_cache *cache);
/* The results hold until the next call. They may have no points. */
quadrature_rule piece_rule(rule_cache *cache, const zone_cells *cells, const piece *part, int degree);
part_rule piece_face_rule(rule_cache *cache, const zone_cells *cells, const piece_set *all, const piece_face *face,
                          int degree);

#endif
