/* Scenarios whose answers come from a Fourier solver that shares no step with the Hermite method. */
#include "foundation/kernels/kernels.h"
#include "support/support.h"

SUITE(reference);

static double error_of(const char *name, const char *const *changes) {
    const outcome result = solve_file(in_source(format("tests/reference/%s.yaml", name)), "out", changes);
    cr_expect_str_eq(summary_text("out", "/warnings"), "[ ]", "%s: %s", name, result.err);
    return reference_error("out", name);
}

static void expect_on_each_instruction_set(const char *name, double bound) {
    for (const char *const *isa = WORDS("baseline", "avx2", "avx512"); *isa != NULL && kernels_for(*isa) != NULL;
         isa++) {
        setenv("HERMAX_ISA", *isa, 1);
        EXPECT_BELOW(error_of(name, WORDS("--force")), bound, "%s on %s", name, *isa);
        cr_expect_str_eq(summary_text("out", "/isa"), *isa);
    }
}

Test(reference, slow_in_1d) {
    for (const char *const *name = WORDS("kerr_1d", "lorentz_1d", "elliptical_1d", "saturable_1d"); *name != NULL;
         name++) {
        expect_on_each_instruction_set(*name, 1e-6);
    }
    expect_on_each_instruction_set("air_gap_1d", 2e-3);
}

Test(reference, slow_in_2d) {
    for (const char *const *name = WORDS("te_2d", "tm_2d", "graded_2d"); *name != NULL; name++) {
        expect_on_each_instruction_set(*name, 1e-6);
    }
}

Test(reference, slow_in_3d) {
    expect_on_each_instruction_set("vector_3d", 1e-4);
}

Test(reference, slow_soliton) {
    expect_on_each_instruction_set("soliton_1d", 1e-6);
}

Test(reference, slow_air_hole) {
    expect_on_each_instruction_set("air_hole_2d", 1e-2);
}

Test(reference, slow_interfaces_converge) {
    EXPECT_BELOW(error_of("air_gap_1d", WORDS("domain.cells=2000")) / error_of("air_gap_1d", AS_IS), 0.5, "the gap");
    EXPECT_BELOW(error_of("air_hole_2d", WORDS("domain.cells=120")) / error_of("air_hole_2d", WORDS("domain.cells=60")),
                 0.5, "the hole");
}

Test(reference, slow_benchmark_cases) {
    EXPECT_BELOW(error_of("bench_1d", AS_IS), 1e-5, "1-D");
    EXPECT_BELOW(error_of("bench_2d", WORDS("domain.cells=56")), 1e-3, "2-D");
}

Test(reference, by_the_papers_scheme) {
    for (const char *const *name = WORDS("kerr_1d", "lorentz_1d", "elliptical_1d", "tm_2d"); *name != NULL; name++) {
        EXPECT_BELOW(error_of(*name, WORDS("method.scheme=paper", "method.max_substeps=2")), 1e-6, "%s", *name);
    }
}

Test(reference, slow_the_same_bits_on_any_threads) {
    static const char *const cases[][4] = {{"air_gap_1d", "Ez", "method.m=4", "time.end=3"},
                                           {"air_gap_1d", "Ez", "method=null", "time.end=3"},
                                           {"air_hole_2d", "Hz", "method.m=2", "time.end=0.2"},
                                           {"air_hole_2d", "Ex", "method={m: [0, 3]}", "time.end=0.2"},
                                           {"vector_3d", "Q", "method.m=1", "time.end=0.2"},
                                           {"vector_3d", "Ez", "method={m: [0, 2], tolerance: 1e-2}", "time.end=0.2"}};
    for (int c = 0; c < COUNT_OF(cases); c++) {
        for (const char *const *threads = WORDS("1", "2", "5"); *threads != NULL; threads++) {
            solve_file(in_source(format("tests/reference/%s.yaml", cases[c][0])), *threads,
                       WORDS(cases[c][2], cases[c][3],
                             c < 2 ? "domain.cells=2000" : (c < 4 ? "domain.cells=60" : "domain.cells=10"),
                             format("--threads=%s", *threads)));
            cr_expect_str_eq(summary_text(*threads, "/threads"), *threads);
            cr_expect(same_bits(read_dataset(*threads, cases[c][1]), read_dataset("1", cases[c][1])), "%s on %s",
                      cases[c][0], *threads);
            cr_expect(files_equal(format("%s/energy.csv", *threads), "1/energy.csv"));
        }
    }
}
