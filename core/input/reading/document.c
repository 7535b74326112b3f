#include "input/reading/document.h"

#include <ctype.h>
#include <errno.h>
#include <yaml.h>

#include "foundation/base/paths.h"
#include "input/reading/encoding.h"

item *item_new(document *d, item_type type, place where) {
    item *made = POOL_NEW(&d->memory, item, 1);
    *made = (item){.type = type, .where = where, .key_where = where, .text = ""};
    d->items++;
    return made;
}

item *item_text(document *d, place where, char *owned_text) {
    item *made = item_new(d, ITEM_TEXT, where);
    made->text = pool_adopt(&d->memory, owned_text);
    return made;
}

static void append_child(document *d, item *parent, item *child) {
    if ((parent->count & (parent->count - 1)) == 0) {
        item **grown = POOL_NEW(&d->memory, item *, 2 * (int64_t)parent->count + 1);
        for (int i = 0; i < parent->count; i++) {
            grown[i] = parent->children[i];
        }
        parent->children = grown;
    }
    parent->children[parent->count++] = child;
}

item *item_clone(document *d, const item *original) {
    item *copy = item_new(d, original->type, original->where);
    *copy = *original;
    copy->count = 0;
    for (int i = 0; i < original->count && d->items <= MOST_ITEMS; i++) {
        append_child(d, copy, item_clone(d, original->children[i]));
    }
    return copy;
}

static int index_of(const item *map, const char *key) {
    for (int i = 0; map != NULL && map->type == ITEM_MAP && i < map->count; i++) {
        if (same(map->children[i]->key, key)) {
            return i;
        }
    }
    return -1;
}

item *item_get(const item *map, const char *key) {
    const int i = index_of(map, key);
    return i < 0 ? NULL : map->children[i];
}

void item_put(document *d, item *parent, const char *key, item *child) {
    const int i = index_of(parent, key);
    child->key = key;
    if (i < 0) {
        append_child(d, parent, child);
    } else {
        parent->children[i] = child;
    }
}

void item_remove(item *map, const char *key) {
    const int i = index_of(map, key);
    if (i >= 0) {
        map->count--;
        memmove(map->children + i, map->children + i + 1, (size_t)(map->count - i) * sizeof(item *));
    }
}

typedef struct {
    const char *name;
    const item *value;
    int depth;
} anchor;

typedef struct {
    document *d;
    const char *name;
    const text *source;
    yaml_parser_t yaml;
    yaml_event_t event;
    bool failed;
    anchor *anchors;
    int anchor_count;
    int deepest; /* reached within the item being read */
} loader;

enum { MOST_KEYS = 2000, MOST_ANCHORS = 2000 };

static place place_of(const loader *l, yaml_mark_t mark) {
    return (place){l->name, (int)mark.line + 1, (int)mark.column + 1};
}

PRINTF_LIKE(3) static void give_up(loader *l, place where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!l->failed) {
        report_add_list(l->d->messages, ERROR, where, format, arguments);
    }
    va_end(arguments);
    l->failed = true;
}

static place place_of_offset(const loader *l, int64_t offset) {
    place where = {l->name, 1, 1};
    for (int64_t i = 0; i < MIN(offset, l->source->length); i++) {
        where.line += l->source->data[i] == '\n';
        where.column = l->source->data[i] == '\n' ? 1 : where.column + 1;
    }
    return where;
}

/* The offset of a tab in the indentation of this line or the one before, or -1. */
static int64_t indenting_tab(const loader *l, int line) {
    const char *start = l->source->data;
    for (int number = 1; start != NULL && number <= line; number++) {
        const char *first = start + strspn(start, " ");
        if (number >= line - 1 && *first == '\t') {
            return first - l->source->data;
        }
        start = strchr(start, '\n');
        start = start ? start + 1 : NULL;
    }
    return -1;
}

static void explain_syntax(loader *l) {
    const yaml_parser_t *y = &l->yaml;
    const place where =
        y->error == YAML_READER_ERROR ? place_of_offset(l, (int64_t)y->problem_offset) : place_of(l, y->problem_mark);
    const int64_t tab = indenting_tab(l, where.line);
    if (tab >= 0) {
        give_up(l, place_of_offset(l, tab), "a tab cannot indent YAML; use spaces");
    } else if (y->context != NULL) {
        give_up(l, where,
                "this is not valid YAML: %s %s that starts on line %zu; check the indentation, brackets and quotes",
                y->problem, y->context, y->context_mark.line + 1);
    } else {
        give_up(l, where, "this is not valid YAML: %s; check the indentation, and put text with ': ' in quotes",
                y->problem ? y->problem : "out of memory");
    }
}

static yaml_event_type_t advance(loader *l) {
    yaml_event_delete(&l->event);
    if (!l->failed && !yaml_parser_parse(&l->yaml, &l->event)) {
        explain_syntax(l);
    }
    return l->event.type;
}

static bool is_digits(const item *value, bool at_start) {
    const size_t length = strlen(value->text);
    return value->type == ITEM_TEXT && !value->quoted && length > 0 &&
           isdigit((unsigned char)value->text[at_start ? 0 : length - 1]);
}

/* The characters between two plain values on one line, where the first ends and the next starts in a digit. */
static int gap_between(const item *a, const item *b) {
    const bool numbers = is_digits(a, false) && b->type == ITEM_TEXT && !b->quoted && a->where.line == b->where.line;
    int characters = 0;
    for (const char *c = a->text; *c != '\0'; c++) {
        characters += ((unsigned char)*c & 0xc0) != 0x80;
    }
    return numbers ? b->where.column - a->where.column - characters : 2;
}

static bool could_be_decimal(const item *a, const item *b) {
    return gap_between(a, b) == 1 && is_digits(b, true) && !strchr(a->text, '.') && !strchr(b->text, '.');
}

/* In [0, 2,5] the spaces show which comma parts the items; and in [0,05] no item starts with 0. */
static void check_commas(loader *l, const item *list) {
    bool spaced = false;
    for (int i = 1; i < list->count; i++) {
        spaced |= gap_between(list->children[i - 1], list->children[i]) > 1;
    }
    for (int i = 1; i < list->count; i++) {
        const item *a = list->children[i - 1], *b = list->children[i];
        if (could_be_decimal(a, b) && (spaced || (b->text[0] == '0' && isdigit((unsigned char)b->text[1])))) {
            report_add(l->d->messages, ERROR, a->where,
                       "'%s,%s' looks like a decimal comma; write %s.%s for one number, or '%s, %s' for two", a->text,
                       b->text, a->text, b->text, a->text, b->text);
        }
    }
}

static item *read_item(loader *l, int depth);

static void merge_into(loader *l, item *map, item *other) {
    for (int i = 0; i < other->count && other->type == ITEM_LIST; i++) {
        merge_into(l, map, other->children[i]);
    }
    for (int i = 0; i < other->count && other->type == ITEM_MAP && map->count <= MOST_KEYS; i++) {
        if (item_get(map, other->children[i]->key) == NULL) {
            append_child(l->d, map, other->children[i]);
        }
    }
    if (other->type == ITEM_TEXT) {
        report_add(l->d->messages, ERROR, other->where, "'<<' merges a mapping, as in '<<: *glass'");
    }
}

static void add_entry(loader *l, item *map, const item *key, item *value) {
    const item *last = map->count ? map->children[map->count - 1] : NULL, *earlier = item_get(map, key->text);
    const bool valueless = value->type == ITEM_TEXT && value->text[0] == '\0' && !value->quoted;
    value->key_where = key->where;
    value->where = valueless ? key->where : value->where;
    if (key->type != ITEM_TEXT || map->count >= MOST_KEYS) {
        give_up(l, key->where, "a key must be a name, and a mapping may have %d of them", MOST_KEYS);
    } else if (valueless && last != NULL && gap_between(last, key) == 1 && is_digits(key, true)) {
        report_add(l->d->messages, ERROR, last->where, "'%s,%s' looks like a decimal comma; write %s.%s", last->text,
                   key->text, last->text, key->text);
    } else if (earlier != NULL) {
        report_add(l->d->messages, ERROR, key->where, "the key '%s' is repeated; it first stands on line %d. Keep one",
                   key->text, earlier->key_where.line);
    } else {
        item_put(l->d, map, key->text, value);
    }
}

static item *read_collection(loader *l, item *whole, int depth) {
    item *merged = item_new(l->d, ITEM_LIST, whole->where);
    while (advance(l) != YAML_SEQUENCE_END_EVENT && l->event.type != YAML_MAPPING_END_EVENT && !l->failed) {
        item *child = read_item(l, depth + 1);
        if (whole->type == ITEM_LIST) {
            item_put(l->d, whole, NULL, child);
            continue;
        }
        advance(l);
        item *value = read_item(l, depth + 1);
        if (same(child->text, "<<") && !child->quoted) {
            append_child(l->d, merged, value);
        } else {
            add_entry(l, whole, child, value);
        }
    }
    merge_into(l, whole, merged);
    if (whole->type == ITEM_LIST) {
        check_commas(l, whole);
    }
    return whole;
}

static item *read_alias(loader *l, place where, int depth) {
    const char *name = (const char *)l->event.data.alias.anchor;
    for (int i = l->anchor_count - 1; i >= 0; i--) {
        if (same(l->anchors[i].name, name)) {
            l->deepest = MAX(l->deepest, depth + l->anchors[i].depth);
            return item_clone(l->d, l->anchors[i].value);
        }
    }
    give_up(l, where, "'*%s' has no finished anchor '&%s' before it", name, name);
    return item_new(l->d, ITEM_TEXT, where);
}

static item *read_content(loader *l, place where, int depth) {
    const yaml_event_t *e = &l->event;
    if (l->failed || depth > DEEPEST_DOCUMENT) {
        return item_new(l->d, ITEM_TEXT, where);
    }
    if (e->type == YAML_ALIAS_EVENT) {
        return read_alias(l, where, depth);
    }
    if (e->type != YAML_SCALAR_EVENT) {
        return read_collection(l, item_new(l->d, e->type == YAML_MAPPING_START_EVENT ? ITEM_MAP : ITEM_LIST, where),
                               depth);
    }
    item *scalar = item_text(l->d, where, string_copy((const char *)e->data.scalar.value));
    scalar->quoted = e->data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
    if (strlen(scalar->text) != e->data.scalar.length) {
        give_up(l, where, "text cannot hold a NUL character");
    }
    return scalar;
}

static item *read_item(loader *l, int depth) {
    const yaml_event_t *e = &l->event;
    const place where = place_of(l, e->start_mark);
    const yaml_char_t *label = e->type == YAML_SCALAR_EVENT ? e->data.scalar.anchor : NULL;
    label = e->type == YAML_SEQUENCE_START_EVENT ? e->data.sequence_start.anchor : label;
    label = e->type == YAML_MAPPING_START_EVENT ? e->data.mapping_start.anchor : label;
    const char *name = label ? pool_adopt(&l->d->memory, string_copy((const char *)label)) : NULL;
    const int deepest_before = l->deepest;
    l->deepest = depth;
    item *value = read_content(l, where, depth);
    if (name != NULL) {
        *APPEND(l->anchors, l->anchor_count) = (anchor){name, value, l->deepest - depth};
    }
    l->deepest = MAX(l->deepest, deepest_before);
    if (l->deepest > DEEPEST_DOCUMENT) {
        give_up(l, where, "the file nests deeper than %d levels", DEEPEST_DOCUMENT);
    } else if (l->d->items > MOST_ITEMS || l->anchor_count > MOST_ANCHORS) {
        give_up(l, where, "with its aliases expanded, the file has more than %d values or %d anchors", MOST_ITEMS,
                MOST_ANCHORS);
    }
    return value;
}

static item *read_stream(loader *l) {
    item *root = NULL;
    advance(l);
    while (advance(l) == YAML_DOCUMENT_START_EVENT) {
        const place start = place_of(l, l->event.start_mark);
        advance(l);
        item *found = read_item(l, 0);
        const bool empty = found->type == ITEM_TEXT && found->text[0] == '\0';
        if (root != NULL && !empty) {
            give_up(l, start, "a second YAML document starts here; remove the '---', or use one file for each");
        }
        root = empty ? root : found;
        advance(l);
    }
    return root ? root : item_new(l->d, ITEM_TEXT, (place){l->name, 1, 1});
}

item *document_parse(document *d, const char *name, text *bytes) {
    loader l = {.d = d, .name = pool_adopt(&d->memory, string_copy(name)), .source = bytes};
    if (!decode_text(bytes)) {
        report_add(d->messages, ERROR, (place){name, 1, 1}, "this is not a text file; save it as UTF-8");
        return NULL;
    }
    yaml_parser_initialize(&l.yaml);
    yaml_parser_set_input_string(&l.yaml, (const unsigned char *)bytes->data, (size_t)bytes->length);
    item *root = read_stream(&l);
    yaml_event_delete(&l.event);
    yaml_parser_delete(&l.yaml);
    free(l.anchors);
    return l.failed ? NULL : root;
}

item *document_load(document *d, const char *path) {
    text bytes = {0};
    item *root = NULL;
    const bool piped = same(path, "-");
    if (piped ? read_open_file(stdin, LARGEST_FILE, &bytes) : read_file(path, LARGEST_FILE, &bytes)) {
        root = document_parse(d, piped ? "scenario" : path, &bytes);
    } else if (errno == EFBIG) {
        report_add(d->messages, ERROR, (place){path, 0, 0}, "the file is larger than the limit of %d MiB",
                   LARGEST_FILE >> 20);
    } else {
        report_add(d->messages, ERROR, (place){path, 0, 0}, "cannot read this file: %s", strerror(errno));
    }
    free(bytes.data);
    return root;
}
