/* Typed access to a scenario's items. Each function takes NULL for an absent item and then gives the
 * fallback; a faulty item is reported and gives the fallback too, so that reading can go on. */
#ifndef HERMAX_INPUT_READING_READER_H
#define HERMAX_INPUT_READING_READER_H

#include "input/reading/document.h"
#include "physics/problem/problem.h"

/* One of the runs that `compare` and `converge` make of a file. Zeros leave things as they are. */
typedef struct {
    int compared; /* counted from 1 */
    double refinement, tolerance;
    int order_plus_one;
} variation;

typedef struct {
    document *document; /* It owns what is read. */
    problem *p;
    const char *folder; /* of the scenario's file */
    catalog *plugins;
    item *root;
    variation changes;
    report *messages;
    scope names;
    place first_unit; /* what made the scenario physical */
    bool box_known;   /* The domain was read without fault, so positions can be checked against it. */
    bool media_known; /* Likewise the media, and so the names of their fields. */
    int next_variable;
    bool has_ranges;      /* A material with two ranges of data has been read. */
    bool cover_harmonics; /* Such materials must hold for the sources' harmonics too. */
} reader;

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define KEEP(r, type, count) POOL_NEW(&(r)->document->memory, type, count)

void refuse(reader *r, const item *at, const char *format, ...) PRINTF_LIKE(3);
/* "unknown key 'wrong'; did you mean ...". Spends the hint. */
void refuse_unknown(reader *r, place where, const char *what, suggestion *hint);
/* The key that an item stands under, for messages. */
const char *name_of(const item *value);

/* The item if it is a map, with its unknown keys reported (unless `keys` is NULL); else NULL. */
item *read_map(reader *r, item *value, const char *const *keys);
item *read_list(reader *r, item *value);
item *require(reader *r, const item *map, const char *key);
/* Which of the keys the map has, or -1. Having two is a fault, and so is none if one is `needed`. */
int one_of(reader *r, const item *map, const char *const *keys, bool needed);

const char *read_text(reader *r, item *value, const char *fallback);
/* The index of a word among the choices, in any case. A choice may have other spellings: "absorbing|pml". */
int read_choice(reader *r, item *value, const char *const *choices, int fallback);
bool read_flag(reader *r, item *value, bool fallback);
/* A name that is safe as a file's name and in a CSV file. */
bool check_label(reader *r, place where, const char *name);

/* A formula with any unit; false after a fault. */
bool read_quantity(reader *r, item *value, formula *result);
/* A formula with this unit, which may depend on `allowed`. NO_TERM is the fallback. */
term read_term(reader *r, item *value, dimension unit, int allowed);
/* The same for a frequency. An angular one is converted where cycles are wanted; hertz are refused for radians. */
term read_counted_term(reader *r, item *value, dimension unit, counting counts, int allowed);

typedef enum { ANY_FINITE, POSITIVE, NONNEGATIVE, MAYBE_INFINITE } number_range;

double read_number(reader *r, item *value, dimension unit, number_range range, double fallback);
int64_t read_integer(reader *r, item *value, int64_t least, int64_t most, int64_t fallback);
/* The item for one axis, from a list with one per axis or, if `shared`, a single value. */
item *read_per_axis(reader *r, item *value, int axis, bool shared);
/* A position. False after a fault. */
bool read_point(reader *r, item *value, number_range range, double point[AXES]);
void check_inside(reader *r, const item *at, int axis, double coordinate);
/* An angular frequency from an item under `omega`, `frequency` or `wavelength`, by this index. */
double read_omega(reader *r, item *value, int spelling);
#define OMEGA_KEYS KEYS("omega", "frequency", "wavelength")

#endif
