/* What a law may say: time derivatives, units, starts and typical values; and laws that add. */
#include "physics/medium/sum.h"
#include "support/media.h"

SUITE(contract);

static const char *trial(const char *name) {
    return compile_plugin("tests/plugins/trial.c", "include", format("-DLAW=%s", name), format("%s.so", name));
}

static const char UNIFORM[] = "domain: {x: [0, 1], cells: 4}\ntime: {end: 2}\nmethod: {m: 4}\nmaterial: air\n"
                              "initial: {Ez: 1}\nmonitors: [{name: p, type: probe, at: [0], fields: [Ez]}]\n";

Test(contract, a_rate_may_hold_the_rate_of_the_field) {
    const double w = 1.3; /* over the light's frequency */
    const double complex expected = csqrt(2 + (w * w - I * w / 4) / (w * w - 1 - I * w / 2));
    const char *material = format("{model: %s, eps_inf: 2, w: 1.3 * 2 * pi / T}", trial("MODIFIED_POLE"));
    EXPECT_BELOW(cabs(measured_index(material, 1, "Ez", AS_IS) - expected), 1e-5, "the index");

    /* With E + P = 1: P'' + (3 / 4) P' + 2 P = 1 from rest, and J is P' as the law has it. */
    const double decay = 3.0 / 8, turn = sqrt(2 - decay * decay);
    solve(UNIFORM, "out",
          WORDS("material={model: MODIFIED_POLE.so, w: 1}",
                format("exact={Jz: exp(-%.17g * t) * sin(%.17g * t) / %.17g}", decay, turn, turn)));
    EXPECT_BELOW(summary_number("out", "/error"), 1e-7, "J");
}

Test(contract, a_current_or_a_rate_may_be_the_rate_of_any_function) {
    /* D = E + E / (1 + E^2) grows by the forcing, from 0 to 1.5 at E = 1. */
    solve(UNIFORM, "out",
          WORDS(format("material={model: %s}", trial("RATE_AS_CURRENT")), "initial={Ez: 0}", "forcing={Ez: 0.75}"));
    cr_expect_float_eq(last_probed("Ez"), 1, 1e-5);
    solve(
        UNIFORM, "out",
        WORDS(format("material={model: %s}", trial("SQUARE_FOLLOWER")), "forcing={Ez: 0.5}", "monitors.0.fields=[n]"));
    cr_expect_float_eq(last_probed("n"), 3 + 2 * 2 - 1, 1e-10);
}

Test(contract, other_derivatives_are_refused) {
    static const char *const cases[][2] = {{"GRADIENT", "local in space"},
                                           {"HYSTERESIS", "the rate of n holds dE/dt"},
                                           {"SECOND_DERIVATIVE", "second derivative"}};
    put_file("s.yaml", UNIFORM);
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const char *library = trial(cases[i][0]);
        expect_refusal(HERMAX("check", "s.yaml", "--set", format("material={model: %s}", library)), 2, cases[i][1]);
        EXPECT_TEXT(HERMAX("plugin", "test", library).out, cases[i][1]);
    }
}

static const char STATIC_FIELD[] =
    "domain: {x: [0, 0.4 um], cells: 4}\ntime: {end: 10 fs}\nmethod: {m: 4}\nmaterial: air\n"
    "initial: {Ez: 48 GV/m}\nmonitors: [{name: p, type: probe, at: [0], fields: [n]}]\n";

Test(contract, a_law_may_have_units_and_constants_of_nature) {
    const double charge = 1.602176634e-19, hbar = 1.054571817e-34, mass = 9.1093837015e-31;
    solve(STATIC_FIELD, "out", WORDS(format("material={model: %s}", trial("RATE_IN_SI"))));
    cr_expect_float_eq(last_probed("n"), 1 - exp(-4.134e16 * exp(-343.0 / 48) * 10e-15), 1e-9);
    solve(STATIC_FIELD, "out", WORDS(format("material={model: %s, gap: 2 eV}", trial("ENERGY_IN_EV"))));
    const double rate = (2 * charge + pow(charge * 48e9 * 1e-15, 2) / mass) / hbar;
    cr_expect_float_eq(last_probed("n") / (rate * 10e-15), 1, 1e-8);
    put_file("s.yaml", UNIFORM);
    expect_refusal(HERMAX("check", "s.yaml", "--set", "material={model: RATE_IN_SI.so}"), 2, "must be physical");
}

Test(contract, dimensions_that_do_not_fit_are_an_error_or_for_a_released_plugin_a_warning) {
    put_file("s.yaml", STATIC_FIELD);
    const char *bare = format("material={model: %s}", trial("RATE_WITHOUT_UNITS"));
    expect_refusal(HERMAX("check", "s.yaml", "--set", bare), 2, "exp takes a pure number");
    EXPECT_TEXT(HERMAX("plugin", "test", "RATE_WITHOUT_UNITS.so").out, "do not fit");
    solve(UNIFORM, "out", WORDS(bare));

    put_file(
        "old.c",
        "#include <hermax/plugin.h>\n"
        "static const hx_parameter rows[] = {{\"cross\", \"a time\", \"s\", \"2\"}};\n"
        "static void define(hx_law *law) {\n  hx_add(law, HX_D, \"E\");\n  hx_state(law, \"n\", HX_SCALAR, NULL);\n"
        "  hx_rate(law, \"n\", \"1 / cross\");\n  hx_add(law, HX_FREQUENCY_SQUARED, \"0\");\n}\n"
        "HX_PLUGIN(rows, .name = \"old\", .define = define);\n");
    cr_assert_eq(
        RUN("cc", "-shared", "-fPIC", "-I", in_source("tests/compatibility/abi1"), "old.c", "-o", "old.so").status, 0);
    solve(STATIC_FIELD, "out", WORDS("material={model: old.so}"));
    EXPECT_TEXT(summary_text("out", "/warnings"), "the default of cross needs the dimension [s]");
    solve(STATIC_FIELD, "out", WORDS("material={model: old.so, cross: 4 fs}"));
    cr_expect_float_eq(last_probed("n"), 2.5, 1e-10);
}

Test(contract, a_state_starts_where_the_law_or_the_scenario_says) {
    const char *material = format("material={model: %s, w: 1}", trial("GYROTROPIC"));
    solve(UNIFORM, "out", WORDS(material, "monitors.0.fields=[Px, Py]"));
    cr_expect_float_eq(last_probed("Px"), cos(2), 1e-8);
    cr_expect_float_eq(last_probed("Py"), sin(2), 1e-8);
    solve(UNIFORM, "out", WORDS(material, "monitors.0.fields=[Px, Py]", "initial={Ez: 1, Px: 0, Py: 2}"));
    cr_expect_float_eq(last_probed("Px"), -2 * sin(2), 1e-8);
}

/* An odd field between walls is half of a periodic one. */
Test(contract, a_population_is_even_at_walls) {
    static const char atoms[] =
        "domain: {x: [0, 2], cells: 32}\ntime: {end: 2}\nmethod: {m: 3}\n"
        "material: {model: two_level, omega_0: 3, omega_p: 1, coupling: 0.5}\n"
        "initial: {Ez: sin(pi * x)}\nmonitors: [{name: p, type: probe, at: [0.04], fields: [w]}]\n";
    solve(atoms, "out", AS_IS);
    const double whole = last_probed("w");
    cr_expect_gt(whole, -1 + 1e-3);
    solve(atoms, "out", WORDS("domain={x: [0, 1], cells: 16, boundary: pec}"));
    cr_expect_float_eq(last_probed("w"), whole, 1e-9);
}

Test(contract, typical_values_keep_the_test_within_a_laws_range) {
    const outcome blind = HERMAX("plugin", "test", compile_plugin("tests/plugins/narrow.c", "include", "-O1", "a.so"));
    cr_expect_eq(blind.status, 2);
    EXPECT_TEXT(blind.out, "state typical ones");
    const outcome told =
        HERMAX("plugin", "test", compile_plugin("tests/plugins/narrow.c", "include", "-DTYPICAL", "b.so"));
    cr_expect_eq(told.status, 0, "%s", told.out);
}

Test(contract, laws_in_a_list_add) {
    static const char pulse[] =
        "domain: {x: [-4, 4], cells: 120}\ntime: {end: 1}\nmethod: {m: 3}\nmaterial: {model: kerr_lorentz_raman, " GLASS
        "}\ninitial: {Ez: exp(-x^2) * cos(4 * x), Ey: exp(-x^2) / 2}\noutput: {fields: [Ez, Q]}\n";
    solve(pulse, "one", AS_IS);
    solve(
        pulse, "sum",
        WORDS("material=[{n: 1.5}, {model: lorentz, omega_0: 5.84, omega_p: 5.84 * sqrt(3)}, {model: kerr, a: 0.049}, "
              "{model: raman, a: 0.021, theta: 1, modes: [{omega_v: 1.28}]}]"));
    for (const char *const *name = WORDS("Ez", "Q"); *name != NULL; name++) {
        EXPECT_BELOW(relative_error(last_snapshot("sum", *name), last_snapshot("one", *name)), 1e-11, "%s", *name);
    }
    cr_expect_float_eq(summary_number("sum", "/energy/final") / summary_number("one", "/energy/final"), 1, 1e-11);
}

/* beta and n2 are defined by the intensity, and so by the index of the whole medium. */
Test(contract, a_law_in_a_list_knows_the_index_of_the_others) {
    static const char rod[] =
        "domain: {x: [-0.5 um, 4.5 um], spacing: 0.1 um, boundary: absorbing}\ntime: {end: 110 fs}\nmethod: {m: 4}\n"
        "material: bk7\nsources: [{position: 0, wavelength: 1 um, intensity: 1e10 W/cm2, duration: 10 fs}]\n"
        "monitors: [{name: s, type: spectrum, at: [4 um], fields: [Ez], wavelength: [1 um]}]\n";
    solve(rod, "linear", AS_IS);
    const double complex linear = spectral_line("linear/s.csv", "Ez", 0);
    const double exposure = 1e14 * 4e-6 / sqrt(3); /* I L, averaged over the Gaussian field */
    solve(rod, "sum", WORDS("material=[bk7, {model: two_photon, beta: 1 cm/GW}]"));
    cr_expect_float_eq(log(cabs(spectral_line("sum/s.csv", "Ez", 0) / linear)) / (-1e-11 / 2 * exposure), 1, 0.02);
    solve(rod, "sum", WORDS("material=[bk7, {model: kerr, n2: 2e-18 m2/W}]"));
    cr_expect_float_eq(carg(spectral_line("sum/s.csv", "Ez", 0) / linear) / (2 * M_PI / 1e-6 * 2e-18 * exposure), 1,
                       0.02);
}

static int products_in(const graph *g, const law *l) {
    bool *used = keep(NEW(bool, g->count));
    for (int i = 0; i < AXES; i++) {
        graph_mark(g, l->part[HX_D][i], used);
    }
    int count = 0;
    for (term t = 0; t < g->count; t++) {
        count += used[t] && g->nodes[t].op == OP_PRODUCT;
    }
    return count;
}

Test(contract, a_sum_has_no_more_products_than_one_law) {
    catalog plugins = {0};
    report messages = {0};
    graph *g = graph_new();
    const quantity half = scalar_quantity(graph_constant(g, 0.5), DIMENSIONLESS),
                   one = scalar_quantity(ONE, DIMENSIONLESS);
    argument given[] = {{"eps_inf", .value = one},
                        {"a", .value = half},
                        {"theta", .value = half},
                        {"modes", .entry = 1},
                        {"omega_v", "modes", .value = half}};
    const law_request laws[] = {{catalog_load(&plugins, in_build("plugins/raman.so")), given, .count = COUNT_OF(given)},
                                {catalog_load(&plugins, in_build("plugins/kerr.so")), given, .count = 2}};
    const law_setting setting = {g, AXES, FIRST_STATE, .epsilon = 1, .mu = 1};
    law alone = law_define_sum(laws, 1, &setting, &messages), sum = law_define_sum(laws, 2, &setting, &messages);
    cr_expect_eq(messages.errors, 0);
    cr_expect_eq(products_in(g, &alone), 2 * AXES); /* |E|^2, and one scalar times E */
    cr_expect_eq(products_in(g, &sum), 2 * AXES);
    law_free(&alone);
    law_free(&sum);
    graph_free(g);
    report_free(&messages);
    catalog_free(&plugins);
}
