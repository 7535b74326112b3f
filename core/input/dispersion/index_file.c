#include "input/dispersion/index_file.h"

#include <math.h>
#include <strings.h>

#include "foundation/base/paths.h"
#include "foundation/expression/lexer.h"
#include "input/dispersion/index_columns.h"
#include "input/reading/encoding.h"

/* Numbers parted by spaces or lines. Returns how many, or -1 after a fault. */
static int read_numbers(document *d, const item *value, double **numbers) {
    int count = 0;
    *numbers = POOL_NEW(&d->memory, double, (int64_t)strlen(value->text) / 2 + 1);
    for (token t = next_token(value->text, 0); t.kind != TOKEN_END; t = next_token(value->text, t.end)) {
        const double sign = t.kind == '-' ? -1 : 1;
        t = t.kind == '-' || t.kind == '+' ? next_token(value->text, t.end) : t;
        if (t.kind != TOKEN_NUMBER || !isfinite(t.number) || value->text[t.end] == '.') {
            report_add(d->messages, ERROR, value->where,
                       "%s must be numbers parted by spaces, but has '%.*s' after %d%s", value->key, t.end - t.start,
                       value->text + t.start, count, t.kind == ',' ? "; a decimal comma is written as a point" : "");
            return -1;
        }
        (*numbers)[count++] = sign * t.number;
    }
    return count;
}

static void read_range(document *d, const item *entry, index_data *data) {
    const item *value = item_get(entry, "wavelength_range");
    value = value ? value : item_get(entry, "range");
    double *ends = NULL;
    const int count = value ? read_numbers(d, value, &ends) : -1;
    if (count == 2 && ends[0] >= 0 && ends[0] < ends[1]) {
        data->range = (waveband){ends[0], ends[1]};
    } else if (count >= 0) {
        report_add(d->messages, ERROR, value->where, "the range needs two wavelengths, the shorter first");
    }
}

/* The database leaves out coefficients of 0 at the end, even the second of a pair. */
static void read_formula(document *d, const item *entry, int formula, index_data *data) {
    static const int most[FORMULAS + 1] = {[7] = 6, [8] = 4, [9] = 6};
    const item *value = item_get(entry, "coefficients");
    double *numbers = NULL;
    const int count = value ? read_numbers(d, value, &numbers) : 0;
    const int limit = most[formula] ? most[formula] : MOST_COEFFICIENTS;
    const place where = (value ? value : entry)->where;
    if (count == 0) {
        report_add(d->messages, ERROR, where, "formula %d needs 'coefficients'", formula);
    } else if (count > limit) {
        report_add(d->messages, ERROR, where, "formula %d has at most %d coefficients", formula, limit);
    } else if (count > 0) {
        COPY(data->coefficients, numbers, count);
    }
    data->formula = formula;
    read_range(d, entry, data);
}

/* `kind` is "n", "k" or "nk". */
static void read_table(document *d, const item *entry, const char *kind, index_data *data) {
    const item *value = item_get(entry, "data");
    const int width = 1 + (int)strlen(kind);
    double *numbers = NULL;
    const int count = value ? read_numbers(d, value, &numbers) : 0;
    int lines = 0;
    for (const char *at = value ? value->text : ""; *(at += strspn(at, " \t\r\n")) != '\0'; at += strcspn(at, "\n")) {
        lines++;
    }
    if (count == 0 || (count > 0 && (count % width != 0 || (lines > 1 && count != lines * width)))) {
        report_add(d->messages, ERROR, (value ? value : entry)->where,
                   "'tabulated %s' needs 'data', with %d numbers on each line", kind, width);
        return;
    }
    for (int column = 1; column < width && count > 0; column++) {
        index_table *table = kind[column - 1] == 'k' || kind[column - 1] == 'K' ? &data->k : &data->n;
        *table = (index_table){POOL_NEW(&d->memory, table_point, count / width), count / width};
        for (int i = 0; i < table->count; i++) {
            table->points[i] = (table_point){numbers[(ptrdiff_t)i * width], numbers[i * width + column]};
        }
    }
}

/* Returns whether the entry gives n. */
static bool read_entry(document *d, const item *entry, index_data *data) {
    const item *type = item_get(entry, "type");
    const char *name = type ? type->text : "";
    if (strncasecmp(name, "formula ", 8) == 0 && name[8] >= '1' && name[8] <= '0' + FORMULAS && name[9] == '\0') {
        read_formula(d, entry, name[8] - '0', data);
        return true;
    }
    const char *kind = strncasecmp(name, "tabulated ", 10) == 0 ? name + 10 : "";
    if (strcasecmp(kind, "n") != 0 && strcasecmp(kind, "k") != 0 && strcasecmp(kind, "nk") != 0) {
        report_add(d->messages, ERROR, (type ? type : entry)->where,
                   "data of type '%s' are no refractive index; hermax reads formula 1 to formula 9, and tabulated "
                   "n, k and nk",
                   name);
        return false;
    }
    read_table(d, entry, kind, data);
    return strcasecmp(kind, "k") != 0;
}

bool read_index_data(document *d, const item *file, index_data *data) {
    const item *list = item_get(file, "DATA");
    const int errors = d->messages->errors;
    int givers = 0;
    *data = (index_data){.range = {0, INFINITY}};
    for (int i = 0; list != NULL && list->type == ITEM_LIST && i < list->count; i++) {
        givers += read_entry(d, list->children[i], data);
    }
    if (givers != 1 && d->messages->errors == errors) {
        report_add(d->messages, ERROR, (list ? list : file)->where, "%s",
                   givers == 0 && data->k.count > 0
                       ? "these data have k but no n; choose another data set, or add an entry for n under DATA"
                       : "expected a refractiveindex.info file, with one formula or table for n in a list under DATA");
    }
    return d->messages->errors == errors && settle_index_tables(d, (list ? list : file)->where, data);
}

static bool is_database_file(const char *path) {
    text contents = {0};
    const bool readable = read_file(path, LARGEST_FILE, &contents) && decode_text(&contents);
    const bool marked = readable && strstr(text_string(&contents), "DATA") && strstr(contents.data, "type:");
    free(contents.data);
    return marked || ends_with(path, ".yml") || ends_with(path, ".yaml");
}

bool read_index_file(document *d, const char *path, const char *unit, index_data *data) {
    if (is_database_file(path)) {
        const item *file = document_load(d, path);
        return file != NULL && read_index_data(d, file, data);
    }
    const column_file file = columns_read(d, path);
    return file.count > 0 && read_index_columns(d, &file, unit, data);
}
