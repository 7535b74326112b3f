/* What all the HDF5 files share: how they are opened, and their attributes. */
#ifndef HERMAX_RESULTS_OUTPUT_HDF5_BASICS_H
#define HERMAX_RESULTS_OUTPUT_HDF5_BASICS_H

#include <hdf5.h>
#include <stdbool.h>

/* The caller closes these two. The first also silences the library, and clears errno. */
hid_t hdf5_access_list(void);
hid_t hdf5_text_type(void);

bool hdf5_write_attribute(hid_t object, const char *name, hid_t type, const void *value);
bool hdf5_write_text(hid_t object, const char *name, const char *value);

#endif
