/* The half step against the scalar oracle, and the product kernels against the core's peak. Rivals take
 * turns, and each counts with its best round. */
#include <math.h>
#include <omp.h>
#include <stdio.h>

#include "benchmarks/peak.h"
#include "support/bench_case.h"

enum { ROUNDS = 5 };
static const double SECONDS_PER_ROUND = 0.04;

/* Seconds per cell and half step. */
static double time_oracle(const oracle *o, int substeps) {
    oracle_cell cells[8];
    for (int i = 0; i < COUNT_OF(cells); i++) {
        cells[i] = oracle_cell_new(o);
    }
    const int64_t size = (int64_t)ORACLE_VARIABLES * oracle_size(o);
    double *records = NEW(double, 2 * size);
    for (int i = 0; i < size; i++) {
        records[i] = 1e-5 * sin(i);
    }
    const double *const corners[8] = {records, records, records, records, records, records, records, records};
    const double start = omp_get_wtime();
    int done = 0;
    for (; omp_get_wtime() - start < SECONDS_PER_ROUND; done += o->dimensions == 1 ? 100 : 1) {
        for (int i = 0; i < (o->dimensions == 1 ? 100 : 1); i++) {
            oracle_interpolate(o, corners, &cells[7]);
            for (int substep = 0; substep < substeps; substep++) {
                oracle_substep(o, &cells[7], 1e-3, cells);
            }
            oracle_extract(o, &cells[7], records + size);
        }
    }
    const double seconds = (omp_get_wtime() - start) / done;
    for (int i = 0; i < COUNT_OF(cells); i++) {
        oracle_cell_free(&cells[i]);
    }
    free(records);
    return seconds;
}

static double time_solver(imaginary *t) {
    const double start = omp_get_wtime();
    int done = 0;
    for (; omp_get_wtime() - start < SECONDS_PER_ROUND; done++) {
        if (!solver_advance(t->s)) {
            report_show(&t->messages, ERROR);
            exit(1);
        }
    }
    const extent *axes = t->scene->problem.axes;
    return (omp_get_wtime() - start) / done / (double)(axes[0].cells * axes[1].cells * axes[2].cells);
}

static void race(int dimensions, int m, const kernel_set *kernels) {
    static const int cells[] = {1024, 16, 4};
    static const char *const schemes[] = {"paper, max_substeps: 2", "auto", "auto"};
    oracle o = unusual_oracle(dimensions, m);
    o.spacing[0] = o.spacing[1] = o.spacing[2] = 0.04;
    o.a = 0.07;
    imaginary *rivals[3];
    double best[4] = {INFINITY, INFINITY, INFINITY, INFINITY};
    for (int i = 0; i < COUNT_OF(rivals); i++) {
        char *changes = string_format("time: {end: 1000, step: 0.02}\nmethod: {m: %d, scheme: %s}\n", m, schemes[i]);
        rivals[i] = pairing_new(
            &o, cells[dimensions - 1], changes,
            i == 2 ? "{model: lorentz, eps_inf: 2.25, omega_0: 5.84, omega_p: 7.1, gamma: 0.23}" : NULL, kernels);
        free(changes);
    }
    for (int i = 0; i < (dimensions == AXES ? 2 : ROUNDS) * COUNT_OF(best); i++) {
        const int rival = i % COUNT_OF(best);
        best[rival] = fmin(best[rival], rival < 3 ? time_solver(rivals[rival])
                                                  : time_oracle(&o, solver_describe(rivals[0]->s).substeps));
    }
    printf("%-8s %d-D  m = %d %12.3g %11.1f %10.1f %16.1f\n", kernels->name, dimensions, m, 1e6 * best[3],
           best[3] / best[0], best[3] / best[1], best[1] / best[2]);
    for (int i = 0; i < COUNT_OF(rivals); i++) {
        pairing_free(rivals[i]);
    }
}

/* Vector multiply-adds per second of a whole-tensor product (size 0) or recursion at 2-D m = 5. */
static double kernel_rate(const kernel_set *kernels, int size) {
    enum { SIDE = 12, PER_PRODUCT = (SIDE * (SIDE + 1) / 2) * (SIDE * (SIDE + 1) / 2), REPEATS = 4000 };
    layout_store store = {.kernels = kernels};
    layout *l = layout_for(&store, (truncation){{SIDE, SIDE, 1}, 0, NO_CAP, NO_CAP, NO_CAP});
    const support all = {ON_SPACE, ANY_DEGREE};
    const int32_t s = l->slab;
    const instruction op = {
        .rows = layout_rows(l, (row_request){size ? ROWS_OF_RECURSION : ROWS_OF_PRODUCT, 0, 1, all, all}),
        .out = 0,
        .base = NO_SLAB,
        .in = {s, 2 * s},
        .weight = {1},
        .size = size,
        .matrix = {{3 * s, 4 * s}, {4 * s, 5 * s}},
        .unknown = {0, 6 * s},
        .inverse = 7 * s};
    double *arena = allocate_aligned(8 * (int64_t)s, sizeof(double));
    for (int i = 0; i < 8 * s; i++) {
        arena[i] = 0.01 * sin(i);
    }
    const double start = omp_get_wtime();
    for (int i = 0; i < REPEATS; i++) {
        (size ? kernels->solve : kernels->product)(&op, &(frame){arena, 1, 8 * (ptrdiff_t)s, 0, 0, NULL});
    }
    const double rate = (double)REPEATS * PER_PRODUCT * MAX(size * size, 1) / (omp_get_wtime() - start);
    free(arena);
    layout_store_free(&store);
    return rate;
}

static void compare_with_peak(const kernel_set *kernels) {
    double best[4] = {0};
    for (int i = 0; i < ROUNDS * COUNT_OF(best); i++) {
        best[i % 4] = fmax(best[i % 4], i % 4 == 3 ? peak_rate(kernels->lanes) : kernel_rate(kernels, i % 4));
    }
    printf("%-8s peak %.1f GFLOP/s; product %.0f%%, recursion %.0f%%, coupled recursion %.0f%%\n", kernels->name,
           2e-9 * kernels->lanes * best[3], 100 * best[0] / best[3], 100 * best[1] / best[3], 100 * best[2] / best[3]);
}

int main(void) {
    static const char *const names[] = {"avx512", "avx2"};
    flush_denormals();
    printf("A half step of kerr_lorentz_raman, as times the oracle's speed; and lorentz as times that of auto\n");
    printf("%19s %12s %11s %10s %16s\n", "", "oracle (us)", "paper", "auto", "linear over auto");
    for (int i = 0; i < 6 * COUNT_OF(names); i++) {
        if (kernels_for(names[i / 6]) != NULL) {
            race(1 + i % 6 / 2, i % 2 ? 5 : 3, kernels_for(names[i / 6]));
        }
    }
    printf("\nShare of the core's peak, at 2-D m = 5\n");
    for (int i = 0; i < COUNT_OF(names); i++) {
        if (kernels_for(names[i]) != NULL) {
            compare_with_peak(kernels_for(names[i]));
        }
    }
    return 0;
}
