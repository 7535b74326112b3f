/* An earlier release may have chosen other settings for a stage than this one would. Its checkpoint goes on with those.
 */
#ifndef HERMAX_JOBS_STUDY_INHERITED_STAGE_H
#define HERMAX_JOBS_STUDY_INHERITED_STAGE_H

#include "jobs/study/variant.h"

/* Gives a stage that is not yet read the mesh, orders, tolerance and absorber of the checkpoint in this folder, as far
 * as the scenario that was `asked` leaves them open. True if that changes any. All ranks call it together. */
bool inherit_settings(variant *stage, const item *asked, const char *folder_path);

#endif
