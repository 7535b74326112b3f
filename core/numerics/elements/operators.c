#include "numerics/elements/operators.h"

#include <math.h>

#include "numerics/elements/collocation.h"
#include "numerics/mesh/extreme.h"

typedef struct {
    zone *dg;
    rule_cache *cache;
    int index;
    held_element *held;
} builder;

static const sparse_matrix *keep_and_free(zone *dg, matrix dense) {
    const sparse_matrix *kept = sparse_keep(&dg->operators, &dense, dg->kind);
    free(dense.entries);
    return kept;
}

static void build_volume(const builder *work, const quadrature_rule *rule) {
    zone *dg = work->dg;
    const element *one = &dg->elements[work->index];
    const unsigned axes = (1U << dg->mesh->dimensions) - 1;
    matrix derivatives[AXES] = {{0}};
    work->held->modes =
        basis_new(&dg->kernels->dense, (basis_request){rule, axes, one->degree, one->thin}, derivatives);
    work->held->modes.to_legendre = matrix_keep(&dg->lasting, work->held->modes.to_legendre);
    for (int axis = 0; axis < dg->mesh->dimensions; axis++) {
        const matrix *along = &derivatives[axis];
        for (int i = 0; i < along->rows * along->stride; i++) {
            along->entries[i] *= 1 / dg->mesh->spacing[axis];
        }
        work->held->derivatives[axis] = keep_and_free(dg, *along);
    }
}

static int degree_of_face(const zone *dg, const cut_face *face) {
    return MAX(dg->elements[face->elements[0]].degree,
               face->elements[1] >= 0 ? dg->elements[face->elements[1]].degree : 0);
}

/* Areas count in cells, like volumes, so a derivative's 1 / spacing belongs to the area's component. */
static double true_area(const mesh *mesh, const face_point *point) {
    double square = 0;
    for (int axis = 0; axis < mesh->dimensions; axis++) {
        square += point->area[axis] * point->area[axis] / (mesh->spacing[axis] * mesh->spacing[axis]);
    }
    return sqrt(square);
}

/* The modes are polynomials across the axis along which the face is a graph. On a curved one, a tight
 * tolerance takes a degree more. */
face_space face_space_new(const zone *dg, rule_cache *cache, const cut_face *face) {
    const int dimensions = dg->mesh->dimensions, degree = degree_of_face(dg, face);
    face_space space = {.points = cut_face_rule(&dg->cut, cache, face, degree)};
    space.rule = (quadrature_rule){NEW(weighted_point, space.points.count), space.points.count};
    for (int i = 0; i < space.rule.count; i++) {
        COPY(space.rule.points[i].at, space.points.points[i].at, AXES);
        space.rule.points[i].weight = true_area(dg->mesh, &space.points.points[i]);
    }
    const unsigned axes = axes_along_face(face, dimensions);
    const bool is_graph = axes + 1 < 1U << dimensions;
    space.modes = basis_new(
        &dg->kernels->dense,
        (basis_request){&space.rule, axes,
                        .degree = degree + (face->curved && is_graph && dg->problem->method.tolerance < 3e-5)},
        NULL);
    space.values = modes_at(&dg->kernels->dense, &space.modes, &space.rule, true);
    return space;
}

void face_space_free(face_space *space) {
    free(space->points.points);
    free(space->rule.points);
    free(space->modes.to_legendre.entries);
    free(space->values.entries);
}

static void build_normals(const builder *work, const face_space *space, int side, element_face *made) {
    const mesh *mesh = work->dg->mesh;
    double *components = NEW(double, space->rule.count);
    for (int axis = 0; axis < mesh->dimensions; axis++) {
        for (int i = 0; i < space->rule.count; i++) {
            components[i] = (side % 2 ? -1 : 1) * space->points.points[i].area[axis] / mesh->spacing[axis] /
                            space->rule.points[i].weight;
        }
        const matrix scaled = matrix_copy(&space->values);
        matrix_scale_columns(&scaled, components);
        made->normals[axis] =
            keep_and_free(work->dg, matrix_overlap(&work->dg->kernels->dense, &scaled, &space->values));
        free(scaled.entries);
    }
    free(components);
}

static void add_to_gap(const face_space *space, int side, double gap[AXES]) {
    for (int i = 0; i < space->points.count; i++) {
        for (int axis = 0; axis < AXES; axis++) {
            gap[axis] += side % 2 ? -space->points.points[i].area[axis] : space->points.points[i].area[axis];
        }
    }
}

/* On a plane, a polynomial keeps its degree, and needs no rows for a neighbour's higher one. Returns the trace. */
static matrix build_face(const builder *work, int which, double gap[AXES]) {
    zone *dg = work->dg;
    const dense_kernels *kernels = &dg->kernels->dense;
    const int side = side_of(dg, work->index, which);
    const cut_face *face = face_of_side(&dg->cut, side);
    element_face *made = &work->held->faces[which];
    face_space space = face_space_new(dg, work->cache, face);
    made->shared_rows = basis_modes(&space.modes);
    made->rows = face->axis == OBLIQUE ? made->shared_rows : space.modes.up_to[dg->elements[work->index].degree];
    if (face->axis == OBLIQUE) {
        build_normals(work, &space, side, made);
    }
    add_to_gap(&space, side, gap);
    legendre_box box = work->held->modes.box;
    for (int axis = 0; axis < AXES && side % 2; axis++) {
        box.centre[axis] += face->shift[axis];
    }
    const matrix polynomials = legendre_at(kernels, &box, &space.rule, true),
                 own = matrix_rows(&space.values, 0, made->rows),
                 integrals = matrix_overlap(kernels, &polynomials, &own),
                 trace = matrix_product(kernels, &work->held->modes.to_legendre, &integrals);
    made->trace = sparse_keep(&dg->operators, &trace, dg->kind);
    free(polynomials.entries);
    free(integrals.entries);
    face_space_free(&space);
    return trace;
}

/* By power iteration, for a symmetric matrix. */
static double largest_eigenvalue(const dense_kernels *kernels, const matrix *of) {
    enum { ROUNDS = 24 };
    double vectors[2][MOST_MODES + WIDEST_VECTOR], size = 0;
    for (int i = 0; i < of->rows; i++) {
        vectors[0][i] = (i % 3 == 1 ? -1 : 1) / sqrt(1 + i % 7);
    }
    for (int round = 0; round < ROUNDS; round++) {
        double *next = vectors[(round + 1) % 2], square = 0;
        kernels->multiply(of, 1, (const double *[]){vectors[round % 2]}, &next, false);
        for (int i = 0; i < of->rows; i++) {
            square += next[i] * next[i];
        }
        size = sqrt(square);
        for (int i = 0; i < of->rows; i++) {
            next[i] *= 1 / size;
        }
    }
    return size;
}

static void build_faces(const builder *work) {
    const dense_kernels *kernels = &work->dg->kernels->dense;
    const int modes = basis_modes(&work->held->modes);
    const matrix on_faces = matrix_new(modes, modes);
    double gap[AXES] = {0};
    for (int which = 0; which < side_count(work->dg, work->index); which++) {
        const matrix trace = build_face(work, which, gap), lift = matrix_transpose(&trace);
        matrix_add_product(kernels, &trace, &lift, &on_faces);
        free(trace.entries);
        free(lift.entries);
    }
    work->held->trace_bound = largest_eigenvalue(kernels, &on_faces);
    work->held->gap = hypot(gap[0], hypot(gap[1], gap[2])) / work->dg->cut.elements.groups[work->index].area * 2 *
                      work->dg->mesh->dimensions;
    free(on_faces.entries);
}

/* What an element's shape and degree alone decide. All whole cells of one degree share one. */
typedef struct {
    held_element held;
    element_points points;
} element_shape;

static element_shape build_shape(zone *dg, rule_cache *cache, int index, bool with_few_points) {
    element_shape shape = {.held.faces = NEW(element_face, side_count(dg, index)),
                           .points.all = element_rule(&dg->cut, cache, index, dg->elements[index].degree)};
    const builder work = {dg, cache, index, &shape.held};
    build_volume(&work, &shape.points.all);
    build_faces(&work);
    if (with_few_points) {
        choose_few_points(dg, &shape.held.modes, &shape.points);
    }
    return shape;
}

static void shape_free(element_shape *shape) {
    free(shape->held.faces);
    free(shape->points.all.points);
    free(shape->points.few.points);
}

/* The first of each degree is the pattern on every rank. */
static void build_whole_cells(zone *dg, element_shape whole[HIGHEST_DEGREE + 1]) {
    int first[HIGHEST_DEGREE + 1];
    bool nonlinear[HIGHEST_DEGREE + 1] = {false};
    memset(first, -1, sizeof first);
    for (int i = dg->count - 1; i >= 0; i--) {
        if (is_whole_cell(&dg->cut, i)) {
            first[dg->elements[i].degree] = i;
            nonlinear[dg->elements[i].degree] |= dg->elements[i].physics->rest.output_count > 0;
        }
    }
    rule_cache cache = {0};
    for (int degree = 0; degree <= HIGHEST_DEGREE; degree++) {
        whole[degree] =
            first[degree] < 0 ? (element_shape){0} : build_shape(dg, &cache, first[degree], nonlinear[degree]);
    }
    rule_cache_free(&cache);
}

/* Both sides of a flat face must agree on its rows, though a whole cell has not looked at it. */
static void adopt_shape(zone *dg, int index, const element_shape *shape) {
    held_element *held = dg->elements[index].held = NEW(held_element, 1);
    *held = shape->held;
    held->faces = NEW(element_face, side_count(dg, index));
    for (int which = 0; which < side_count(dg, index); which++) {
        const cut_face *face = face_of_side(&dg->cut, side_of(dg, index, which));
        held->faces[which] = shape->held.faces[which];
        if (face->axis != OBLIQUE) {
            held->faces[which].shared_rows = count_modes(dg->mesh->dimensions - 1, degree_of_face(dg, face));
        }
    }
}

/* False if its points miss some mode. */
static bool build_element(zone *dg, rule_cache *cache, const element_shape *whole, int index) {
    const element *one = &dg->elements[index];
    const bool pointwise = one->physics->rest.output_count > 0, is_whole = is_whole_cell(&dg->cut, index);
    element_shape own = is_whole ? (element_shape){0} : build_shape(dg, cache, index, pointwise);
    const element_shape *shape = is_whole ? &whole[one->degree] : &own;
    adopt_shape(dg, index, shape);
    const bool sound = isfinite(shape->held.trace_bound) && (!pointwise || shape->points.to_points != NULL);
    if (sound) {
        apply_physics(dg, index, &shape->points);
    }
    shape_free(&own);
    return sound;
}

static void number_outer_faces(zone *dg) {
    for (int i = dg->first; i < dg->end; i++) {
        for (int which = 0; which < side_count(dg, i); which++) {
            dg->elements[i].held->faces[which].outer =
                has_given_values(dg, side_of(dg, i, which)) ? dg->outer_count++ : -1;
        }
    }
}

static place region_at(const zone *dg, const double position[AXES]) {
    double lattice[AXES] = {0};
    for (int axis = 0; axis < dg->mesh->dimensions; axis++) {
        lattice[axis] = (position[axis] - dg->mesh->axes[axis].low) / dg->mesh->spacing[axis];
    }
    return region_near(dg->problem, dg->mesh, lattice);
}

/* A closed surface has no net vector area. The rules leave 2e-4 of a face at worst, unless a root has gone unseen. */
static bool judge_elements(const zone *dg, extreme own, report *messages) {
    static const double LARGEST_GAP = 1e-3;
    const extreme worst = extreme_over_ranks(own);
    const phrase where = problem_position(dg->problem, worst.position);
    if (worst.value == INFINITY) {
        report_add(messages, ERROR, region_at(dg, worst.position),
                   "the cut cell near %s has a singular matrix; change the spacing a little, or use a lower m",
                   where.text);
    } else if (worst.value > LARGEST_GAP && dg->problem->method.high > 0) {
        report_add(messages, WARNING, region_at(dg, worst.position),
                   "the mesh follows this region poorly near %s, where its surfaces touch or turn sharply, so the "
                   "results may be wrong; change the spacing a little, or use more cells",
                   where.text);
    }
    return worst.value < INFINITY;
}

bool build_operators(zone *dg, int threads, report *messages) {
    element_shape whole[HIGHEST_DEGREE + 1];
    build_whole_cells(dg, whole);
    extreme worst = NO_EXTREME;
#pragma omp parallel num_threads(threads)
    {
        rule_cache cache = {0};
        extreme own = NO_EXTREME;
#pragma omp for schedule(dynamic, ELEMENTS_IN_BLOCK) nowait
        for (int i = dg->first; i < dg->end; i++) {
            const bool sound = build_element(dg, &cache, whole, i);
            extreme_offer(&own, sound ? dg->elements[i].held->gap : INFINITY, dg->elements[i].position);
        }
#pragma omp critical(worst_element)
        extreme_offer(&worst, own.value, own.position);
        rule_cache_free(&cache);
    }
    for (int degree = 0; degree <= HIGHEST_DEGREE; degree++) {
        shape_free(&whole[degree]);
    }
    number_outer_faces(dg);
    return judge_elements(dg, worst, messages);
}
