#include "input/reading/reader.h"

#include <ctype.h>
#include <math.h>
#include <strings.h>

void refuse(reader *r, const item *at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report_add_list(r->messages, ERROR, at->where, format, arguments);
    va_end(arguments);
}

void refuse_unknown(reader *r, place where, const char *what, suggestion *hint) {
    const char *wrong = hint->wrong;
    char *advice = suggestion_finish(hint);
    const bool cut_formula = strchr(wrong, ')') != NULL;
    report_add(r->messages, ERROR, where, "unknown %s '%s'; %s", what, wrong,
               cut_formula ? "inside { }, put a formula that has commas in quotes" : advice);
    free(advice);
}

const char *name_of(const item *value) {
    return value->key ? value->key : "this entry";
}

static bool is_empty(const item *value) {
    const char *t = value->text;
    return value->type == ITEM_TEXT &&
           (t[strspn(t, " \t\n")] == '\0' || (!value->quoted && (same(t, "~") || strcasecmp(t, "null") == 0)));
}

static item *expect(reader *r, item *value, item_type type) {
    static const char *const shapes[] = {"a single value", "a list, as in [a, b]", "a mapping, as in {key: value}"};
    if (value != NULL && is_empty(value)) {
        refuse(r, value, "%s is empty; give it %s, or remove it", name_of(value), shapes[type]);
    } else if (value != NULL && value->type != type) {
        const bool glued = type == ITEM_MAP && strchr(value->text, ':') != NULL;
        refuse(r, value, "%s must be %s%s", name_of(value), shapes[type],
               glued ? ", with a space after each colon" : "");
    } else {
        return value;
    }
    return NULL;
}

item *read_map(reader *r, item *value, const char *const *keys) {
    item *map = expect(r, value, ITEM_MAP);
    for (int i = 0; map != NULL && keys != NULL && i < map->count; i++) {
        suggestion hint = {.wrong = map->children[i]->key};
        const char *const *key = keys;
        while (*key != NULL && !same(*key, hint.wrong)) {
            key++;
        }
        if (*key == NULL) {
            for (key = keys; *key != NULL; key++) {
                suggestion_offer(&hint, *key);
            }
            refuse_unknown(r, map->children[i]->key_where, "key", &hint);
        }
    }
    return map;
}

item *read_list(reader *r, item *value) {
    return expect(r, value, ITEM_LIST);
}

item *require(reader *r, const item *map, const char *key) {
    item *value = item_get(map, key);
    if (map != NULL && value == NULL) {
        report_add(r->messages, ERROR, map->key_where, "%s needs the key '%s'",
                   map == r->root ? "a scenario" : name_of(map), key);
    }
    return value;
}

int one_of(reader *r, const item *map, const char *const *keys, bool needed) {
    int found = -1;
    text all = {0};
    for (int i = 0; keys[i] != NULL; i++) {
        const item *value = item_get(map, keys[i]);
        text_add(&all, "%s'%s'", i == 0 ? "" : (keys[i + 1] ? ", " : " or "), keys[i]);
        if (value != NULL && found >= 0) {
            report_add(r->messages, ERROR, value->key_where, "'%s' and '%s' are both given; keep one", keys[found],
                       keys[i]);
        }
        found = value != NULL && found < 0 ? i : found;
    }
    if (map != NULL && found < 0 && needed) {
        report_add(r->messages, ERROR, map->key_where, "%s needs %s", name_of(map), all.data);
    }
    free(all.data);
    return found;
}

const char *read_text(reader *r, item *value, const char *fallback) {
    return expect(r, value, ITEM_TEXT) ? value->text : fallback;
}

/* A word in any case, with stray spaces or a typographic minus. */
static bool spells(const char *typed, const char *word) {
    typed += strspn(typed, " ");
    if (word[0] == '-' && (strncmp(typed, "\u2212", 3) == 0 || strncmp(typed, "\u2013", 3) == 0)) {
        typed += 3;
        word++;
    }
    const size_t length = strlen(word);
    return strncasecmp(typed, word, length) == 0 && typed[length + strspn(typed + length, " \n")] == '\0';
}

static char *first_spelling(reader *r, const char *spellings) {
    return pool_adopt(&r->document->memory, string_format("%.*s", (int)strcspn(spellings, "|"), spellings));
}

int read_choice(reader *r, item *value, const char *const *choices, int fallback) {
    suggestion hint = {.wrong = read_text(r, value, NULL)};
    for (int i = 0; hint.wrong != NULL && choices[i] != NULL; i++) {
        for (const char *word = choices[i]; word != NULL; word = strchr(word + 1, '|')) {
            if (spells(hint.wrong, first_spelling(r, word + (*word == '|')))) {
                value->meaning = first_spelling(r, choices[i]);
                return i;
            }
        }
    }
    for (int i = 0; hint.wrong != NULL && choices[i] != NULL; i++) {
        suggestion_offer(&hint, first_spelling(r, choices[i]));
    }
    if (hint.wrong != NULL) {
        refuse_unknown(r, value->where, value->key ? value->key : "word", &hint);
    }
    return fallback;
}

bool read_flag(reader *r, item *value, bool fallback) {
    return read_choice(r, value, KEYS("false", "true", "no", "yes", "off", "on"), fallback) % 2;
}

bool check_label(reader *r, place where, const char *name) {
    static const char *const taken[] = {"energy", "fields",     "summary",   "compare",  "converge",
                                        "orders", "checkpoint", "spacetime", "plot-data"};
    bool safe =
        name[0] != '\0' && strlen(name) <= 100 && strchr(".=+-@ ", name[0]) == NULL && strpbrk(name, "/\\") == NULL;
    for (const char *c = name; *c != '\0'; c++) {
        safe &= !iscntrl((unsigned char)*c);
    }
    bool reserved = strncmp(name, "previous-", 9) == 0 || strncmp(name, "compare-", 8) == 0;
    for (int i = 0; i < COUNT_OF(taken); i++) {
        const size_t length = strlen(taken[i]);
        reserved |= strncasecmp(name, taken[i], length) == 0 && (name[length] == '\0' || name[length] == '.');
    }
    if (!safe) {
        report_add(r->messages, ERROR, where,
                   "this name becomes a file's name and a CSV field, so it must have 1 to 100 "
                   "characters, no slash or control character, and not start with a space or one of . = + - @");
    } else if (reserved) {
        report_add(r->messages, ERROR, where, "the name '%s' belongs to hermax's own results; choose another", name);
    }
    return safe && !reserved;
}

static void note_meaning(reader *r, item *value, quantity read) {
    if (graph_is_constant(r->p->g, read.component[0])) {
        const double number = graph_number(r->p->g, read.component[0]) * problem_scale(r->p, read.unit);
        value->meaning = pool_adopt(&r->document->memory, string_format("%.15g", number));
    }
}

/* `unit` only settles what eV stands for. */
static bool read_formula(reader *r, item *value, dimension unit, formula *result) {
    if (expect(r, value, ITEM_TEXT) == NULL) {
        return false;
    }
    *result = formula_read_as(&r->names, value->text, unit);
    if (result->error != NULL) {
        place where = value->where;
        where.column += value->quoted + result->error_offset;
        report_add(r->messages, ERROR, where, "%s", result->error);
        free(result->error);
        return false;
    }
    note_meaning(r, value, result->value);
    return true;
}

bool read_quantity(reader *r, item *value, formula *result) {
    return read_formula(r, value, FREQUENCY, result);
}

static void refuse_unit(reader *r, const item *value, dimension found, dimension wanted) {
    if (dimension_equal(found, DIMENSIONLESS)) {
        refuse(r, value, "%s needs a unit with the dimension of %s, as the scenario has physical units (line %d)",
               name_of(value), dimension_label(wanted).text, r->first_unit.line);
    } else if (dimension_equal(wanted, DIMENSIONLESS)) {
        refuse(r, value, "%s is a pure number, but has the dimension of %s here", name_of(value),
               dimension_label(found).text);
    } else {
        refuse(r, value, "%s needs the dimension of %s, but has that of %s", name_of(value),
               dimension_label(wanted).text, dimension_label(found).text);
    }
}

term read_counted_term(reader *r, item *value, dimension unit, counting counts, int allowed) {
    formula read;
    if (!read_formula(r, value, unit, &read)) {
        return NO_TERM;
    }
    const term t = read.value.component[0];
    if (graph_depends(r->p->g, t, ~allowed)) {
        refuse(r, value, "%s may not depend on %s", name_of(value),
               graph_depends(r->p->g, t, ~allowed & ON_TIME) ? "t" : "the position");
    } else if (graph_is_constant(r->p->g, t) && isnan(graph_number(r->p->g, t))) {
        refuse(r, value, "%s is not a number: the formula is undefined", name_of(value));
    } else if (r->p->physical && !quantity_fits(r->p->g, &read.value, unit)) {
        refuse_unit(r, value, read.value.unit, unit);
    } else if (counts_radians(counts) && counts_cycles(read.value.counts)) {
        refuse(r, value, "%s counts radians, and hertz count cycles; write 2*pi*(%s), or use rad/s", name_of(value),
               value->text);
    } else if (counts_cycles(counts) && counts_radians(read.value.counts)) {
        const term cycles = graph_scale(r->p->g, 1 / (2 * M_PI), t);
        note_meaning(r, value, scalar_quantity(cycles, unit));
        return cycles;
    } else {
        return t;
    }
    return NO_TERM;
}

/* A chirp is the rate of an angular frequency. */
term read_term(reader *r, item *value, dimension unit, int allowed) {
    const bool chirp = dimension_equal(unit, dimension_times(FREQUENCY, FREQUENCY, 1));
    return read_counted_term(r, value, unit, chirp ? IN_RADIANS : (counting){0}, allowed);
}

static double check_range(reader *r, const item *value, term t, number_range range, double fallback) {
    if (t == NO_TERM) {
        return fallback;
    }
    const double number = graph_number(r->p->g, t);
    if (range != MAYBE_INFINITE && !(fabs(number) < 1e100)) {
        refuse(r, value, "%s must be finite, and below 1e100", name_of(value));
    } else if ((range == POSITIVE && number < 1e-100) || (range == NONNEGATIVE && number < 0)) {
        refuse(r, value, "%s must %s", name_of(value), range == POSITIVE ? "be positive" : "not be negative");
    } else {
        return number;
    }
    return fallback;
}

double read_number(reader *r, item *value, dimension unit, number_range range, double fallback) {
    return check_range(r, value, read_term(r, value, unit, 0), range, fallback);
}

int64_t read_integer(reader *r, item *value, int64_t least, int64_t most, int64_t fallback) {
    const double number = read_number(r, value, DIMENSIONLESS, ANY_FINITE, NAN), whole = round(number);
    if (isnan(number)) {
        return fallback;
    }
    if (fabs(number - whole) > 1e-9 || whole < (double)least || whole > (double)most) {
        refuse(r, value, "%s must be a whole number from %lld to %lld, not %.10g", name_of(value), (long long)least,
               (long long)most, number);
        return fallback;
    }
    return (int64_t)whole;
}

item *read_per_axis(reader *r, item *value, int axis, bool shared) {
    const int count = r->p->dimensions;
    if (value == NULL || (value->type == ITEM_TEXT && (shared || count == 1))) {
        return value;
    }
    if (value->type != ITEM_LIST || value->count != count) {
        refuse(r, value, "%s needs %sa list of %d, one for each axis%s", name_of(value),
               shared ? "one number, or " : "", count,
               value->count > count ? "; decimals are written with a point, not a comma" : "");
        return NULL;
    }
    value->children[axis]->key = value->key;
    return value->children[axis];
}

bool read_point(reader *r, item *value, number_range range, double point[AXES]) {
    const int errors = r->messages->errors;
    for (int axis = 0; axis < r->p->dimensions; axis++) {
        point[axis] = read_number(r, read_per_axis(r, value, axis, false), LENGTH, range, point[axis]);
    }
    return value != NULL && r->messages->errors == errors;
}

void check_inside(reader *r, const item *at, int axis, double coordinate) {
    const extent *e = &r->p->axes[axis];
    const double slack = 1e-12 * (e->high - e->low);
    if (r->box_known && at != NULL && (coordinate < e->low - slack || coordinate > e->high + slack)) {
        refuse(r, at, "%s lies outside the box: %c = %s is not between %s and %s", name_of(at), 'x' + axis,
               problem_amount(r->p, coordinate, LENGTH).text, problem_amount(r->p, e->low, LENGTH).text,
               problem_amount(r->p, e->high, LENGTH).text);
    }
}

double read_omega(reader *r, item *value, int spelling) {
    if (spelling == BY_WAVELENGTH) {
        return 2 * M_PI / sqrt(r->p->epsilon * r->p->mu) / read_number(r, value, LENGTH, POSITIVE, 1);
    }
    const term t = read_counted_term(r, value, FREQUENCY, spelling == BY_FREQUENCY ? IN_CYCLES : IN_RADIANS, 0);
    return (spelling == BY_FREQUENCY ? 2 * M_PI : 1) * check_range(r, value, t, NONNEGATIVE, 1);
}
