/* Classes of cell. The choices in the equations that depend only on the position (inside a region? in an absorber? near
 * a source?) are settled at each cell's centre. Cells that agree form a class, and share the equations with those
 * choices made and simplified. So a cell pays only for what is there. A class never changes once it is made. */
#ifndef HERMAX_NUMERICS_EQUATIONS_CLASSES_H
#define HERMAX_NUMERICS_EQUATIONS_CLASSES_H

#include "numerics/equations/equations.h"
#include "numerics/mesh/mesh.h"

enum { ABSENT = -1 };

typedef struct {
    graph *g;
    uint64_t fingerprint;
    int count;       /* of the variables here; each has a slot in a node's record */
    int field_count; /* The first slots hold E and then H. */
    int electric_count;
    int *variable;                                    /* by slot */
    int *slot;                                        /* by variable, or ABSENT */
    term *leaf, *rate;                                /* by slot */
    term flux[AXES], drift[AXES], matrix[AXES][AXES]; /* D, b and M, by slot of E */
    const damping_ramp *ramps[AXES];                  /* of the matched layers here, or NULL */
    term *observables;
    term frequency2, plasma_frequency2, damping;
    bool *felt;        /* by slot: E and H, and the states of the media that have a share here */
    double frequency;  /* NaN if it varies */
    bool forced;       /* Fields can arise from nothing. */
    bool timed;        /* The equations depend on the time. */
    bool positional;   /* They depend on the position. */
    bool graded;       /* The media do. */
    bool nonlinear;    /* A law here can make new frequencies. */
    bool signalled;    /* A source is here. */
    bool on_edge;      /* of a region, a hole or a source */
    bool outside;      /* in an absorber */
    bool in_conductor; /* a perfect one, where the nodes stay quiet */
    /* Classes with the same slots that may stand in for it, or itself: while no source is on, and while the field is
     * too weak for any nonlinearity. */
    int undriven, weak;
    int medium;     /* the only nonlinear one here, if its law is the same in all these cells and always; else ABSENT */
    int owner;      /* the same, whether or not its law is */
    int slots_like; /* the first class with the same slots */
} cell_class;

typedef struct known_verdicts known_verdicts;

typedef struct {
    const problem *problem;
    const equations *system;
    term *conditions;
    int condition_count;
    bool *bounds_source; /* by condition: it does nothing but mark where a source acts */
    bool media_have_edges;
    bool may_be_weak, weak_by_cell; /* A nonlinear law may be linearised: everywhere at once; in single cells. */
    term plasma_frequency2;
    cell_class **classes; /* It never moves, so threads may read it while it grows. */
    int count;
    known_verdicts *known;
    int known_count;
} class_table;

class_table class_table_new(const problem *problem, const equations *system);
void class_table_free(class_table *table);
/* The class of a cell where each condition is positive (1) or not (-1). Any thread may call it. */
int class_table_find(class_table *table, const int8_t *verdicts);

#endif
