/* The incident wave is a Taylor series along its axis, about one station for each cell and layer. Each power is
 * projected on an element once, and its trace kept. In time the wave is interpolated at Chebyshev's points. */
#include "stepping/band_inflow.h"

#include <math.h>

#include "base/gauss.h"
#include "base/lagrange.h"
#include "edges/collocation.h"
#include "edges/sharing.h"
#include "problem/backdrop.h"

enum { ORDERS_IN_SPACE = 14, MOST_TIMES = 10, MOST_FACE_MODES = 64 };

typedef struct {
    const element *taker;
    const element_face *face;
    int station;
    matrix from_powers[2]; /* to the face's modes, by the set that a half step starts from; with the sign */
} rim_face;

typedef struct {
    rim_face *faces;
    station *stations;
    int face_count, station_count;
    incident_table table;
} rim_wave;

struct band_inflow {
    const band *edges;
    rim_wave *waves;
    int count;
    int times;
    double nodes[MOST_TIMES];              /* within a substep, from 0 to 1 */
    double powers[MOST_TIMES][MOST_TIMES]; /* of each node's Lagrange polynomial */
};

static void prepare_times(band_inflow *rim) {
    for (int i = 0; i < rim->times; i++) {
        rim->nodes[i] = (1 - cos(M_PI * (i + 0.5) / rim->times)) / 2;
    }
    for (int i = 0; i < rim->times; i++) {
        lagrange_coefficients(rim->times, rim->nodes, i, rim->powers[i]);
    }
}

static bool cell_is_total(const inflow_wave *wave, const int64_t index[AXES], int set) {
    return inflow_is_total(wave, (int64_t[]){2 * index[0] + set, 2 * index[1] + set, 2 * index[2] + set});
}

/* The middle of the element's cell, or the nearest place in its layer. */
static int station_for(const band *edges, const source *wave, const element *one, rim_wave *own) {
    const problem *p = edges->problem;
    const int layer = stratum_at(p, wave, one->inside[wave->axis]);
    double centre[AXES];
    element_position(edges->mesh, one, (double[AXES]){0}, centre);
    const int found = stratum_at(p, wave, centre[wave->axis]);
    const double coordinate =
        found == layer ? centre[wave->axis]
                       : face_of_wave(p, wave, 0) + wave->heading * wave->strata[layer + (found > layer)].depth;
    for (int i = 0; i < own->station_count; i++) {
        if (own->stations[i].stratum == layer && own->stations[i].coordinate == coordinate) {
            return i;
        }
    }
    *APPEND(own->stations, own->station_count) = (station){coordinate, layer, ORDERS_IN_SPACE, false};
    return own->station_count - 1;
}

/* A row of the face's modes for each power of the distance from the station, in cells. */
static matrix traces_of_powers(const band *edges, const rim_face *on, int axis, double origin) {
    const element *one = on->taker;
    const matrix powers = matrix_new(ORDERS_IN_SPACE, one->rule.count);
    for (int i = 0; i < one->rule.count; i++) {
        double position[AXES], value = one->rule.points[i].weight;
        element_position(edges->mesh, one, one->rule.points[i].at, position);
        for (int order = 0; order < ORDERS_IN_SPACE; order++) {
            matrix_row(&powers, order)[i] = value;
            value *= (position[axis] - origin) / edges->mesh->spacing[axis];
        }
    }
    const dense_kernels *kernels = &edges->kernels->dense;
    const matrix modes = modes_at(kernels, &one->modes, one->rule.points, one->rule.count);
    const matrix projected = matrix_product(kernels, &powers, &modes);
    const matrix all = matrix_product(kernels, &projected, &one->traces[on->face->group]);
    const matrix own = matrix_new(ORDERS_IN_SPACE, on->face->rows);
    for (int order = 0; order < ORDERS_IN_SPACE; order++) {
        COPY(matrix_row(&own, order), matrix_row(&all, order) + on->face->first_row, on->face->rows);
    }
    void *const spent[] = {powers.entries, modes.entries, projected.entries, all.entries};
    for (int i = 0; i < COUNT_OF(spent); i++) {
        free(spent[i]);
    }
    return own;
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

/* In the second half of a step a face to the bulk has a donor at each corner. This keeps what the foreign ones cover.
 * False if there are none. */
static bool mask_foreign_parts(const band *edges, const inflow_wave *wave, const rim_face *on, half_overlaps halves,
                               const matrix *mask) {
    const int normal = on->face->group, along = edges->mesh->dimensions - 1;
    const bool total = cell_is_total(wave, on->taker->anchor, DUAL);
    int powers[MOST_FACE_MODES][AXES];
    list_powers(along, edges->degree, powers);
    bool any = false;
    for (int part = 0; part < 1 << along; part++) {
        int64_t node[AXES] = {on->face->cell[0], on->face->cell[1], on->face->cell[2]};
        node[normal] += on->face->outwards < 0;
        for (int which = 0; which < along; which++) {
            node[which + (which >= normal)] += part >> which & 1;
        }
        const bool foreign = cell_is_total(wave, node, PRIMAL) != total;
        any |= foreign;
        for (int e = 0; e < mask->rows * mask->rows && foreign; e++) {
            double overlap = 1;
            for (int which = 0; which < along; which++) {
                overlap *= halves[part >> which & 1][powers[e / mask->rows][which]][powers[e % mask->rows][which]];
            }
            matrix_row(mask, e / mask->rows)[e % mask->rows] += overlap;
        }
    }
    return any;
}

static void consider_face(const band *edges, const inflow_wave *wave, rim_face on, half_overlaps halves,
                          rim_wave *own) {
    const bool total = cell_is_total(wave, on.taker->anchor, DUAL), in_bulk = on.face->other == IN_BULK;
    const bool foreign =
        total != cell_is_total(wave, in_bulk ? on.face->cell : edges->elements[on.face->other].anchor, DUAL);
    const matrix mask = matrix_new(on.face->rows, on.face->rows);
    const bool partly = in_bulk ? mask_foreign_parts(edges, wave, &on, halves, &mask) : foreign;
    if (foreign || partly) {
        on.station = station_for(edges, wave->source, on.taker, own);
        const matrix whole = traces_of_powers(edges, &on, wave->source->axis, own->stations[on.station].coordinate);
        for (int i = 0; i < whole.rows * whole.stride && !total; i++) {
            whole.entries[i] = -whole.entries[i];
        }
        for (int row = 0; row < mask.rows && !in_bulk; row++) {
            matrix_row(&mask, row)[row] = 1;
        }
        on.from_powers[DUAL] = partly ? matrix_product(&edges->kernels->dense, &whole, &mask) : (matrix){0};
        on.from_powers[PRIMAL] = foreign ? whole : (matrix){0};
        free(foreign ? NULL : whole.entries);
        *APPEND(own->faces, own->face_count) = on;
    }
    free(mask.entries);
}

static rim_wave find_rim(const band *edges, const inflow_wave *wave) {
    half_overlaps halves = {0};
    const int size = edges->mesh->dimensions > 1 ? edges->degree + 1 : 0;
    for (int e = 0; e < 2 * size * size; e++) {
        halves[e / size / size][e / size % size][e % size] =
            overlap_on_half(e / size / size, e / size % size, e % size);
    }
    rim_wave own = {0};
    for (const element *one = edges->elements; one < edges->elements + edges->count; one++) {
        for (const element_face *side = one->faces; side < one->faces + one->face_count; side++) {
            if (has_outside_values(side)) {
                consider_face(edges, wave, (rim_face){.taker = one, .face = side}, halves, &own);
            }
        }
    }
    return own;
}

band_inflow *band_inflow_new(const band *edges, const equations *system, const inflow *waves,
                             const outside_series *outside, report *messages) {
    band_inflow *rim = NEW(band_inflow, 1);
    *rim = (band_inflow){edges, .times = MIN(outside->orders, MOST_TIMES)};
    prepare_times(rim);
    for (int i = 0; i < waves->count; i++) {
        rim_wave own = find_rim(edges, &waves->waves[i]);
        if (own.face_count > 0) {
            own.table = incident_table_new(edges->problem, system, waves->waves[i].source, own.stations,
                                           own.station_count, messages);
            *APPEND(rim->waves, rim->count) = own;
        }
    }
    if (rim->count == 0) {
        free(rim);
        return NULL;
    }
    return rim;
}

void band_inflow_free(band_inflow *rim) {
    for (int k = 0; rim != NULL && k < rim->count; k++) {
        rim_wave *own = &rim->waves[k];
        for (int i = 0; i < 2 * own->face_count; i++) {
            free(own->faces[i / 2].from_powers[i % 2].entries);
        }
        free(own->faces);
        free(own->stations);
        incident_table_free(&own->table);
    }
    free(rim != NULL ? rim->waves : NULL);
    free(rim);
}

/* series[order in time][variable][order in space] over one substep. False if it is nil. */
static bool expand_in_time(const band_inflow *rim, const station_record *record, const incident_instant *instants,
                           double *series) {
    const ptrdiff_t width = (ptrdiff_t)record->count * ORDERS_IN_SPACE;
    double values[2 * FIRST_STATE * ORDERS_IN_SPACE];
    bool lit = false;
    CLEAR(series, rim->times * width);
    for (int i = 0; i < rim->times; i++) {
        lit |= incident_read(record, &instants[i], values);
        for (int k = 0; k < rim->times; k++) {
#pragma omp simd
            for (ptrdiff_t j = 0; j < width; j++) {
                series[k * width + j] += rim->powers[i][k] * values[j];
            }
        }
    }
    return lit;
}

static void add_to_face(const band_inflow *rim, const rim_face *on, const matrix *from_powers,
                        const station_record *record, const double *series, int stride, double *outside) {
    for (ptrdiff_t v = 0; v < record->count; v++) {
        const ptrdiff_t column = traced_column(on->taker->physics, on->face->group, record->variables[v]);
        for (ptrdiff_t k = 0; k < rim->times && column != ABSENT; k++) {
            _Alignas(CACHE_LINE) double modes[2 * MOST_FACE_MODES];
            rim->edges->kernels->dense.multiply(from_powers, 1,
                                                (const double *[]){series + (k * record->count + v) * ORDERS_IN_SPACE},
                                                (double *[]){modes}, false);
            for (int row = 0; row < on->face->rows; row++) {
                outside[k * stride + column * on->face->rows + row] += modes[row];
            }
        }
    }
}

typedef struct {
    const band_inflow *rim;
    const rim_wave *own;
    const outside_series *outside;
    int set, substep;
    incident_instant instants[MOST_TIMES];
} rim_job;

static void add_stations(int64_t first, int64_t end, void *context) {
    const rim_job *job = context;
    const rim_wave *own = job->own;
    const outside_series *outside = job->outside;
    double series[MOST_TIMES * 2 * FIRST_STATE * ORDERS_IN_SPACE];
    for (int64_t index = first; index < end; index++) {
        const station_record *record = &own->table.records[index];
        const bool lit = expand_in_time(job->rim, record, job->instants, series);
        for (const rim_face *on = own->faces; lit && on < own->faces + own->face_count; on++) {
            if (on->station == index && on->from_powers[job->set].entries != NULL) {
                add_to_face(job->rim, on, &on->from_powers[job->set], record, series, outside->stride,
                            outside->series + on->face->outer * outside_size(outside) +
                                (int64_t)job->substep * outside->orders * outside->stride);
            }
        }
    }
}

void band_inflow_add(const band_inflow *rim, int set, double time, double tau, const outside_series *outside,
                     thread_pool *pool) {
    for (int k = 0; rim != NULL && k < rim->count; k++) {
        for (const rim_face *on = rim->waves[k].faces; on < rim->waves[k].faces + rim->waves[k].face_count; on++) {
            CLEAR(outside->series + on->face->outer * outside_size(outside),
                  on->face->on_rim ? outside_size(outside) : 0);
        }
    }
    for (int k = 0; rim != NULL && k < rim->count; k++) {
        const rim_wave *own = &rim->waves[k];
        for (int substep = 0; substep < outside->substeps && time <= own->table.until; substep++) {
            rim_job job = {rim, own, outside, set, .substep = substep};
            for (int i = 0; i < rim->times; i++) {
                job.instants[i] =
                    incident_instant_at(&own->table, time + tau * (substep + rim->nodes[i]) / outside->substeps);
            }
            share_loop(pool, own->table.count, 2, add_stations, &job);
        }
    }
}
