/* fields.xdmf, the description of fields.h5 for ParaView and VisIt.
 *
 * The one kind of item that all their readers take is a whole dataset. So each snapshot of each field has a virtual
 * dataset, /FIELD/N in a second file, which shows that part of fields.h5 without a copy. */
#ifndef HERMAX_RESULTS_OUTPUT_XDMF_H
#define HERMAX_RESULTS_OUTPUT_XDMF_H

#include "results/output/fields_file.h"

#define XDMF_VIEWS "fields.views.h5"

/* The bytes of that second file, for all the snapshots that `f` has room for. */
bool xdmf_make_views(const fields_file *f, text *image);
void xdmf_describe(const fields_file *f, text *xml);

#endif
