/* The incident wave is a Taylor series along its axis, about one station for each cell and layer. Each power is
 * projected on a face once. In time the wave is interpolated at Chebyshev's points. */
#include "numerics/coupling/zone_tfsf.h"

#include <math.h>

#include "foundation/base/gauss.h"
#include "foundation/signal/lagrange.h"
#include "numerics/elements/operators.h"
#include "numerics/mesh/sharing.h"
#include "physics/problem/background.h"

enum { ORDERS_IN_SPACE = 14, MOST_TIMES = 10, MOST_FACE_DEGREE = 8, MOST_FACE_MODES = 64 };

typedef struct {
    int taker, which; /* the element, and its face */
    int station;
    matrix from_powers[2]; /* to the face's modes, by the set that a half step starts from; with the sign */
} tfsf_face;

typedef struct {
    tfsf_face *faces;
    station *stations;
    int face_count, station_count;
    incident_table table;
} zone_wave;

struct zone_tfsf {
    const zone *dg;
    zone_wave *waves;
    int count;
    int times;
    double nodes[MOST_TIMES];              /* within a substep, from 0 to 1 */
    double powers[MOST_TIMES][MOST_TIMES]; /* of each node's Lagrange polynomial */
};

static void prepare_times(zone_tfsf *all) {
    for (int i = 0; i < all->times; i++) {
        all->nodes[i] = (1 - cos(M_PI * (i + 0.5) / all->times)) / 2;
    }
    for (int i = 0; i < all->times; i++) {
        lagrange_coefficients(all->times, all->nodes, i, all->powers[i]);
    }
}

static bool cell_is_total(const tfsf_wave *wave, const int64_t index[AXES], int set) {
    return tfsf_is_total(wave, (int64_t[]){2 * index[0] + set, 2 * index[1] + set, 2 * index[2] + set});
}

/* The middle of the element's cell, or the nearest place in its layer. */
static int station_for(const zone *dg, const source *wave, int taker, zone_wave *own) {
    const problem *p = dg->problem;
    const int layer = layer_at(p, wave, dg->elements[taker].position[wave->axis]);
    double centre[AXES];
    element_position(&dg->cut, taker, (double[AXES]){0}, centre);
    const int found = layer_at(p, wave, centre[wave->axis]);
    const double coordinate =
        found == layer ? centre[wave->axis]
                       : face_of_wave(p, wave, 0) + wave->heading * wave->layers[layer + (found > layer)].depth;
    for (int i = 0; i < own->station_count; i++) {
        if (own->stations[i].layer == layer && own->stations[i].coordinate == coordinate) {
            return i;
        }
    }
    *APPEND(own->stations, own->station_count) = (station){coordinate, layer, ORDERS_IN_SPACE, false};
    return own->station_count - 1;
}

static const element_face *held_face(const zone *dg, const tfsf_face *on) {
    return &dg->elements[on->taker].held->faces[on->which];
}

/* A row of the face's modes for each power of the distance from the station, in cells. */
static matrix project_powers(const zone *dg, rule_cache *cache, const tfsf_face *on, int axis, double origin,
                             double sign) {
    const int side = side_of(dg, on->taker, on->which);
    const cut_face *face = face_of_side(&dg->cut, side);
    face_space space = face_space_new(dg, cache, face);
    double centre[AXES];
    element_position(&dg->cut, on->taker, (double[AXES]){0}, centre);
    const double offset = (centre[axis] - origin) / dg->mesh->spacing[axis] - side % 2 * face->shift[axis];
    const matrix powers = matrix_new(ORDERS_IN_SPACE, space.rule.count),
                 modes = matrix_rows(&space.values, 0, held_face(dg, on)->rows);
    for (int i = 0; i < space.rule.count; i++) {
        double value = sign * sqrt(space.rule.points[i].weight);
        for (int order = 0; order < ORDERS_IN_SPACE; order++) {
            matrix_row(&powers, order)[i] = value;
            value *= offset + space.rule.points[i].at[axis];
        }
    }
    const matrix projected = matrix_overlap(&dg->kernels->dense, &powers, &modes);
    free(powers.entries);
    face_space_free(&space);
    return projected;
}

/* The integral over one half of a face of the product of two of its orthonormal Legendre polynomials. */
static double overlap_on_half(int upper, int one, int other) {
    enum { POINTS = HIGHEST_DEGREE + 1 };
    double xi[POINTS], weights[POINTS], legendre[HIGHEST_DEGREE + 1], sum = 0;
    gauss_rule(POINTS, xi, weights);
    for (int i = 0; i < POINTS; i++) {
        legendre_values(xi[i] + (upper ? 0.5 : -0.5), HIGHEST_DEGREE, legendre);
        sum += weights[i] / 2 * legendre[one] * legendre[other];
    }
    return sum * sqrt((2 * one + 1) * (2 * other + 1));
}

typedef double half_overlaps[2][HIGHEST_DEGREE + 1][HIGHEST_DEGREE + 1];

typedef struct {
    const zone *dg;
    const tfsf_wave *wave;
    half_overlaps halves;
    rule_cache cache;
    zone_wave found;
} tfsf_search;

/* In the second half of a step a face to the bulk has a donor at each corner. A bit for each that holds the other
 * field. */
static unsigned foreign_parts(const tfsf_search *search, const cut_face *face, bool total) {
    const int along = search->dg->mesh->dimensions - 1;
    unsigned parts = 0;
    for (int part = 0; part < 1 << along; part++) {
        int64_t node[AXES];
        cell_beyond_face(&search->dg->cut, face, node);
        node[face->axis] += face->outwards < 0;
        for (int which = 0; which < along; which++) {
            node[which + (which >= face->axis)] += part >> which & 1;
        }
        parts |= (unsigned)(cell_is_total(search->wave, node, PRIMAL) != total) << part;
    }
    return parts;
}

static matrix keep_parts(const tfsf_search *search, const tfsf_face *on, const matrix *whole, unsigned parts) {
    const int along = search->dg->mesh->dimensions - 1, rows = whole->columns;
    const matrix mask = matrix_new(rows, rows);
    int powers[MOST_FACE_MODES][AXES];
    list_powers(along, search->dg->elements[on->taker].degree, powers);
    for (int part = 0; part < 1 << along; part++) {
        for (int e = 0; e < rows * rows && parts >> part & 1; e++) {
            double overlap = 1;
            for (int which = 0; which < along; which++) {
                overlap *= search->halves[part >> which & 1][powers[e / rows][which]][powers[e % rows][which]];
            }
            matrix_row(&mask, e / rows)[e % rows] += overlap;
        }
    }
    const matrix kept = matrix_product(&search->dg->kernels->dense, whole, &mask);
    free(mask.entries);
    return kept;
}

/* Every rank lists the same stations, so that they find the same table and the same faults. */
static void consider_face(tfsf_search *search, tfsf_face on) {
    const zone *dg = search->dg;
    const int side = side_of(dg, on.taker, on.which), other = beyond_side(&dg->cut, side);
    int64_t cell[AXES];
    cell_beyond_face(&dg->cut, face_of_side(&dg->cut, side), cell);
    const bool total = cell_is_total(search->wave, anchor_cell(&dg->cut, on.taker), DUAL),
               foreign =
                   total != cell_is_total(search->wave, other == IN_BULK ? cell : anchor_cell(&dg->cut, other), DUAL);
    const unsigned parts = other == IN_BULK ? foreign_parts(search, face_of_side(&dg->cut, side), total) : foreign;
    if (!foreign && parts == 0) {
        return;
    }
    on.station = station_for(dg, search->wave->source, on.taker, &search->found);
    if (dg->elements[on.taker].held != NULL) {
        const matrix whole = project_powers(dg, &search->cache, &on, search->wave->source->axis,
                                            search->found.stations[on.station].coordinate, total ? 1 : -1);
        on.from_powers[PRIMAL] = foreign ? matrix_copy(&whole) : (matrix){0};
        if (parts != 0) {
            on.from_powers[DUAL] = other == IN_BULK ? keep_parts(search, &on, &whole, parts) : matrix_copy(&whole);
        }
        free(whole.entries);
        *APPEND(search->found.faces, search->found.face_count) = on;
    }
}

static int by_station(const void *a, const void *b) {
    return ((const tfsf_face *)a)->station - ((const tfsf_face *)b)->station;
}

static zone_wave find_tfsf_faces(const zone *dg, const tfsf_wave *wave) {
    tfsf_search search = {dg, .wave = wave};
    const int size = dg->mesh->dimensions > 1 ? MOST_FACE_DEGREE + 1 : 0;
    for (int e = 0; e < 2 * size * size; e++) {
        search.halves[e / size / size][e / size % size][e % size] =
            overlap_on_half(e / size / size, e / size % size, e % size);
    }
    for (int i = 0; i < dg->count; i++) {
        for (int which = 0; which < side_count(dg, i); which++) {
            if (has_given_values(dg, side_of(dg, i, which))) {
                consider_face(&search, (tfsf_face){i, .which = which});
            }
        }
    }
    rule_cache_free(&search.cache);
    if (search.found.face_count > 0) {
        qsort(search.found.faces, (size_t)search.found.face_count, sizeof(tfsf_face), by_station);
    }
    return search.found;
}

zone_tfsf *zone_tfsf_new(const zone *dg, const tfsf *waves, const given_series *given, report *messages) {
    zone_tfsf *all = NEW(zone_tfsf, 1);
    *all = (zone_tfsf){dg, .times = MIN(given->orders, MOST_TIMES)};
    prepare_times(all);
    for (int i = 0; i < waves->count; i++) {
        zone_wave own = find_tfsf_faces(dg, &waves->waves[i]);
        if (own.station_count > 0) {
            own.table = incident_table_new(dg->problem, dg->system, waves->waves[i].source, own.stations,
                                           own.station_count, messages);
            *APPEND(all->waves, all->count) = own;
        }
    }
    return all;
}

void zone_tfsf_free(zone_tfsf *all) {
    for (int k = 0; k < all->count; k++) {
        zone_wave *own = &all->waves[k];
        for (int i = 0; i < 2 * own->face_count; i++) {
            free(own->faces[i / 2].from_powers[i % 2].entries);
        }
        free(own->faces);
        free(own->stations);
        incident_table_free(&own->table);
    }
    free(all->waves);
    free(all);
}

/* series[order in time][variable][order in space] over one substep. False if it is nil. */
static bool expand_in_time(const zone_tfsf *all, const station_record *record, const incident_instant *instants,
                           double *series) {
    const ptrdiff_t width = (ptrdiff_t)record->count * ORDERS_IN_SPACE;
    double values[2 * FIRST_STATE * ORDERS_IN_SPACE];
    bool lit = false;
    CLEAR(series, all->times * width);
    for (int i = 0; i < all->times; i++) {
        lit |= incident_read(record, &instants[i], values);
        for (int k = 0; k < all->times; k++) {
#pragma omp simd
            for (ptrdiff_t j = 0; j < width; j++) {
                series[k * width + j] += all->powers[i][k] * values[j];
            }
        }
    }
    return lit;
}

static void add_to_face(const zone_tfsf *all, const tfsf_face *on, const matrix *from_powers,
                        const station_record *record, const double *series, ptrdiff_t stride, double *given) {
    const zone *dg = all->dg;
    const int axis = face_of_side(&dg->cut, side_of(dg, on->taker, on->which))->axis;
    double modes[MOST_TIMES][MOST_FACE_MODES], *out[MOST_TIMES];
    const double *in[MOST_TIMES];
    for (ptrdiff_t v = 0; v < record->count; v++) {
        const ptrdiff_t column = column_of(dg, axis, record->variables[v]), times = column != ABSENT ? all->times : 0;
        for (ptrdiff_t k = 0; k < times; k++) {
            in[k] = series + (k * record->count + v) * ORDERS_IN_SPACE;
            out[k] = modes[k];
        }
        dg->kernels->dense.multiply(from_powers, (int)times, in, out, false);
        for (ptrdiff_t k = 0; k < times; k++) {
            for (ptrdiff_t row = 0; row < from_powers->columns; row++) {
                given[k * stride + row * dg->column_count[axis] + column] += modes[k][row];
            }
        }
    }
}

typedef struct {
    const zone_tfsf *all;
    const zone_wave *own;
    const given_series *given;
    int set, substep;
    incident_instant instants[MOST_TIMES];
} tfsf_job;

static double *series_of(const zone_tfsf *all, const tfsf_face *on, const given_series *given) {
    return given->series + held_face(all->dg, on)->outer * given_size(given);
}

static void add_to_faces(int64_t first, int64_t end, void *context) {
    const tfsf_job *job = context;
    const given_series *given = job->given;
    double series[MOST_TIMES * 2 * FIRST_STATE * ORDERS_IN_SPACE];
    bool lit = false;
    for (int64_t i = first; i < end; i++) {
        const tfsf_face *on = &job->own->faces[i];
        const station_record *record = &job->own->table.records[on->station];
        lit =
            i == first || on->station != on[-1].station ? expand_in_time(job->all, record, job->instants, series) : lit;
        if (lit && on->from_powers[job->set].entries != NULL) {
            add_to_face(job->all, on, &on->from_powers[job->set], record, series, given->stride,
                        series_of(job->all, on, given) + (int64_t)job->substep * given->orders * given->stride);
        }
    }
}

void zone_tfsf_add(const zone_tfsf *all, int set, double time, double tau, const given_series *given,
                   thread_pool *pool) {
    for (int k = 0; k < all->count; k++) {
        for (int i = 0; i < all->waves[k].face_count; i++) {
            const tfsf_face *on = &all->waves[k].faces[i];
            const bool has_donors = beyond_side(&all->dg->cut, side_of(all->dg, on->taker, on->which)) == IN_BULK;
            CLEAR(series_of(all, on, given), has_donors ? 0 : given_size(given));
        }
    }
    for (int k = 0; k < all->count; k++) {
        const zone_wave *own = &all->waves[k];
        for (int substep = 0; substep < given->substeps && time <= own->table.until; substep++) {
            tfsf_job job = {all, own, given, set, .substep = substep};
            for (int i = 0; i < all->times; i++) {
                job.instants[i] =
                    incident_instant_at(&own->table, time + tau * (substep + all->nodes[i]) / given->substeps);
            }
            share_loop(pool, own->face_count, 8, add_to_faces, &job);
        }
    }
}
