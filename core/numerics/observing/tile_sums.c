#include "numerics/observing/tile_sums.h"

#include "foundation/base/memory.h"

static int64_t place_on_grid(const tile_points *points, const sample_grid *grid, int64_t point) {
    int64_t place = 0, step = 1;
    for (int axis = 0; axis < AXES; axis++) {
        place += step * points->points[axis][point % points->count[axis]].index;
        step *= grid->count[axis];
        point /= points->count[axis];
    }
    return place;
}

static int ascending(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

static int64_t *find_place(const share *piece, int64_t place) {
    return bsearch(&place, piece->places, (size_t)piece->place_count, sizeof place, ascending);
}

/* Lists the points of both sets, each once. */
static void list_places(share *piece) {
    int64_t *places = NEW(int64_t, piece->points[PRIMAL].volume + piece->points[DUAL].volume), total = 0;
    for (int set = 0; set < 2; set++) {
        for (int64_t point = 0; point < piece->points[set].volume; point++) {
            places[total++] = place_on_grid(&piece->points[set], &piece->source->grid, point);
        }
    }
    qsort(places, (size_t)total, sizeof *places, ascending);
    for (int64_t i = 0; i < total; i++) {
        if (i == 0 || places[i] != places[piece->place_count - 1]) {
            places[piece->place_count++] = places[i];
        }
    }
    piece->places = places;
}

static void find_rows(share *piece, int set) {
    const tile_points *points = &piece->points[set];
    piece->rows[set] = NEW(int64_t, points->volume);
    for (int64_t point = 0; point < points->volume; point++) {
        piece->rows[set][point] = find_place(piece, place_on_grid(points, &piece->source->grid, point)) - piece->places;
    }
}

static int64_t value_count(const share *piece) {
    return piece->place_count * piece->source->quantity_count;
}

static void free_share(share *piece) {
    for (int set = 0; set < 2; set++) {
        points_free(&piece->points[set]);
        free(piece->rows[set]);
    }
    free(piece->places);
}

tile_sums tile_sums_new(const mesh *mesh, int tile_index, const channel *channels, int count) {
    tile_sums own = {0};
    for (const channel *source = channels; source < channels + count; source++) {
        share piece = {.source = source, .offset = own.count};
        for (int set = 0; set < 2; set++) {
            piece.points[set] = points_of_grid(mesh, tile_index, set, &source->grid);
        }
        if (piece.points[PRIMAL].volume + piece.points[DUAL].volume == 0) {
            free_share(&piece);
            continue;
        }
        list_places(&piece);
        find_rows(&piece, PRIMAL);
        find_rows(&piece, DUAL);
        own.count += source->plan ? fourier_block_size(source->plan, value_count(&piece)) : 0;
        *APPEND(own.shares, own.share_count) = piece;
    }
    own.sums = own.count > 0 ? NEW(double, own.count) : NULL;
    return own;
}

void tile_sums_free(tile_sums *own) {
    for (int i = 0; i < own->share_count; i++) {
        free_share(&own->shares[i]);
    }
    free(own->shares);
    free(own->sums);
    *own = (tile_sums){0};
}

void tile_sums_add(worker *worker, const tile_sums *own, const share *piece, int set, const double *values) {
    const int quantities = piece->source->quantity_count;
    const int64_t points = piece->points[set].volume, count = value_count(piece);
    double *ordered = buffer_reserve(&worker->work, count);
    CLEAR(ordered, count);
    for (int64_t point = 0; point < points; point++) {
        for (int k = 0; k < quantities; k++) {
            ordered[piece->rows[set][point] * quantities + k] = values[k * points + point];
        }
    }
    fourier_add(piece->source->plan, ordered, count, own->sums + piece->offset);
}

void share_place_values(const share *piece, int set, const double *values, double *whole) {
    const int quantities = piece->source->quantity_count;
    const int64_t points = piece->points[set].volume;
    for (int64_t point = 0; point < points; point++) {
        for (int k = 0; k < quantities; k++) {
            /* no -0, which a sum over ranks would lose */
            whole[piece->places[piece->rows[set][point]] * quantities + k] = values[k * points + point] + 0.0;
        }
    }
}

static const share *share_of(const tile_sums *own, const channel *source) {
    for (int i = 0; i < own->share_count; i++) {
        if (own->shares[i].source == source) {
            return &own->shares[i];
        }
    }
    return NULL;
}

double *tile_sums_at(const tile_sums *own, const channel *source, int64_t point) {
    const share *piece = share_of(own, source);
    const int64_t *found = piece != NULL ? find_place(piece, point) : NULL;
    const int64_t each = 2 * (int64_t)source->quantity_count * source->monitor->omega_count;
    return found != NULL ? own->sums + piece->offset + (found - piece->places) * each : NULL;
}

void tile_sums_collect(const tile_sums *own, const channel *source, int frequency, double *totals) {
    const share *piece = share_of(own, source);
    if (piece != NULL) {
        fourier_collect(source->plan, own->sums + piece->offset, value_count(piece), frequency, piece->places,
                        source->quantity_count, totals);
    }
}
