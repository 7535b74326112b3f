/* The reader of refractiveindex.info files. */
#include "scenario/index_file.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    text bytes = {0};
    text_add_bytes(&bytes, data, (int64_t)size);
    report messages = {0};
    document d = {.messages = &messages};
    const item *file = document_parse(&d, "fuzz.yml", &bytes);
    if (file != NULL) {
        read_index_data(&d, file, item_new(&d, ITEM_MAP, file->where), (double[2]){0});
    }
    pool_free(&d.memory);
    report_free(&messages);
    free(bytes.data);
    return 0;
}
