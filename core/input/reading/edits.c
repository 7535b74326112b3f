#include "input/reading/edits.h"

#include <ctype.h>
#include <yaml.h>

#include "input/reading/encoding.h"

/* Setting one of a pair drops the other, so that --set can replace a choice made in the file. */
static void drop_rival(item *map, const char *key) {
    static const char *const rivals[][2] = {
        {"cells", "spacing"}, {"cfl", "step"}, {"times", "every"}, {"amplitude", "intensity"}};
    for (int i = 0; i < 2 * COUNT_OF(rivals); i++) {
        if (same(key, rivals[i / 2][i % 2])) {
            item_remove(map, rivals[i / 2][1 - i % 2]);
        }
    }
}

static item **list_slot(document *d, item *list, const char *key, place where) {
    char *end = NULL;
    const long index = strtol(key, &end, 10);
    if (!isdigit((unsigned char)key[0]) || *end != '\0' || index >= list->count) {
        report_add(d->messages, ERROR, where,
                   "'%s' is no index into this list of %d; count from 0, as in sources.0.omega", key, list->count);
        return NULL;
    }
    return &list->children[index];
}

static item *descend(document *d, item *parent, const char *key, place where) {
    if (parent->type == ITEM_LIST) {
        item **slot = list_slot(d, parent, key, where);
        return slot ? *slot : NULL;
    }
    item *child = item_get(parent, key);
    if (child == NULL || child->type == ITEM_TEXT) {
        item *map = item_new(d, ITEM_MAP, where);
        item_put(d, parent, key, map);
        if (child != NULL && same(key, "material")) {
            item_put(d, map, "model", child);
        }
        return map;
    }
    return child;
}

static void assign(document *d, item *parent, const char *key, item *value, place where) {
    value->key_where = where;
    if (parent->type == ITEM_LIST) {
        item **slot = list_slot(d, parent, key, where);
        if (slot != NULL) {
            *slot = value;
        }
    } else if (parent->type == ITEM_TEXT) {
        report_add(d->messages, ERROR, where, "a single value has no key '%s'", key);
    } else if (value->type == ITEM_TEXT && !value->quoted && (same(value->text, "null") || same(value->text, "~"))) {
        item_remove(parent, key);
    } else {
        drop_rival(parent, key);
        item_put(d, parent, key, value);
    }
}

static item *parse_value(document *d, const char *name, const char *source, bool verbatim) {
    text bytes = {0};
    text_add(&bytes, "%s", source);
    item *value = verbatim && decode_text(&bytes) ? item_text(d, (place){name, 1, 1}, string_copy(bytes.data))
                                                  : document_parse(d, name, &bytes);
    free(bytes.data);
    return value;
}

static const char KEY_SEPARATORS[] = ".[] ";

void document_assign(document *d, item *root, const char *path, item *value, place where) {
    char *rest = NULL;
    const char *key = strtok_r(pool_adopt(&d->memory, string_copy(path)), KEY_SEPARATORS, &rest), *next = NULL;
    item *parent = root;
    for (int depth = 0;
         parent != NULL && (next = strtok_r(NULL, KEY_SEPARATORS, &rest)) != NULL && depth < DEEPEST_DOCUMENT;
         depth++) {
        parent = parent->type == ITEM_TEXT ? parent : descend(d, parent, key, where);
        key = next;
    }
    if (parent != NULL && value != NULL && key != NULL) {
        assign(d, parent, key, value, where);
    }
}

void document_set(document *d, item *root, const char *assignment) {
    const int length = (int)strcspn(assignment, "=");
    const place where = {pool_adopt(&d->memory, string_format("--set %.*s", length, assignment)), 1, 1};
    const char *path = pool_adopt(&d->memory, string_format("%.*s", length, assignment));
    const char *first = path + strspn(path, KEY_SEPARATORS);
    if (assignment[length] != '=' || first[0] == '\0') {
        report_add(d->messages, ERROR, where, "expected KEY.PATH=VALUE, as in --set method.m=4");
        return;
    }
    const bool is_title =
        strcspn(first, KEY_SEPARATORS) == strlen("title") && strncmp(first, "title", strlen("title")) == 0;
    item *value = parse_value(d, where.file, assignment + length + 1, is_title);
    item *swept = strncmp(first, "sweep.", strlen("sweep.")) == 0 ? descend(d, root, "sweep", where) : NULL;
    if (swept != NULL && value != NULL) { /* Its keys are paths themselves. */
        assign(d, swept, first + strlen("sweep."), value, where);
    } else {
        document_assign(d, root, path, value, where);
    }
}

static int add_scalar(yaml_document_t *out, const char *value, bool quoted) {
    return yaml_document_add_scalar(out, NULL, (const yaml_char_t *)value, -1,
                                    quoted ? YAML_DOUBLE_QUOTED_SCALAR_STYLE : YAML_ANY_SCALAR_STYLE);
}

static int add_item(yaml_document_t *out, const item *node) {
    if (node->type == ITEM_TEXT) {
        return add_scalar(out, node->text, node->quoted);
    }
    const int id = node->type == ITEM_MAP ? yaml_document_add_mapping(out, NULL, YAML_BLOCK_MAPPING_STYLE)
                                          : yaml_document_add_sequence(out, NULL, YAML_BLOCK_SEQUENCE_STYLE);
    for (int i = 0; i < node->count; i++) {
        const int key = node->type == ITEM_MAP ? add_scalar(out, node->children[i]->key, false) : 0;
        const int child = add_item(out, node->children[i]);
        if (child != 0 && key != 0) {
            yaml_document_append_mapping_pair(out, id, key, child);
        } else if (child != 0 && node->type == ITEM_LIST) {
            yaml_document_append_sequence_item(out, id, child);
        }
    }
    return id;
}

static int append_output(void *yaml, unsigned char *bytes, size_t count) {
    text_add_bytes(yaml, bytes, (int64_t)count);
    return 1;
}

void document_write(const item *root, text *yaml) {
    yaml_document_t out;
    yaml_emitter_t emitter;
    yaml_document_initialize(&out, NULL, NULL, NULL, 1, 1);
    add_item(&out, root);
    yaml_emitter_initialize(&emitter);
    yaml_emitter_set_unicode(&emitter, 1);
    yaml_emitter_set_width(&emitter, -1);
    yaml_emitter_set_output(&emitter, append_output, yaml);
    yaml_emitter_dump(&emitter, &out);
    yaml_emitter_close(&emitter);
    yaml_emitter_delete(&emitter);
}

void document_flatten(const item *node, const char *path, text *lines) {
    if (node->type == ITEM_TEXT) {
        text_add(lines, "%s=", path);
        for (const char *c = node->meaning ? node->meaning : node->text; *c != '\0'; c++) {
            text_add_bytes(lines, c, !isspace((unsigned char)*c));
        }
        text_add(lines, "\n");
    }
    for (int i = 0; i < node->count; i++) {
        const item *child = node->children[i];
        char *longer = node->type == ITEM_MAP ? string_format("%s%s%s", path, *path ? "." : "", child->key)
                                              : string_format("%s.%d", path, i);
        document_flatten(child, longer, lines);
        free(longer);
    }
}
