/* A 1-D or 2-D box is described as a 3-D one with a single layer, which readers place as it is. */
#include "results/output/xdmf.h"

#include <hdf5.h>

#include "foundation/base/memory.h"

static bool add_view(hid_t group, const fields_file *f, const char *name, int snapshot) {
    hsize_t stored[AXES + 1] = {(hsize_t)f->capacity}, first[AXES + 1] = {(hsize_t)snapshot}, shown[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        shown[AXES - 1 - axis] = (hsize_t)f->samples[axis];
    }
    COPY(stored + 1, shown + AXES - f->dimensions, f->dimensions);
    const hid_t source = H5Screate_simple(f->dimensions + 1, stored, NULL), view = H5Screate_simple(AXES, shown, NULL),
                creation = H5Pcreate(H5P_DATASET_CREATE);
    stored[0] = 1;
    H5Sselect_hyperslab(source, H5S_SELECT_SET, first, NULL, stored, NULL);
    H5Pset_virtual(creation, view, "fields.h5", name, source);
    H5Pset_obj_track_times(creation, false);
    char *number = string_format("%d", snapshot);
    const bool done =
        H5Dclose(H5Dcreate2(group, number, H5T_IEEE_F64LE, view, H5P_DEFAULT, creation, H5P_DEFAULT)) >= 0;
    free(number);
    H5Pclose(creation);
    H5Sclose(view);
    H5Sclose(source);
    return done;
}

bool xdmf_make_views(const fields_file *f, text *image) {
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_core(access, (size_t)1 << 16, false);
    const hid_t file = H5Fcreate("/dev/null/in-memory", H5F_ACC_TRUNC, H5P_DEFAULT, access);
    bool done = file >= 0;
    for (int i = 0; i < f->field_count && done; i++) {
        const hid_t group = H5Gcreate2(file, f->fields[i].name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
        for (int snapshot = 0; snapshot < f->capacity && done; snapshot++) {
            done = add_view(group, f, f->fields[i].name, snapshot);
        }
        H5Gclose(group);
    }
    const ssize_t size = done && H5Fflush(file, H5F_SCOPE_LOCAL) >= 0 ? H5Fget_file_image(file, NULL, 0) : -1;
    text_resize(image, MAX(size, 0));
    done = size > 0 && H5Fget_file_image(file, image->data, (size_t)size) == size;
    H5Fclose(file);
    H5Pclose(access);
    return done;
}

static void describe_axis(const fields_file *f, int axis, text *xml) {
    text_add(xml, "          <DataItem Dimensions=\"%lld\" NumberType=\"Float\" Precision=\"8\" ",
             (long long)f->samples[axis]);
    if (axis < f->dimensions) {
        text_add(xml, "Format=\"HDF\">fields.h5:/%c</DataItem>\n", 'x' + axis);
    } else {
        text_add(xml, "Format=\"XML\">0</DataItem>\n");
    }
}

static void describe_field(const char *name, int snapshot, const char *shape, text *xml) {
    text_add(xml,
             "        <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Node\">\n"
             "          <DataItem Dimensions=\"%s\" NumberType=\"Float\" Precision=\"8\" "
             "Format=\"HDF\">" XDMF_VIEWS ":/%s/%d</DataItem>\n"
             "        </Attribute>\n",
             name, shape, name, snapshot);
}

/* VisIt looks a grid up by its name at every time, so all have the same. */
void xdmf_describe(const fields_file *f, text *xml) {
    char *shape =
        string_format("%lld %lld %lld", (long long)f->samples[2], (long long)f->samples[1], (long long)f->samples[0]);
    text_add(xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"2.0\">\n  <Domain>\n"
                  "    <Grid Name=\"fields\" GridType=\"Collection\" CollectionType=\"Temporal\">\n");
    for (int snapshot = 0; snapshot < f->count; snapshot++) {
        text_add(xml,
                 "      <Grid Name=\"box\" GridType=\"Uniform\">\n        <Time Value=\"%.15g\"/>\n"
                 "        <Topology TopologyType=\"3DRectMesh\" Dimensions=\"%s\"/>\n"
                 "        <Geometry GeometryType=\"VXVYVZ\">\n",
                 f->times[snapshot], shape);
        for (int axis = 0; axis < AXES; axis++) {
            describe_axis(f, axis, xml);
        }
        text_add(xml, "        </Geometry>\n");
        for (int i = 0; i < f->field_count; i++) {
            describe_field(f->fields[i].name, snapshot, shape, xml);
        }
        text_add(xml, "      </Grid>\n");
    }
    text_add(xml, "    </Grid>\n  </Domain>\n</Xdmf>\n");
    free(shape);
}
