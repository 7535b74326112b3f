/* The scenario reader, from bytes to a validated problem. The last comment doubles as a --set. */
#include "input/scenario/scenario.h"
#include "fuzz/fuzz.h"
#include "input/reading/edits.h"

/* A scenario can name a library to load or a file to read; the fuzzer must not roam with those. */
static bool names_a_file(const item *node) {
    bool names = same(node->key, "file") ||
                 ((same(node->key, "model") || same(node->key, "material")) && strpbrk(node->text, "/."));
    for (int i = 0; i < node->count; i++) {
        names |=
            names_a_file(node->children[i]) || (same(node->key, "compare") && strpbrk(node->children[i]->text, "/."));
    }
    return names;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static catalog plugins;
    if (plugins.count == 0) {
        plugins = catalog_scan(BUILD_FOLDER);
        catalog_complete(&plugins);
    }
    text bytes = {0};
    text_add_bytes(&bytes, data, (int64_t)size);
    report messages = {0};
    scenario_file file = {.document.messages = &messages, .folder = BUILD_FOLDER, .plugins = plugins};
    file.root = document_parse(&file.document, "fuzz.yaml", &bytes);
    const char *assignment = strrchr(bytes.data, '#');
    if (file.root != NULL && file.root->type == ITEM_MAP && assignment != NULL && strchr(assignment, '=') != NULL) {
        document_set(&file.document, file.root, assignment + 1);
    }
    if (file.root != NULL && file.root->type == ITEM_MAP && !names_a_file(file.root)) {
        scenario_free(scenario_read(&file, (variation){.compared = scenario_compared_count(&file)}, &messages));
    }
    pool_free(&file.document.memory);
    report_free(&messages);
    free(bytes.data);
    return 0;
}
