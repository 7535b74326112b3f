/* The readers of optical constants. */
#include "input/dispersion/index_file.h"
#include "fuzz/fuzz.h"
#include "input/dispersion/index_columns.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    text bytes = {0};
    text_add_bytes(&bytes, data, (int64_t)size);
    report messages = {0};
    document d = {.messages = &messages};
    index_data read;
    bool sound = false;
    if (size % 2) {
        const item *file = document_parse(&d, "fuzz.yml", &bytes);
        sound = file != NULL && read_index_data(&d, file, &read);
    } else {
        const column_file file = columns_parse(&d, "fuzz.csv", &bytes);
        sound = file.count > 0 && read_index_columns(&d, &file, NULL, &read);
    }
    if (sound) {
        index_as_poles(&read, &(pole_model){0});
        index_at(&read, 0.8, &(double){0});
    }
    pool_free(&d.memory);
    report_free(&messages);
    free(bytes.data);
    return 0;
}
