#include "results/output/pictures/regions.h"

#include <math.h>

#include "foundation/base/bytes.h"
#include "foundation/base/paths.h"

static const char FILE_NAME[] = "plot-data/regions.bin";

static void transfer_raster(raster *r, stream *bytes) {
    TRANSFER(bytes, r->size);
    TRANSFER(bytes, r->origin);
    TRANSFER(bytes, r->spacing);
    const bool fits = stream_holds(bytes, r->size[0], sizeof(float)) &&
                      stream_holds(bytes, r->size[1], sizeof(float)) &&
                      stream_holds(bytes, r->size[0] * r->size[1], sizeof(float));
    if (bytes->reading) {
        r->size[0] = fits ? r->size[0] : 0;
        r->values = NEW(float, r->size[0] * r->size[1]);
    }
    transfer(bytes, r->values, r->size[0] * r->size[1], sizeof(float));
}

int regions_save(folder *out, raster map) {
    text contents = {0};
    stream bytes = stream_writing(&contents);
    transfer_raster(&map, &bytes);
    const int status = folder_write(out, FILE_NAME, &contents);
    free(contents.data);
    return status;
}

raster regions_load(folder *out, const char *inner) {
    raster map = {0};
    text contents = {0};
    read_file(folder_path(out, folder_name(out, "%s/%s", inner ? inner : ".", FILE_NAME)), INT32_MAX, &contents);
    stream bytes = stream_reading(&contents);
    transfer_raster(&map, &bytes);
    free(contents.data);
    pool_adopt(&out->memory, map.values);
    return map;
}

/* A stretch of one medium, from pixel `first` up to `end`. */
typedef struct {
    int64_t first, end;
    long medium;
} stretch;

/* Between media 0 and 2 a smooth edge passes through 1, so a medium counts only where the map rests on it. */
static bool rests_at(const raster *map, int64_t i) {
    const float value = map->values[i], before = map->values[MAX(i - 1, 0)],
                after = map->values[MIN(i + 1, map->size[0] - 1)];
    return value == roundf(value) || (value - before) * (after - value) <= 0;
}

static bool next_stretch(const raster *map, stretch *s) {
    int64_t i = s->first = s->end;
    while (i + 1 < map->size[0] && !rests_at(map, i)) {
        i++;
    }
    if (i >= map->size[0]) {
        return false;
    }
    s->medium = lroundf(map->values[i]);
    int64_t next = i;
    while (next < map->size[0] && (lroundf(map->values[next]) == s->medium || !rests_at(map, next))) {
        next++;
    }
    for (s->end = next; next < map->size[0] && s->end > i + 1; s->end--) {
        const float value = map->values[s->end - 1];
        if (fabsf(value - (float)s->medium) <= fabsf(value - map->values[next])) {
            break;
        }
    }
    return true;
}

static double side_of(const script *s, const raster *map, int64_t pixel) {
    return (map->origin[0] + ((double)pixel - 0.5) * map->spacing[0]) * solver_length_factor(s);
}

void add_region_bands(script *s, const raster *map) {
    static const char *const tints[] = {"d9d9d9", "f3e6c4", "d5e8f3", "dcefd8", "eedbe8"};
    for (stretch part = {0}; next_stretch(map, &part);) {
        if (part.medium > 0) {
            script_add(s,
                       "set object rectangle from %.6g, graph 0 to %.6g, graph 1 behind fillcolor '#%s' fillstyle "
                       "solid noborder\n",
                       side_of(s, map, part.first), side_of(s, map, part.end),
                       tints[(part.medium - 1) % COUNT_OF(tints)]);
        }
    }
}

void add_region_lines(script *s, const raster *map) {
    for (stretch part = {0}; next_stretch(map, &part);) {
        if (part.first > 0) {
            script_add(s, "set arrow from %.6g, graph 0 to %.6g, graph 1 nohead front linecolor rgb '#60ffffff'\n",
                       side_of(s, map, part.first), side_of(s, map, part.first));
        }
    }
}
