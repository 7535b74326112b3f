#include "results/output/fields_file.h"

#include <errno.h>
#include <hdf5.h>
#include <hdf5_hl.h>

#include "foundation/base/memory.h"
#include "results/output/hdf5_basics.h"

static const char *const AXIS_NAMES[AXES] = {"x", "y", "z"};

static void read_unit(hid_t dataset, char unit[32]) {
    const hid_t type = hdf5_text_type(), attribute = H5Aopen(dataset, "units", H5P_DEFAULT);
    char *value = NULL;
    H5Aread(attribute, type, &value);
    snprintf(unit, 32, "%s", value ? value : "");
    H5free_memory(value);
    H5Aclose(attribute);
    H5Tclose(type);
}

/* (t, z, y, x) without the absent axes. */
static int shape_of(int dimensions, int64_t snapshots, const int64_t along[AXES], hsize_t shape[AXES + 1]) {
    shape[0] = (hsize_t)snapshots;
    for (int axis = 0; axis < dimensions; axis++) {
        shape[dimensions - axis] = (hsize_t)along[axis];
    }
    return dimensions + 1;
}

/* Chunks that are all allocated at once, up to a fixed size, need no index in the file. */
static hid_t create_series(const fields_file *f, const char *name, int dimensions, const char *unit) {
    window chunk = {0};
    next_window(f->samples, (int64_t)1 << 27, &chunk);
    hsize_t shape[AXES + 1], most[AXES + 1], chunk_shape[AXES + 1];
    const int rank = shape_of(dimensions, 0, f->samples, shape);
    shape_of(dimensions, f->capacity, f->samples, most);
    shape_of(dimensions, 1, chunk.count, chunk_shape);
    const hid_t space = H5Screate_simple(rank, shape, most), creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_chunk(creation, rank, chunk_shape);
    H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    H5Pset_obj_track_times(creation, false);
    const hid_t dataset = H5Dcreate2(f->file, name, H5T_IEEE_F64LE, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    H5Pclose(creation);
    H5Sclose(space);
    return unit[0] == '\0' || hdf5_write_text(dataset, "units", unit) ? dataset : H5I_INVALID_HID;
}

static bool attach_scale(const fields_file *f, hid_t scale, const char *name, int position) {
    bool done = H5DSset_scale(scale, name) >= 0;
    for (int i = 0; i < f->field_count && done; i++) {
        done = H5DSattach_scale(f->fields[i].dataset, scale, (unsigned)position) >= 0 &&
               H5DSset_label(f->fields[i].dataset, (unsigned)position, name) >= 0;
    }
    return done;
}

static bool create_axis(const fields_file *f, int axis) {
    const hsize_t count = (hsize_t)f->samples[axis];
    if (H5LTmake_dataset_double(f->file, AXIS_NAMES[axis], 1, &count, f->coordinates[axis]) < 0) {
        return false;
    }
    const hid_t scale = H5Dopen2(f->file, AXIS_NAMES[axis], H5P_DEFAULT);
    const bool done = attach_scale(f, scale, AXIS_NAMES[axis], f->dimensions - axis) &&
                      (!f->physical || hdf5_write_text(scale, "units", "m"));
    H5Dclose(scale);
    return done;
}

/* The file is made with the oldest superblock, which has no "open for writing" flag for a kill to
 * leave set, and its datasets in the format of HDF5 1.10. */
bool fields_create(fields_file *f, const char *path, const char *title, const char *scenario_yaml) {
    const hid_t access = hdf5_access_list();
    f->file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access);
    H5Pclose(access);
    f->times = NEW(double, f->capacity);
    bool done = f->file >= 0 && H5Fset_libver_bounds(f->file, H5F_LIBVER_V110, H5F_LIBVER_V110) >= 0 &&
                hdf5_write_attribute(f->file, "format", H5T_NATIVE_INT, &(int){FIELDS_FORMAT}) &&
                hdf5_write_text(f->file, "title", title) && hdf5_write_text(f->file, "scenario", scenario_yaml);
    for (int i = 0; i < f->field_count && done; i++) {
        done = (f->fields[i].dataset = create_series(f, f->fields[i].name, f->dimensions, f->fields[i].unit)) >= 0;
    }
    done = done && (f->time_dataset = create_series(f, "t", 0, f->physical ? "s" : "")) >= 0 &&
           attach_scale(f, f->time_dataset, "t", 0);
    for (int axis = 0; axis < MIN(f->dimensions, AXES) && done; axis++) {
        done = create_axis(f, axis);
    }
    return done && fields_truncate(f, 1) && fields_truncate(f, 0); /* The first growth sets the room aside. */
}

static int extent_of(hid_t dataset, hsize_t *shape, hsize_t *most) {
    const hid_t space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_ndims(space);
    const bool known = rank >= 1 && rank <= AXES + 1 && H5Sget_simple_extent_dims(space, shape, most) == rank;
    H5Sclose(space);
    return known ? rank : 0;
}

static herr_t note_field(hid_t group, const char *name, const H5L_info_t *info, void *context) {
    (void)info;
    fields_file *f = context;
    hsize_t shape[AXES + 1];
    const hid_t dataset = H5Dopen2(group, name, H5P_DEFAULT);
    if (dataset >= 0 && extent_of(dataset, shape, NULL) == f->dimensions + 1) {
        stored_field *added = APPEND(f->fields, f->field_count);
        snprintf(added->name, sizeof added->name, "%s", name);
        added->dataset = dataset;
        read_unit(dataset, added->unit);
    }
    return 0;
}

static double *read_scale(hid_t dataset, int64_t *count, int64_t *capacity) {
    hsize_t shape[AXES + 1] = {0}, most[AXES + 1] = {0};
    if (extent_of(dataset, shape, most) != 1 || most[0] > INT32_MAX) {
        return NULL;
    }
    *count = (int64_t)shape[0];
    *capacity = (int64_t)most[0];
    double *values = NEW(double, MAX(*count, *capacity));
    H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values);
    return values;
}

bool fields_open(fields_file *f, const char *path, bool writable) {
    const hid_t access = hdf5_access_list();
    *f = (fields_file){.file = H5Fopen(path, writable ? H5F_ACC_RDWR : H5F_ACC_RDONLY, access), .samples = {1, 1, 1}};
    H5Pclose(access);
    int format = 0;
    if (f->file < 0 || H5LTget_attribute_int(f->file, "/", "format", &format) < 0 || format != FIELDS_FORMAT) {
        return false;
    }
    int64_t count = 0, capacity = 0, unused = 0;
    f->time_dataset = H5Dopen2(f->file, "t", H5P_DEFAULT);
    f->times = read_scale(f->time_dataset, &count, &capacity);
    f->count = (int)count;
    f->capacity = (int)capacity;
    f->physical = H5Aexists(f->time_dataset, "units") > 0;
    for (int axis = 0; axis < AXES && f->dimensions == axis; axis++) {
        f->coordinates[axis] = read_scale(H5Dopen2(f->file, AXIS_NAMES[axis], H5P_DEFAULT), &f->samples[axis], &unused);
        f->dimensions += f->coordinates[axis] != NULL;
    }
    return f->times != NULL && f->dimensions > 0 &&
           H5Literate(f->file, H5_INDEX_NAME, H5_ITER_INC, NULL, note_field, f) >= 0;
}

bool fields_close(fields_file *f) {
    const int before = errno;
    errno = 0;
    const bool closed = f->file <= 0 || H5Fclose(f->file) >= 0;
    const int error = closed ? before : errno;
    for (int axis = 0; axis < AXES; axis++) {
        free(f->coordinates[axis]);
    }
    free(f->times);
    free(f->fields);
    *f = (fields_file){0};
    errno = error;
    return closed;
}

static bool resize_fields(const fields_file *f, int count) {
    hsize_t shape[AXES + 1];
    shape_of(f->dimensions, count, f->samples, shape);
    bool done = true;
    for (int i = 0; i < f->field_count; i++) {
        done &= H5Dset_extent(f->fields[i].dataset, shape) >= 0;
    }
    return done;
}

static bool flush(const fields_file *f) {
    return H5Fflush(f->file, H5F_SCOPE_LOCAL) >= 0;
}

bool fields_truncate(fields_file *f, int count) {
    f->count = count;
    return H5Dset_extent(f->time_dataset, &(hsize_t){(hsize_t)count}) >= 0 && resize_fields(f, count) && flush(f);
}

bool fields_begin(fields_file *f) {
    errno = 0;
    return f->count < f->capacity && resize_fields(f, f->count + 1);
}

static bool transfer_window(hid_t dataset, int dimensions, int snapshot, const window *w, const double *from,
                            double *to) {
    hsize_t first[AXES + 1], count[AXES + 1];
    shape_of(dimensions, snapshot, w->first, first);
    const int rank = shape_of(dimensions, 1, w->count, count);
    const hid_t in_file = H5Dget_space(dataset), in_memory = H5Screate_simple(rank, count, NULL);
    const bool done = H5Sselect_hyperslab(in_file, H5S_SELECT_SET, first, NULL, count, NULL) >= 0 &&
                      (from ? H5Dwrite(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, from)
                            : H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, to)) >= 0;
    H5Sclose(in_file);
    H5Sclose(in_memory);
    return done;
}

bool fields_write(fields_file *f, int field_index, const window *w, const double *values) {
    return transfer_window(f->fields[field_index].dataset, f->dimensions, f->count, w, values, NULL);
}

bool fields_publish(fields_file *f, double time) {
    f->times[f->count] = time;
    const bool done = flush(f) && H5Dset_extent(f->time_dataset, &(hsize_t){(hsize_t)f->count + 1}) >= 0 &&
                      transfer_window(f->time_dataset, 0, f->count, &(window){0}, &time, NULL) && flush(f);
    f->count += done;
    return done;
}

bool fields_read(const fields_file *f, int field_index, int snapshot, const window *w, double *values) {
    return transfer_window(f->fields[field_index].dataset, f->dimensions, snapshot, w, NULL, values);
}

int fields_find(const fields_file *f, const char *name) {
    int index = f->field_count - 1;
    while (index >= 0 && !same(f->fields[index].name, name)) {
        index--;
    }
    return index;
}

bool next_window(const int64_t samples[AXES], int64_t most, window *w) {
    bool carry = w->count[0] > 0;
    for (int axis = 0; axis < AXES; axis++) {
        const int64_t size = MIN(samples[axis], MAX(most, 1));
        most /= samples[axis];
        w->first[axis] += carry ? size : 0;
        carry = w->first[axis] >= samples[axis];
        w->first[axis] = carry ? 0 : w->first[axis];
        w->count[axis] = MIN(size, samples[axis] - w->first[axis]);
    }
    return !carry;
}
