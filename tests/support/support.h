/* Running hermax as a user does, in a scratch folder, and reading its results without its own code. */
#ifndef HERMAX_TESTS_SUPPORT_H
#define HERMAX_TESTS_SUPPORT_H

#include <criterion/criterion.h>
#include <math.h>
#include <sys/types.h>

#include "foundation/base/memory.h"
#include "foundation/base/paths.h"

/* Each test gets a fresh working folder; what the helpers return lives until it ends. */
void sandbox_enter(void);
void sandbox_leave(void);
#define SUITE(name) TestSuite(name, .init = sandbox_enter, .fini = sandbox_leave, .timeout = 600)

void *keep(void *block);
const char *format(const char *pattern, ...) PRINTF_LIKE(1);
const char *in_source(const char *path);
const char *in_build(const char *path);

void put_file(const char *path, const char *contents);
void put_bytes(const char *path, const void *bytes, int64_t count);
text get_file(const char *path);
bool files_equal(const char *a, const char *b);

typedef struct {
    int status; /* 128 + the signal, if one killed it */
    const char *out, *err;
} outcome;

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

pid_t start(const char *const *words);
outcome finish(pid_t child);
#define RUN(...) finish(start(WORDS(__VA_ARGS__)))
#define HERMAX(...) RUN(in_build("hermax"), __VA_ARGS__)

/* Runs a scenario file into `folder`, on one thread and without pictures. Words that start with "--" are
 * passed as they are, and the others after --set. */
pid_t start_run(const char *const *launcher, const char *scenario_path, const char *folder, const char *const *changes);
outcome try_file(const char *scenario_path, const char *folder, const char *const *changes);
/* These also assert that the run succeeds. */
outcome solve_file(const char *scenario_path, const char *folder, const char *const *changes);
outcome solve(const char *yaml, const char *folder, const char *const *changes);
#define AS_IS ((const char *const[]){NULL})

void expect_refusal(outcome result, int status, const char *words);
#define EXPECT_TEXT(haystack, needle) cr_expect(strstr(haystack, needle) != NULL, "no '%s' in:\n%s", needle, haystack)
#define EXPECT_BELOW(value, bound, ...)                                                                                \
    do {                                                                                                               \
        const double found_ = (value);                                                                                 \
        cr_expect(found_ <= (bound), "%s: %s is %.3g, above %.3g", format(__VA_ARGS__), #value, found_,                \
                  (double)(bound));                                                                                    \
    } while (0)

typedef struct {
    double *values;
    int64_t count;
} array;

/* A dataset of fields.h5: whole, or its last snapshot. */
array read_dataset(const char *folder, const char *name);
array last_snapshot(const char *folder, const char *name);
array read_column(const char *csv_path, const char *name);
/* From summary.json, by a path such as "/energy/max_drift". */
double summary_number(const char *folder, const char *pointer);
const char *summary_text(const char *folder, const char *pointer);

double largest(array a);
/* The largest difference, over the largest value of `expected`. */
double relative_error(array found, array expected);
bool same_bits(array a, array b);
/* The worst relative error of the fields in tests/reference/NAME.csv. */
double reference_error(const char *folder, const char *name);

/* The paper's glass, without damping, as the inside of a mapping. */
#define GLASS "eps_inf: 2.25, eps_s: 5.25, omega_0: 5.84, a: 0.07, theta: 0.3, omega_v: 1.28"

#endif
