/* What `converge` varies, and over how many runs. */
#ifndef HERMAX_JOBS_STUDY_VARIED_SETTING_H
#define HERMAX_JOBS_STUDY_VARIED_SETTING_H

typedef enum { VARY_MESH, VARY_ORDER, VARY_TOLERANCE } varied_setting;

typedef struct {
    varied_setting varied;
    int levels; /* or 0 */
} convergence_plan;

#endif
