/* Typed access to a scenario's items. Each function takes NULL for an absent item and then gives the
 * fallback; a faulty item is reported and gives the fallback too, so that reading can go on. */
#ifndef HERMAX_SCENARIO_READER_H
#define HERMAX_SCENARIO_READER_H

#include "scenario/scenario.h"

typedef struct {
    scenario *s;
    problem *p;
    scenario_file *file;
    item *root;
    variation changes;
    report *messages;
    scope names;
    place first_unit; /* what made the scenario physical */
    bool box_known;   /* The domain was read without fault, so positions can be checked against it. */
    bool media_known; /* Likewise the media, and so the names of their fields. */
    int next_variable;
} reader;

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define KEEP(r, type, count) POOL_NEW(&(r)->s->document.memory, type, count)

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
/* The index of a word among the choices, in any case. */
int read_choice(reader *r, item *value, const char *const *choices, int fallback);
bool read_flag(reader *r, item *value, bool fallback);
/* A name that is safe as a file's name and in a CSV file. */
bool check_label(reader *r, place where, const char *name);

/* A formula with any unit; false after a fault. */
bool read_quantity(reader *r, item *value, formula *result);
/* A formula with this unit, which may depend on `allowed`. NO_TERM is the fallback. */
term read_term(reader *r, item *value, dimension unit, int allowed);
term read_angular_term(reader *r, item *value, int allowed);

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
enum { BY_OMEGA, BY_FREQUENCY, BY_WAVELENGTH };

/* The sections, each in its own file. */
void read_domain(reader *r);
void read_time(reader *r);
void read_method(reader *r);
void read_sources(reader *r);
void read_media(reader *r);
void read_fields(reader *r);
void read_monitors(reader *r);
void read_output(reader *r);

/* Adds one medium to the problem. */
void read_material(reader *r, item *value);
/* The index of a field, now marked as wanted; or -1 and a fault, which `optional` makes a notice. */
int read_field_name(reader *r, const char *name, place where, bool optional);

#endif
