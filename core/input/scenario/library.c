#include "input/scenario/library.h"

#include <ctype.h>
#include <math.h>
#include <strings.h>

#include "foundation/base/paths.h"
#include "input/dispersion/index_file.h"

const char **library_names(document *d) {
    char **files = list_folder(pool_adopt(&d->memory, path_home(HOME_MATERIALS)), ".yaml");
    int count = 0;
    while (files[count] != NULL) {
        count++;
    }
    const char **names = POOL_NEW(&d->memory, const char *, count + 1);
    for (int i = 0; i < count; i++) {
        names[i] = pool_adopt(&d->memory, string_format("%.*s", (int)(strrchr(files[i], '.') - files[i]), files[i]));
    }
    free_names(files);
    return names;
}

static library_entry load(document *d, const char *name) {
    const char *folder = pool_adopt(&d->memory, path_home(HOME_MATERIALS));
    const char *path = pool_adopt(&d->memory, string_format("%s/%s.yaml", folder, name));
    return (library_entry){name, strchr(name, '/') == NULL && path_exists(path) ? document_load(d, path) : NULL};
}

static bool has_alias(const item *file, const char *name) {
    const item *aliases = item_get(file, "aliases");
    bool found = false;
    for (int i = 0; aliases != NULL && i < aliases->count; i++) {
        found |= strcasecmp(aliases->children[i]->text, name) == 0;
    }
    return found;
}

library_entry library_find(document *d, const char *name) {
    char *plain = pool_adopt(&d->memory, string_copy(name));
    for (char *c = plain; *c != '\0'; c++) {
        *c = (char)(*c == ' ' || *c == '-' ? '_' : tolower((unsigned char)*c));
    }
    library_entry found = load(d, plain);
    for (const char **next = found.file ? NULL : library_names(d); found.file == NULL && *next != NULL; next++) {
        const library_entry entry = load(d, *next);
        found = has_alias(entry.file, name) ? entry : found;
    }
    return found;
}

/* The logarithm of the ratio of wavelengths that the two share; below 0, of that which parts them. */
static double overlap(document *d, const item *set, waveband band) {
    index_data data;
    return read_index_data(d, set, &data) ? log(fmin(band.to, data.range.to) / fmax(band.from, data.range.from))
                                          : -INFINITY;
}

library_sets library_sets_for(document *d, item *file, waveband band) {
    item *other = item_get(file, "otherwise");
    if (other == NULL || (band.from == 0 && isinf(band.to))) {
        return (library_sets){file, NULL};
    }
    const double own = overlap(d, file, band), others = overlap(d, other, band);
    library_sets sets = others > own ? (library_sets){other, file} : (library_sets){file, other};
    sets.second = fmax(own, others) >= 0 ? sets.second : NULL;
    return sets;
}

bool library_holds(document *d, const item *file, double wavelength) {
    return overlap(d, file, (waveband){wavelength, wavelength}) >= 0;
}
