/* Kinds of cell. The choices in the equations that depend only on the position (inside a region? in a
 * layer? near a source?) are settled at each cell's centre, and cells that agree share one program:
 * the equations with those choices made and simplified. So a cell pays only for what is there. */
#ifndef HERMAX_SOLVER_PROGRAM_H
#define HERMAX_SOLVER_PROGRAM_H

#include "kernels/kernels.h"
#include "solver/equations.h"

enum { ABSENT = -1, MOST_KINDS = 65535 };

/* What a half step finds of the cell's polynomial. */
typedef enum { SAME_ORDER, ONE_ORDER_MORE, WHOLE_POLYNOMIAL, YIELDS } yield;

/* How much the coefficients of the equations vary over a cell. The more, the more terms products need. */
typedef enum { MILD, STRONG, SEVERE, CONTRASTS } contrast;

typedef struct plan plan;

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
    term *observables;
    term frequency2, damping;
    double frequency; /* NaN if it varies */
    bool forced;      /* Fields can arise from nothing. */
    bool timed;       /* The equations depend on the time. */
    bool positional;  /* They depend on the position. */
    bool signalled;   /* A source is here. */
    bool on_edge;     /* of a region, a hole or a source */
    bool outside;     /* in an absorbing layer */
    plan *_Atomic plans[HIGHEST_ORDER + 1][YIELDS][CONTRASTS];
} program;

typedef struct {
    uint64_t hash;
    int8_t *verdicts;
    int kind;
} known_kind;

typedef struct {
    const problem *p;
    const equations *q;
    term *conditions;
    int condition_count;
    bool media_have_edges;
    program **programs; /* by kind. It never moves, so threads may read it while it grows. */
    int count;
    known_kind *known;
    int known_count;
} kinds;

void kinds_start(kinds *all, const problem *p, const equations *q);
void kinds_free(kinds *all);
/* The kind of a cell where each condition is positive (1) or not (-1). Any thread may call it. */
int kinds_find(kinds *all, const int8_t *verdicts);

#endif
