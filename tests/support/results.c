#include <hdf5.h>
#include <hdf5_hl.h>
#include <json.h>

#include "support/support.h"

static array read_shaped(const char *folder, const char *name, int64_t *snapshots) {
    const hid_t file = H5Fopen(format("%s/fields.h5", folder), H5F_ACC_RDONLY, H5P_DEFAULT);
    hsize_t shape[4] = {1, 1, 1, 1};
    cr_assert(file >= 0 && H5LTget_dataset_info(file, name, shape, NULL, NULL) >= 0, "no %s in %s", name, folder);
    array all = {.count = (int64_t)(shape[0] * shape[1] * shape[2] * shape[3])};
    all.values = keep(NEW(double, all.count));
    cr_assert(H5LTread_dataset_double(file, name, all.values) >= 0);
    H5Fclose(file);
    *snapshots = (int64_t)shape[0];
    return all;
}

array read_dataset(const char *folder, const char *name) {
    int64_t snapshots = 0;
    return read_shaped(folder, name, &snapshots);
}

array last_snapshot(const char *folder, const char *name) {
    int64_t snapshots = 0;
    const array all = read_shaped(folder, name, &snapshots);
    cr_assert(snapshots > 0);
    return (array){all.values + all.count - all.count / snapshots, all.count / snapshots};
}

static const char *skip_columns(const char *line, int count) {
    for (int i = 0; i < count; i++) {
        line += strcspn(line, ",\n");
        line += *line == ',';
    }
    return line;
}

array read_column(const char *csv_path, const char *name) {
    const char *line = get_file(csv_path).data;
    int column = 0;
    for (const char *head = line; strcspn(head, ",\n") != strlen(name) || strncmp(head, name, strlen(name)) != 0;) {
        head = skip_columns(line, ++column);
        cr_assert(*head != '\n', "no column %s in %s", name, csv_path);
    }
    array found = {0};
    while ((line = strchr(line, '\n')) != NULL && *++line != '\0') {
        const char *cell = skip_columns(line, column);
        *APPEND(found.values, found.count) = *cell == ',' || *cell == '\n' ? NAN : strtod(cell, NULL);
    }
    cr_assert(keep(found.values) != NULL, "%s has no rows", csv_path);
    return found;
}

const char *summary_text(const char *folder, const char *pointer) {
    json_object *root = json_object_from_file(format("%s/summary.json", folder)), *value = NULL;
    cr_assert(root != NULL && json_pointer_get(root, pointer, &value) == 0, "no %s in %s/summary.json", pointer,
              folder);
    const char *spelled = format("%s", value ? json_object_get_string(value) : "nan");
    json_object_put(root);
    return spelled;
}

double summary_number(const char *folder, const char *pointer) {
    return strtod(summary_text(folder, pointer), NULL);
}

double largest(array a) {
    double most = 0;
    for (int64_t i = 0; i < a.count; i++) {
        most = isnan(a.values[i]) ? INFINITY : fmax(most, fabs(a.values[i]));
    }
    return most;
}

double relative_error(array found, array expected) {
    cr_assert_eq(found.count, expected.count);
    const array differences = {keep(NEW(double, found.count)), found.count};
    for (int64_t i = 0; i < found.count; i++) {
        differences.values[i] = found.values[i] - expected.values[i];
    }
    return largest(differences) / largest(expected);
}

bool same_bits(array a, array b) {
    return a.count == b.count && largest(a) > 0 && memcmp(a.values, b.values, (size_t)a.count * sizeof(double)) == 0;
}

double reference_error(const char *folder, const char *name) {
    const char *path = in_source(format("tests/reference/%s.csv", name));
    char *header = get_file(path).data, *rest = NULL;
    header[strcspn(header, "\n")] = '\0';
    double worst = 0;
    for (const char *field = strtok_r(header, ",", &rest); field != NULL; field = strtok_r(NULL, ",", &rest)) {
        const array expected = read_column(path, field);
        worst = strchr("xyz", field[0]) ? worst : fmax(worst, relative_error(last_snapshot(folder, field), expected));
    }
    return worst;
}
