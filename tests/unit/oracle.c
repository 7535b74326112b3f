/* The plugins, as the solver compiles them, against the paper's sums on random polynomials. */
#include "foundation/kernels/hermite_matrix.h"
#include "numerics/control/clock.h"
#include "numerics/propagators/propagator.h"
#include "support/bench_case.h"
#include "support/support.h"

SUITE(oracle);

static const char PAPER[] = "time: {end: 1}\nmethod: {m: %d, scheme: paper}\n";

/* The equations of a uniform medium, as a solver would have them. */
typedef struct {
    equations system;
    class_table table;
    scheme scheme;
    layout_store layouts;
} uniform_cell;

static void cell_start(uniform_cell *s, imaginary *t, const oracle *o, const kernel_set *kernels) {
    const problem *p = &t->scene->problem;
    equations_mix_media(&s->system, p, &t->messages);
    equations_complete(&s->system, p, NULL);
    s->table = class_table_new(p, &s->system);
    class_table_find(&s->table, (int8_t[]){0});
    s->scheme = scheme_new(p, &s->system, (media_bounds){o->eps_inf, o->omega_0}, (media_variation){0}, 0);
    clock_start(p, &s->scheme, &t->messages);
    s->layouts = (layout_store){.kernels = kernels};
}

static void cell_free(uniform_cell *s) {
    layout_store_free(&s->layouts);
    class_table_free(&s->table);
    equations_free(&s->system);
}

/* The oracle's number for a slot of the solver's records. */
static int oracle_variable(const uniform_cell *s, int slot) {
    const int index = s->table.classes[0]->variable[slot];
    const char *name = s->table.problem->fields[s->system.variables[index].field].name;
    const int family = (int)(strchr("EHPJQS", name[0]) - "EHPJQS");
    return name[1] ? 3 * family + name[1] - 'x' : ORACLE_Q + family - 4;
}

static void draw(const oracle *o, const uniform_cell *s, oracle_cell *u) {
    for (int slot = 0; slot < s->table.classes[0]->count; slot++) {
        for (int i = 0; i < oracle_size(o); i++) {
            u->c[oracle_variable(s, slot)][i] = drand48() - 0.5;
        }
    }
}

/* Plays a propagator in every lane, and compares output - before * input with `expected`. */
static double mismatch(uniform_cell *s, const oracle *o, integrator how, double tau, const oracle_cell *u,
                       const oracle_cell *expected, double before) {
    const cell_class *pr = s->table.classes[0];
    propagator *pl = propagator_new(&s->system, pr, &how, &s->scheme, &s->layouts);
    const int lanes = s->layouts.kernels->lanes, size = oracle_size(o);
    const int32_t *at = pl->tape.layout->all.at;
    double *arena = keep(allocate_aligned(tape_stride(&pl->tape), sizeof(double)));
    for (int i = 0; i < pr->count * size * lanes; i++) {
        arena[pl->input[i / lanes / size] + at[i / lanes % size] + i % lanes] =
            u->c[oracle_variable(s, i / lanes / size)][i / lanes % size];
    }
    tape_play(&pl->tape, &(frame){arena, 1, tape_stride(&pl->tape), 0, tau, NULL});
    double worst = 0;
    for (int slot = 0; slot < pr->count; slot++) {
        const int v = oracle_variable(s, slot);
        const array found = {keep(NEW(double, size)), size};
        for (int i = 0; i < size; i++) {
            found.values[i] = arena[pl->output[slot] + at[i] + i % lanes] - before * u->c[v][i];
        }
        worst = fmax(worst, relative_error(found, (array){expected->c[v], size}));
    }
    propagator_free(pl);
    return worst;
}

/* The first order of Taylor's method is the rates, from D; the paper's method finds them from M and b. */
static void compare(oracle o, const char *material) {
    for (const char *const *isa = WORDS("baseline", "avx2", "avx512"); *isa != NULL && kernels_for(*isa) != NULL;
         isa++) {
        imaginary *t = pairing_new(&o, 4, format(PAPER, o.m), material, kernels_for(*isa));
        uniform_cell *s = keep(NEW(uniform_cell, 1));
        cell_start(s, t, &o, kernels_for(*isa));
        oracle_cell cells[9];
        for (int i = 0; i < COUNT_OF(cells); i++) {
            cells[i] = oracle_cell_new(&o);
        }
        draw(&o, s, &cells[7]);
        integrator how = scheme_integrator(&s->scheme, s->table.classes[0], o.m, WHOLE_POLYNOMIAL, MILD);
        how.substeps = 1;
        for (int v = 0; v < ORACLE_VARIABLES; v++) {
            COPY(cells[8].c[v], cells[7].c[v], oracle_size(&o));
        }
        oracle_substep(&o, &cells[8], 0.004, cells);
        EXPECT_BELOW(mismatch(s, &o, how, 0.004, &cells[7], &cells[8], 0), 1e-12, "a step, %d-D, m = %d, %s",
                     o.dimensions, o.m, *isa);
        how.runge_kutta = false;
        how.cut.levels = how.most_levels = 1;
        oracle_rates(&o, &cells[7], &cells[8]);
        EXPECT_BELOW(mismatch(s, &o, how, 1, &cells[7], &cells[8], 1), 1e-12, "the rates, %d-D, m = %d, %s",
                     o.dimensions, o.m, *isa);
        for (int i = 0; i < COUNT_OF(cells); i++) {
            oracle_cell_free(&cells[i]);
        }
        cell_free(s);
        pairing_free(t);
    }
}

Test(oracle, kerr_lorentz_raman) {
    for (int dimensions = 1; dimensions <= 3; dimensions++) {
        for (int m = 0; m <= (dimensions == 3 ? 2 : HIGHEST_ORDER); m++) {
            compare(unusual_oracle(dimensions, m), NULL);
        }
    }
}

/* A fixed order leaves out of the last substep what cannot reach the node. The paper's cutoff needs it all. */
Test(oracle, the_last_substep_loses_nothing) {
    static const char yaml[] =
        "domain: {x: [0, 2], y: [0, 2], cells: 8}\ntime: {end: 0.5}\nmethod: {m: 3, scheme: paper}\nmaterial: {model: "
        "kerr_lorentz_raman, " GLASS "}\ninitial: {Hz: cos(pi*x) * sin(pi*y)}\n";
    solve(yaml, "fixed", AS_IS);
    solve(yaml, "whole", WORDS("method.m=[2, 3]", "method.tolerance=1e-14"));
    EXPECT_BELOW(relative_error(last_snapshot("fixed", "Ex"), last_snapshot("whole", "Ex")), 1e-13, "Ex");
}

Test(oracle, the_simpler_laws) {
    for (int dimensions = 1; dimensions <= 3; dimensions++) {
        oracle o = unusual_oracle(dimensions, 2);
        compare(o, "{model: air_glass, eps_inf: 2.25, omega_0: 5.84, omega_p: 7.1, gamma: 0.23, a: 0.37, theta: 0.3, "
                   "omega_v: 1.28, gamma_v: 0.91, holes: []}");
        o.a = o.theta = 0;
        compare(o, "{model: lorentz, eps_inf: 2.25, omega_0: 5.84, omega_p: 7.1, gamma: 0.23}");
        o.omega_p = 0;
        compare(o, "{model: dielectric, eps_inf: 2.25}");
        o.a = 0.37;
        compare(o, "{model: kerr, eps_inf: 2.25, a: 0.37}");
    }
}

Test(oracle, interpolation_matches) {
    for (int i = 0; i < 3 * (HIGHEST_ORDER + 1); i++) {
        const oracle o = unusual_oracle(1 + i % 3, i / 3);
        layout_store store = {.kernels = kernels_for(NULL)};
        const int n = 2 * o.m + 2, size = oracle_size(&o), lanes = store.kernels->lanes;
        const layout *l = layout_for(
            &store, (truncation){{n, o.dimensions > 1 ? n : 1, o.dimensions > 2 ? n : 1}, 0, NO_CAP, NO_CAP, NO_CAP});
        double *data = keep(NEW(double, (int64_t)8 * ORACLE_VARIABLES * size));
        corner_records corners;
        const double *first_lane[8] = {NULL};
        for (int k = 0; k < 8 * ORACLE_VARIABLES * size; k++) {
            data[k] = drand48();
            first_lane[k % 8] = data + (ptrdiff_t)(k % 8) * ORACLE_VARIABLES * size;
        }
        for (int k = 0; k < 8 * MOST_LANES; k++) {
            corners.record[k / MOST_LANES][k % MOST_LANES] = first_lane[k / MOST_LANES];
        }
        oracle_cell expected = oracle_cell_new(&o);
        oracle_interpolate(&o, first_lane, &expected);
        double *arena = keep(allocate_aligned(l->slab, sizeof(double)));
        double *work = keep(allocate_aligned((int64_t)lanes * interpolation_work(o.dimensions, o.m), sizeof(double)));
        const hermite_matrix matrix = hermite_matrix_for(o.m);
        const slab_shape shape = layout_shape(l);
        store.kernels->interpolate(&matrix, &shape, &corners, 1, (int32_t[]){0}, arena, work);
        const array found = {keep(NEW(double, size)), size};
        for (int k = 0; k < size; k++) {
            found.values[k] = arena[l->all.at[k] + k % lanes];
        }
        EXPECT_BELOW(relative_error(found, (array){expected.c[o.dimensions == 1 ? 2 : 0], size}), 1e-12, "%d-D, m = %d",
                     o.dimensions, o.m);
        oracle_cell_free(&expected);
        layout_store_free(&store);
    }
}
