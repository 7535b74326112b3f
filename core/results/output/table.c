#include "results/output/table.h"

#include <fcntl.h>
#include <math.h>
#include <unistd.h>

#include "foundation/base/report.h"
#include "foundation/base/status.h"

void csv_add_numbers(text *csv, const double *numbers, int count) {
    for (int i = 0; i < count; i++) {
        text_add_bytes(csv, ",", i > 0);
        if (!isnan(numbers[i])) {
            text_add(csv, "%.16g", numbers[i]);
        }
    }
}

void csv_add_text(text *csv, const char *value) {
    const bool quoted = strpbrk(value, ",\";") != NULL;
    text_add_bytes(csv, "\"", quoted);
    for (const char *c = value; *c != '\0'; c++) {
        text_add_bytes(csv, "\"", *c == '"');
        text_add_bytes(csv, c, 1);
    }
    text_add_bytes(csv, "\"", quoted);
}

void table_add(table *t, const double *row) {
    text_add_bytes(&t->values, row, t->columns * (int64_t)sizeof(double));
}

static void add_new_rows(table *t, text *csv) {
    for (; t->rows_written < table_rows(t); t->rows_written++) {
        csv_add_numbers(csv, table_row(t, t->rows_written), t->columns);
        text_add_bytes(csv, "\n", 1);
    }
}

int table_open(table *t, folder *out, const char *name, const char *header) {
    text csv = {0};
    text_add(&csv, "%s\n", header);
    t->rows_written = 0;
    add_new_rows(t, &csv);
    const int status = folder_write(out, name, &csv);
    t->path = status == STATUS_DONE ? folder_path(out, name) : NULL;
    t->bytes_written = csv.length;
    free(csv.data);
    return status;
}

static bool append(int file, const text *csv) {
    for (int64_t done = 0; done < csv->length;) {
        const ssize_t written = write(file, csv->data + done, (size_t)(csv->length - done));
        if (written < 0) {
            return false;
        }
        done += written;
    }
    return true;
}

int table_flush(table *t) {
    if (t->path == NULL || t->rows_written == table_rows(t)) {
        return STATUS_DONE;
    }
    text csv = {0};
    add_new_rows(t, &csv);
    const int file = open(t->path, O_WRONLY | O_APPEND | O_CLOEXEC);
    int status = file >= 0 && append(file, &csv) ? STATUS_DONE : fail_system("write", t->path);
    if (file >= 0 && status != STATUS_DONE && ftruncate(file, t->bytes_written) != 0) {
        fail_system("remove the last, cut row of", t->path);
    }
    if (file >= 0 && close(file) != 0 && status == STATUS_DONE) {
        status = fail_system("write", t->path);
    }
    t->bytes_written += csv.length;
    t->path = status == STATUS_DONE ? t->path : NULL;
    free(csv.data);
    return status;
}
