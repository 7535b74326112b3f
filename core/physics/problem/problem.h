/* One validated description of what to solve, as plain data in the solver's units. Nothing changes it during a run,
 * but for its graph, which gains the terms of the equations while the run is set up. */
#ifndef HERMAX_PHYSICS_PROBLEM_PROBLEM_H
#define HERMAX_PHYSICS_PROBLEM_PROBLEM_H

#include <complex.h>

#include "physics/medium/law.h"
#include "physics/problem/shapes.h"
#include "physics/problem/shown_units.h"

typedef enum { PERIODIC, PEC, PMC, ABSORBING } boundary;
typedef enum { ABSORBER_AUTO, ABSORBER_PML, ABSORBER_PLAIN } absorber_kind;

/* An absent axis has one cell. */
typedef struct {
    double low, high;
    int64_t cells;
    boundary side[2];
} extent;

static inline double extent_spacing(const extent *e) {
    return (e->high - e->low) / (double)e->cells;
}

typedef struct {
    law law;
    term fraction;
    term present;      /* 1 where its state is kept, else 0 */
    bool is_conductor; /* a perfect one. It holds no field, and its law is a placeholder. */
    bool is_poled;     /* It stands for several; see physics/problem/poling.h. */
    place where;
} medium;

/* A shape filled with one medium. Later regions lie on top of earlier ones, and all on top of medium 0. */
typedef struct {
    shape area;
    /* A box around it, less its periodic images; infinite where it goes on through the boundary. */
    double low[AXES], high[AXES];
    double width; /* of its edge; 0 if that is sharp */
    bool is_box;  /* It fills that box. */
    int medium;
    place where;
} region;

/* The index of a material's data and of the poles that stand in for them, at one wavelength in micrometres. */
typedef struct {
    double wavelength, n, k, n_fit, k_fit;
    bool published; /* The data have this point; the others are interpolated. */
} fit_row;

typedef struct {
    const char *name;
    int poles;
    double error; /* the largest at a published point, over |n + i k| */
    fit_row *rows;
    int count;
} material_fit;

/* What users name: a component of E or H, or the state variables of that name in all the media. */
typedef struct {
    char name[LONGEST_NAME + 16];
    dimension unit;
    int first_component;          /* the index of its vector's x, or its own */
    term initial, forcing, exact; /* NO_TERM where the scenario has none */
    place initial_place;
    bool wanted; /* by the output or a monitor */
} field;

/* Besides the fields, by their indices, these can be sampled. */
enum { ORDER_MAP = -1, ENERGY_DENSITY = -2, FIELD_STRENGTH = -3, INTERFACE_MAP = -4, DERIVED_QUANTITIES = 4 };

enum { MOST_SOURCES = 32 };

/* The sum of amplitude[i] exp(-i (lowest + i spacing) t). */
typedef struct {
    double complex *amplitude;
    int count;
    double lowest, spacing;
} comb;

/* One of the flat layers that a plane wave meets where there is no sample. */
typedef struct {
    double depth; /* of its front, from the face by which the wave enters the box */
    int medium;
    double place[AXES + 1]; /* where and when its law is taken */
} layer;

typedef struct source_kind source_kind;
typedef struct excitation excitation;
typedef struct source_site source_site;

typedef struct {
    const source_kind *kind; /* see input/sources/kind.h */
    /* Its kind's way to turn it into terms of the equations; see numerics/equations/excitation.h. */
    void (*excite)(const source_site *site, excitation *result);
    place where;
    double position[AXES];
    int axis, heading; /* of a pulse, which goes along +1 or -1 times the axis */
    int polarization;  /* an axis */
    double angle, ellipticity;
    double amplitude, intensity; /* one is 0 */
    double omega, chirp, phase, delay;
    double waist, focus;  /* of a beam; the focus is a distance ahead */
    double width;         /* of a current, or 0 for a point */
    term envelope;        /* of the time */
    comb lines;           /* of t - delay. If it has any, they replace the envelope and the carrier. */
    double first, last;   /* Outside these times it is negligible. */
    double band[2];       /* the frequencies that it covers; zeros if unknown. See physics/problem/waveform.h. */
    spectral_terms terms; /* in which the scenario gives them */
    /* Of a plane wave; see physics/problem/background.h. */
    bool lights_box;
    bool weak; /* It has the default amplitude, at which every law is linear. */
    double incidence;
    double complex field[AXES]; /* the amplitudes of its tangential E */
    const layer *layers;
    int layer_count;
} source;

/* Equally spaced points: origin + (first + i) spacing for i < count, along each axis. */
typedef struct {
    double origin[AXES], spacing[AXES];
    int64_t first[AXES], count[AXES];
    const double *places[AXES]; /* If not NULL, the ascending coordinates themselves; the spacing is then 0. */
} sample_grid;

static inline double grid_place(const sample_grid *grid, int axis, int64_t index) {
    return grid->places[axis] != NULL ? grid->places[axis][index]
                                      : grid->origin[axis] + (double)index * grid->spacing[axis];
}

static inline int64_t grid_volume(const sample_grid *grid) {
    return grid->count[0] * grid->count[1] * grid->count[2];
}

/* What a monitor reads of the field: some quantities on a grid, summed into their Fourier transforms at the
 * monitor's frequencies. */
typedef struct {
    sample_grid grid;
    int *quantities, quantity_count;
    double *weights; /* by point, if it serves an integral */
} sensor;

typedef struct monitor_kind monitor_kind;
typedef struct monitor monitor;

struct monitor {
    const char *name;
    const monitor_kind *kind; /* see input/monitors/kind.h */
    place where;
    double at[AXES];
    int axis;                 /* the normal of a plane */
    int *fields, field_count; /* whose values at `at` are kept for every half step */
    sensor *sensors;
    int sensor_count;
    double *omega;
    int omega_count;
    spectral_terms terms;
    double window;        /* of a spectrogram: the FWHM of its gate's square */
    bool runs_of_its_own; /* Its results come from further runs, whatever the source's spectrum in this one. */
    void *plan;           /* what else its kind has settled */
    void (*drop_added_sums)(monitor *self); /* NULL unless it has any; see jobs/run/earlier_sums.h */
};

typedef struct step_rules step_rules;

/* What `method.scheme` chooses. Nothing asks which scheme it has, only what that does; see numerics/control/scheme.h.
 */
typedef struct {
    const char *name, *remark; /* The remark follows the orders in a summary. */
    /* The tolerance is the run's error, relative to its peak. If not, it is a cutoff on the Taylor coefficients. */
    bool controls_error;
    bool takes_shortcuts; /* It may linearise a law in a weak field, and condense a half step into a matrix. */
    bool may_restart;     /* with more care, after it turns unstable */
    bool caps_substeps;   /* It heeds max_substeps. */
    const step_rules *rules;
} scheme_kind;

typedef struct {
    const scheme_kind *kind;
    int low, high;
    double tolerance; /* 0 for a fixed order */
    bool tolerance_given;
    double detail_tolerance; /* what corners, bends and gaps may add to the error */
    int max_substeps;        /* or 0 */
    bool only_monitors;      /* What no monitor will see may be left out of a 1-D run. */
} method;

/* The error, relative to the peak, that the orders adapt to; or 0. */
static inline double method_error(const method *how) {
    return how->kind->controls_error ? how->tolerance : 0;
}

/* Whether the scenario itself names that error. */
static inline bool method_states_error(const method *how) {
    return how->tolerance_given && how->kind->controls_error;
}

/* Whether the orders adapt by a cutoff instead. */
static inline bool method_has_cutoff(const method *how) {
    return how->tolerance > 0 && !how->kind->controls_error;
}

typedef struct {
    double start, end;
    double cfl, step; /* or 0 */
    double likely;    /* how long the run may well last, if the end is only a horizon; else 0 */
    bool foretold;    /* The transforms may be finished from the ring-down; see numerics/observing/ring_down.h. */
    double decay;     /* stop once the energy is below this share of its peak; or 0 */
    place step_place;
} time_span;

typedef struct {
    graph *g;
    bool physical;
    bool accepts_thin_skin; /* A skin depth that the mesh cannot follow draws a warning, and no refusal. */
    bool cells_stay_whole;  /* No detail gets smaller elements. */
    int dimensions;
    extent axes[AXES];
    place domain_place;
    absorber_kind absorber;
    int absorber_cells;         /* or 0 */
    double absorber_reflection; /* that the scenario allows, by name or by its tolerance; or 0 */
    bool bears_reflection;      /* Its results are far less wrong than the absorbers reflect. */
    bool keeps_usual_absorbers; /* whatever the monitors need or bear; see jobs/run/earlier_sums.h */
    double epsilon, mu;
    /* For oblique and Bloch waves; see numerics/equations/oblique.h. */
    double slowness[AXES], bloch[AXES];
    bool complex_fields;
    bool bloch_series; /* The Bloch vector stands for an angle, and holds at the source's carrier alone. */
    bool of_series;    /* It is one of the runs for single frequencies, in which every law counts as linear. */
    bool standing;     /* Each variable is only real or only imaginary, as in a 1-D wave with its mirror image. */
    time_span time;
    method method;
    medium *media;
    region *regions;
    int region_count;
    /* A label that jumps at each sharp edge and nowhere else. Modulo medium_count, it is the topmost sharp region's
     * medium. */
    term filling;
    term in_conductor;  /* 1 where that medium is a perfect conductor, else 0 */
    material_fit *fits; /* of the materials that are not exactly their data */
    int fit_count;
    field *fields;
    source *sources;
    monitor *monitors;
    double complex *cut_offs; /* near the monitors' frequencies; see physics/problem/grazing.h */
    int cut_off_count;
    int medium_count, field_count, source_count, monitor_count;
} problem;

/* The factor from the solver's units to those of the results. */
static inline double problem_scale(const problem *p, dimension unit) {
    return p->physical ? dimension_scale(unit) : 1;
}

/* The index of the field with this name, or field_count. */
int problem_field(const problem *p, const char *name);
/* The finest or the coarsest spacing. */
double problem_spacing(const problem *p, bool finest);
/* The box's longest side, in the units of the results. */
double problem_size(const problem *p);
/* The grid that covers the stated box with so many points along each axis. */
sample_grid grid_over_box(const problem *p, const int64_t count[AXES]);

/* For messages: "1.5e-06 m", and "x = 1, y = 2". */
typedef struct {
    char text[96];
} phrase;

phrase problem_amount(const problem *p, double value, dimension unit);
/* In the unit that the pictures have. */
phrase problem_length(const problem *p, double value);
phrase problem_position(const problem *p, const double position[AXES]);

#endif
