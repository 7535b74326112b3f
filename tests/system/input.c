/* Files as people save them, and as they mistype them. */
#include <iconv.h>

#include "support/support.h"

SUITE(input);

static const char CLEAN[] = "title: Plain\n"
                            "domain: {x: [-4, 4], cells: 40, boundary: periodic}\n"
                            "time: {end: 0.5}\n"
                            "method: {m: [0, 4], tolerance: 1e-4}\n"
                            "material:\n"
                            "  model: kerr_lorentz_raman\n"
                            "  eps_inf: 2.25\n"
                            "  eps_s: 5.25\n"
                            "  omega_0: 5.84\n"
                            "  a: 0.07\n"
                            "  theta: 0\n"
                            "initial:\n"
                            "  Ez: exp(-2*x^2)\n";

static const char *replaced(const char *whole, const char *from, const char *to) {
    text result = {0};
    cr_assert_not_null(strstr(whole, from), "%s", from);
    for (const char *next = NULL; (next = strstr(whole, from)) != NULL; whole = next + strlen(from)) {
        text_add(&result, "%.*s%s", (int)(next - whole), whole, to);
    }
    text_add(&result, "%s", whole);
    return keep(result.data);
}

static void expect_as_clean(const char *path, const char *what) {
    solve_file(path, "variant", WORDS("--force"));
    cr_expect(same_bits(read_dataset("variant", "Ez"), read_dataset("clean", "Ez")), "%s", what);
}

Test(input, spellings_give_the_same_bits) {
    static const char *const spellings[][2] = {
        {"title", "\ufefftitle"},
        {"\n", "\r\n"},
        {"\n", "  # note\n"},
        {"1e-4", "1.0E-04"},
        {"1e-4", "1d-4"},
        {"1e-4", "0.0001"},
        {"2.25", "\"2.25\""},
        {"cells: 40", "cells: '40'"},
        {"cells: 40", "cells: 4e1"},
        {"cells: 40", "spacing: 0.2"},
        {"-", "\u2212"},
        {" ", "\u00a0"},
        {"periodic", "Periodic"},
        {"model: kerr", "model: Kerr"},
        {"x^2", "x**2"},
        {"title", "---\ntitle"},
        {"x^2)\n", "x^2)\n---\n"},
        {"  eps_inf: 2.25\n  eps_s: 5.25\n", "  <<: [&g {eps_inf: 2.25, eps_s: 9}, *g]\n  eps_s: 5.25\n"},
        {"Plain", "caf\xe9 # \xb5m"}};
    solve(CLEAN, "clean", AS_IS);
    setenv("LC_ALL", "de_DE.UTF-8", 1);
    for (int i = 0; i < COUNT_OF(spellings); i++) {
        put_file("a folder/caf\u00e9 1.yaml", replaced(CLEAN, spellings[i][0], spellings[i][1]));
        expect_as_clean("a folder/caf\u00e9 1.yaml", spellings[i][1]);
    }
    cr_expect_str_eq(summary_text("variant", "/title"), "caf\u00e9");
    solve(CLEAN, "variant",
          WORDS("method.tolerance=1d\u22124", "domain.boundary=PERIODIC", "material.eps_inf=\u00a0'2.25'",
                "domain.x.0=-4"));
    cr_expect(same_bits(read_dataset("variant", "Ez"), read_dataset("clean", "Ez")));
}

Test(input, wide_encodings_give_the_same_bits) {
    solve(CLEAN, "clean", AS_IS);
    for (const char *const *encoding = WORDS("UTF-16", "UTF-16BE", "UTF-16LE", "UTF-32"); *encoding != NULL;
         encoding++) {
        char encoded[4 * sizeof CLEAN + 4], *in = keep(string_copy(CLEAN)), *out = encoded;
        iconv_t converter = iconv_open(*encoding, "UTF-8");
        iconv(converter, &in, &(size_t){strlen(CLEAN)}, &out, &(size_t){sizeof encoded});
        iconv_close(converter);
        put_bytes("s.yaml", encoded, out - encoded);
        expect_as_clean("s.yaml", *encoding);
    }
}

static void expect_messages(const char *const (*cases)[3], int count) {
    for (int i = 0; i < count; i++) {
        put_file("s.yaml", replaced(CLEAN, cases[i][0], cases[i][1]));
        expect_refusal(HERMAX("s.yaml"), 2, cases[i][2]);
    }
    cr_expect(!path_exists("s.out"));
}

Test(input, mistakes_are_placed_and_explained) {
    static const char *const cases[][3] = {
        {"eps_s", "eps_z", "s.yaml:8:3: unknown kerr_lorentz_raman parameter 'eps_z'; did you mean 'eps_s'?"},
        {"time:", "tme:", "s.yaml:3:1: unknown key 'tme'; did you mean 'time'?"},
        {"lorentz_raman", "lorenz_raman",
         "s.yaml:6:10: unknown model 'kerr_lorenz_raman'; did you mean 'kerr_lorentz_raman'?"},
        {"Ez", "ez", "s.yaml:13:3: unknown field 'ez'; did you mean 'Ez'?"},
        {"exp(", "epx(", "s.yaml:13:7: unknown function 'epx'; did you mean 'exp'?"},
        {"2*x", "2x", "s.yaml:13:13: a product needs its '*': write 2*x"},
        {"x^2", "y^2", "unknown name 'y'"},
        {"x^2", "t^2", "may not depend on t"},
        {"x^2)", "x^2", "a ')' is missing"},
        {"  a:", "\ta:", "s.yaml:10:1: a tab cannot indent"},
        {"2.25", "2,25", "s.yaml:7:13: a comma cannot stand here; a decimal comma"},
        {"0.5}", "0,5}", "'0,5' looks like a decimal comma"},
        {"[-4, 4]", "[-4,5, 4]", "'-4,5' looks like a decimal comma"},
        {"  a: 0.07", "  a: 0.07\n  a: 0.08", "s.yaml:11:3: the key 'a' is repeated"},
        {"x^2)\n", "x^2)\n---\ntitle: More\n", "s.yaml:14:1: a second YAML document"},
        {"0.07", "", "s.yaml:10:3: a is empty"},
        {"cells: 40", "cells: 40, spacing: 1", "are both given"},
        {"time: {end: 0.5}\n", "", "needs the key 'time'"},
        {"[0, 4]", "7", "m must be a whole number from 0 to 6"},
        {"periodic", "[pec, periodic]", "at both ends or at neither"}};
    expect_messages(cases, COUNT_OF(cases));
    put_file("s.yaml", CLEAN);
    expect_refusal(HERMAX("s.yaml", "--set", "material.a=0,07"), 2, "--set material.a:1:2: a comma cannot stand here");
    expect_refusal(HERMAX("s.yaml", "--set", "material.b=1"), 2, "unknown kerr_lorentz_raman parameter 'b'");
    expect_refusal(HERMAX("s.yaml", "--set", "material.a="), 2, "a is empty");
    expect_refusal(HERMAX("s.yaml", "--set", "time"), 2, "expected KEY.PATH=VALUE");
    expect_refusal(HERMAX("s.yaml", "--thread", "2"), 2, "did you mean '--threads'?");
    expect_refusal(HERMAX("chek", "s.yaml"), 2, "did you mean 'check'?");
    expect_refusal(HERMAX("absent.yaml"), 2, "cannot read this file");
    put_bytes("s.yaml", "title: a\0\nb\n\x01", 13); /* found by fuzzing */
    expect_refusal(HERMAX("s.yaml"), 2, "this is not valid YAML");
    put_file("s.yaml", "material: {model: dielectric,  2.25}\n"); /* found by fuzzing: a law with no arguments */
    expect_refusal(HERMAX("s.yaml"), 2, "'2.25'");
    put_file("s.yaml", "");
    expect_refusal(HERMAX("s.yaml"), 2, "the file is empty");
}

Test(input, all_errors_come_at_once) {
    put_file("s.yaml", replaced(replaced(replaced(replaced(CLEAN, "cells", "cels"), "0.5", "soon"), "theta: 0",
                                         "theta: 2\n  gama: 1"),
                                "2*x", "2x"));
    const outcome result = HERMAX("check", "s.yaml");
    for (const char *const *words = WORDS("'cels'", "'soon'", "'gama'", "between 0 and 1", "write 2*x"); *words != NULL;
         words++) {
        expect_refusal(result, 2, *words);
    }
}

Test(input, bad_physics_is_refused) {
    static const char *const cases[][3] = {
        {"[-4, 4]", "[4, -4]", "is reversed"},
        {"cells: 40", "cells: 0", "cells must be a whole number from 1"},
        {"5.25", "2", "eps_s must be at least eps_inf"},
        {"5.25", "3 + x", "this fails at x = -4"},
        {"2.25", "sqrt(x)", "eps_inf"},
        {"  a:", "  gamma: -1\n  a:", "gamma (damping rate of the pole) must not be negative"},
        {"theta: 0", "theta: 1.5", "must lie between 0 and 1"},
        {"theta: 0", "theta: 0.5", "the Raman response needs omega_v"},
        {"0.5}", "0.5, cfl: 1.2}", "beyond the stability limit"},
        {"0.5}", "0.5, step: 0.4}", "beyond the stability limit"},
        {"0.5}", "-1}", "the end must come after the start"},
        {"exp(-2*x^2)", "1/x", "singular"},
        {"exp(-2*x^2)", "sqrt(x^2)", "singular near x = 0"},
        {"exp(-2*x^2)", "0*x", "zero everywhere"},
        {"exp(-2*x^2)", "exp(-(x - 500)^2)", "zero everywhere"},
        {"title: Plain", "monitors: [{name: p, type: probe, at: [5], fields: [Ez]}]", "outside the box"},
        {"title: Plain", "sources: [{position: -9, amplitude: 1, omega: 3, duration: 2}]", "outside the box"},
        {"title: Plain", "sources: [{position: 0, amplitude: 1, omega: 7, duration: 2}]", "no wave travels"},
        {"title: Plain", "sources: [{position: 0, amplitude: 1, omega: 70, duration: 2}]", "shorter than two cells"},
        {"title: Plain", "regions: [{shape: ball, center: [9], radius: 1, material: air}]", "outside the box"},
        {"kerr_lorentz_raman", "air_glass\n  holes: [{center: [7], radius: 1}]", "outside the box"},
        {"title: Plain", "output: {times: [0.2, 0.7]}", "lies after the end"}};
    expect_messages(cases, COUNT_OF(cases));
    put_file("s.yaml", replaced(CLEAN, "theta: 0", "theta: 0.8\n  omega_v: 1"));
    EXPECT_TEXT(HERMAX("check", "s.yaml").err, "warning: s.yaml:11:10: with theta above 3/4");
}

static const char *repeated(const char *part, int times) {
    text result = {0};
    for (int i = 0; i < times; i++) {
        text_add(&result, "%s", part);
    }
    return keep(result.data);
}

Test(input, limits_hold) {
    text laughs = {0};
    text_add(&laughs, "constants:\n  c0: &c0 [1, 1]");
    for (int i = 1; i < 30; i++) {
        text_add(&laughs, "\n  c%d: &c%d [*c%d, *c%d, *c%d]", i, i, i - 1, i - 1, i - 1);
    }
    const char *const cases[][3] = {
        {"title: Plain", keep(laughs.data), "with its aliases expanded"},
        {"Plain", repeated("[", 5000), "nests deeper"},
        {"Plain", repeated("# padding\n", 500000), "larger than the limit"},
        {"exp(", repeated("(", 5000), "nests deeper"},
        {"exp(", repeated("x + ", 6000), "a formula may have"},
        {"0.5}", "1e30}", "the limits are"},
        {"title: Plain", "output: {every: 1e-9}", "snapshots, and the limit is"},
        {"title: Plain", "output: {every: 1e-5, samples: 1e8, fields: [Ex, Ey, Ez]}", "the snapshots would take"},
        {"cells: 40", "cells: 1e18", "cells must be a whole number"},
        {"cells: 40", "y: [0, 1], z: [0, 1], cells: 2e9", "of memory"},
        {"title: Plain", "monitors: [{name: ../out, type: probe, at: [0], fields: [Ez]}]", "no slash"},
        {"title: Plain", "monitors: [{name: =1+1, type: probe, at: [0], fields: [Ez]}]", "not start with"},
        {"title: Plain", "monitors: [{name: energy, type: probe, at: [0], fields: [Ez]}]", "hermax's own results"}};
    expect_messages(cases, COUNT_OF(cases));
}
