#include "results/accuracy/dated_tables.h"

void keep_dated_table(dated_table *list, int *count, int room, dated_table latest) {
    result_table_free(&list[room - 1].table);
    memmove(list + 1, list, (size_t)(room - 1) * sizeof *list);
    list[0] = latest;
    *count = MIN(*count + 1, room);
}

static void transfer_result(dated_table *result, stream *bytes) {
    result_table *table = &result->table;
    TRANSFER(bytes, result->time);
    TRANSFER(bytes, result->amplitude);
    TRANSFER(bytes, table->rows);
    int columns = table->columns;
    text header = table_header(table);
    TRANSFER(bytes, columns);
    transfer_text(bytes, &header);
    if (bytes->reading) {
        add_named_columns(table, text_string(&header));
        bytes->broken |= columns != table->columns;
        set_rows(table, stream_holds(bytes, table->rows * columns, sizeof(double)) ? table->rows : 0);
    }
    free(header.data);
    transfer(bytes, table->values, table->rows * table->columns, sizeof(double));
}

void transfer_dated_tables(dated_table *list, int *count, int room, stream *bytes) {
    TRANSFER(bytes, *count);
    bytes->broken |= *count > room;
    for (int i = 0; i < *count && !bytes->broken; i++) {
        transfer_result(&list[i], bytes);
    }
}
