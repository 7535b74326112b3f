#include "results/output/hdf5_basics.h"

#include <errno.h>
#include <stdlib.h>

/* Without locks, users can read during a run; without a chunk cache, a failed write fails at once. */
hid_t hdf5_access_list(void) {
    H5dont_atexit(); /* Its clean-up crashes on a file that a full disk has kept from closing. */
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
    H5Pset_file_locking(access, false, true);
#else
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
#endif
    H5Pset_cache(access, 0, 0, 0, 1);
    H5Pset_fclose_degree(access, H5F_CLOSE_STRONG);
    errno = 0;
    return access;
}

bool hdf5_write_attribute(hid_t object, const char *name, hid_t type, const void *value) {
    const hid_t space = H5Screate(H5S_SCALAR),
                attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    const bool done = H5Awrite(attribute, type, value) >= 0;
    H5Aclose(attribute);
    H5Sclose(space);
    return done;
}

hid_t hdf5_text_type(void) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

bool hdf5_write_text(hid_t object, const char *name, const char *value) {
    const hid_t type = hdf5_text_type();
    const bool done = hdf5_write_attribute(object, name, type, &value);
    H5Tclose(type);
    return done;
}
