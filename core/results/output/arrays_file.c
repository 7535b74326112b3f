#include "results/output/arrays_file.h"

#include <hdf5_hl.h>

#include "results/output/hdf5_basics.h"

static hid_t value_type(bool paired) {
    if (!paired) {
        return H5Tcopy(H5T_NATIVE_DOUBLE);
    }
    const hid_t type = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
    H5Tinsert(type, "r", 0, H5T_NATIVE_DOUBLE);
    H5Tinsert(type, "i", sizeof(double), H5T_NATIVE_DOUBLE);
    return type;
}

static bool attach_axes(hid_t file, hid_t dataset, const result_array *all, const result_array *array) {
    if (&all[array->along[0]] == array) {
        return H5DSset_scale(dataset, array->name) >= 0;
    }
    bool done = true;
    for (int i = 0; i < array->rank && done; i++) {
        const char *name = all[array->along[i]].name;
        const hid_t scale = H5Dopen2(file, name, H5P_DEFAULT);
        done = H5DSattach_scale(dataset, scale, (unsigned)i) >= 0 && H5DSset_label(dataset, (unsigned)i, name) >= 0;
        H5Dclose(scale);
    }
    return done;
}

static bool write_array(hid_t file, const result_array *all, const result_array *array, bool physical) {
    hsize_t shape[MOST_RANK];
    for (int i = 0; i < array->rank; i++) {
        shape[i] = (hsize_t)all[array->along[i]].count;
    }
    const hid_t type = value_type(array->paired), space = H5Screate_simple(array->rank, shape, NULL),
                creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_obj_track_times(creation, false);
    const hid_t dataset = H5Dcreate2(file, array->name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    const label unit = dimension_label(physical ? array->unit : DIMENSIONLESS);
    const bool done = H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, array->values) >= 0 &&
                      (unit.text[0] == '\0' || hdf5_write_text(dataset, "units", unit.text)) &&
                      attach_axes(file, dataset, all, array);
    H5Dclose(dataset);
    H5Pclose(creation);
    H5Sclose(space);
    H5Tclose(type);
    return done;
}

bool arrays_write(const char *path, const monitor_extras *extras, bool physical) {
    const hid_t access = hdf5_access_list(), file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access);
    H5Pclose(access);
    bool done = file >= 0 && hdf5_write_attribute(file, "format", H5T_NATIVE_INT, &(int){ARRAYS_FORMAT});
    for (int i = 0; i < extras->array_count && done; i++) {
        done = write_array(file, extras->arrays, &extras->arrays[i], physical);
    }
    return file >= 0 && H5Fclose(file) >= 0 && done;
}
