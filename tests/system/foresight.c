/* What `hermax check` tells before a run: the walls of symmetry, the picture of the sample, and the time. */
#include "support/support.h"

SUITE(foresight);

static const char PAIR[] =
    "domain: {x: [-0.5, 0.5], y: [-0.6, 1], spacing: 0.1, boundary: absorbing}\ntime: {end: 14}\nmaterial: air\n"
    "method: {m: [0, 2], tolerance: 1e-3}\nregions:\n"
    "  - {shape: ball, center: [0, -0.1], radius: 0.2, material: {n: 1.5}}\n"
    "  - {shape: ball, center: [0, 0.5], radius: 0.2, material: {n: 1.5}}\n"
    "sources: [{type: plane_wave, omega: {from: 3, to: 6}, polarization: y}]\n"
    "monitors: [{name: m, type: cross_section, omega: {from: 3, to: 6, count: 4}}]\n";

static const char *plan_with(const char *yaml, const char *change) {
    put_file("s.yaml", yaml);
    const outcome checked = HERMAX("check", "s.yaml", "--threads=1", "--set", change);
    cr_assert_eq(checked.status, 0, "%s", checked.err);
    return checked.out;
}

Test(foresight, the_walls_that_it_names_leave_the_answer_as_it_is) {
    const char *plan = plan_with(PAIR, "title=pair");
    EXPECT_TEXT(plan, "mirror image in y = 0.2,");
    EXPECT_TEXT(plan, " y: [0.2, 1]\n");
    EXPECT_TEXT(plan, " boundary: {x: absorbing, y: [pec, absorbing]}\n");
    EXPECT_TEXT(plan, "these lines: 6\n");
    solve(PAIR, "whole", AS_IS);
    solve(PAIR, "half",
          WORDS("domain.y=[0.2, 1]", "domain.boundary={x: absorbing, y: [pec, absorbing]}",
                "regions=[{shape: ball, center: [0, 0.5], radius: 0.2, material: {n: 1.5}}]"));
    EXPECT_BELOW(relative_error(read_column("half/m.csv", "scattering"), read_column("whole/m.csv", "scattering")),
                 2e-3, "the half");
    EXPECT_TEXT(plan_with(PAIR, "sources.0.polarization=z"), "y: [pmc, absorbing]");
}

Test(foresight, a_slight_lack_of_symmetry_leaves_no_walls) {
    for (const char *const *change = WORDS("regions.0.center=[0.0002, -0.1]", "regions.0.radius=0.2002",
                                           "regions.0.material.n=1.5001", "sources.0.angle=0.01",
                                           "regions=[{shape: ball, center: [0, 0.2], radius: 0.3, material: {model: "
                                           "dielectric, eps_inf: 2 + y / 100}}]",
                                           "regions=[{shape: ball, center: [0, 0.2], radius: 0.3, material: {model: "
                                           "dielectric, eps_inf: [[2, 0.1, 0], [0.1, 2, 0], [0, 0, 2]]}}]");
         *change != NULL; change++) {
        cr_expect_null(strstr(plan_with(PAIR, *change), "symmetry"), "%s", *change);
    }
}

static const char DIPOLE[] =
    "domain: {x: [-1, 1], y: [-1, 1], z: [-1, 1], cells: 12, boundary: absorbing}\ntime: {end: 1}\nmethod: {m: "
    "1}\nmaterial: air\n"
    "regions: [{shape: box, min: [0.5, -0.5, -0.5], max: [0.9, 0.5, 0.5], material: pec}]\n"
    "sources: [{type: current, position: [0, 0, 0], polarization: z, amplitude: 1, omega: {from: 1, to: 2}}]\n"
    "monitors: [{name: p, type: probe, at: [0, -0.8, 0.8], fields: [Ez]}]\n";

Test(foresight, the_half_that_is_kept_holds_the_monitors) {
    const char *plan = plan_with(DIPOLE, "title=dipole");
    EXPECT_TEXT(plan, " y: [-1, 0]\n");
    EXPECT_TEXT(plan, " cells: [12, 6, 6]\n");
    EXPECT_TEXT(plan, " boundary: {x: absorbing, y: [absorbing, pmc], z: [pec, absorbing]}\n");
}

/* The share of an image's pixels that differ from its first. */
static double painted_share(const char *path) {
    const text image = get_file(path);
    double painted = 0;
    for (int64_t i = 0; i < image.length; i += 3) {
        painted += memcmp(image.data + i, image.data, 3) != 0;
    }
    return 3 * painted / (double)image.length;
}

Test(foresight, it_draws_the_sample_in_each_dimension) {
    static const char FILM[] =
        "domain: {x: [0, 4], boundary: absorbing}\nmaterial: air\nregions: [{shape: box, min: [1], max: [2], material: "
        "{n: 2}}]\n"
        "sources: [{type: plane_wave, omega: {from: 3, to: 6}}]\nmonitors: [{name: m, type: transmission}]\n";
    const char *const scenarios[] = {FILM, PAIR, DIPOLE};
    const double shares[] = {0.25, 2 * M_PI * 0.04 / 1.6, 0.1};
    for (int i = 0; i < COUNT_OF(shares); i++) {
        put_file("s.yaml", scenarios[i]);
        cr_expect_eq(HERMAX("check", "s.yaml", "-q").status, 0);
        cr_expect_not(path_exists("s.out"));
        const outcome checked = HERMAX("check", "s.yaml", "-q", "-o", format("out%d", i));
        cr_expect(checked.status == 0 && strstr(checked.err, "gnuplot") == NULL, "%s", checked.err);
        cr_expect_gt(get_file(format("out%d/sample.png", i)).length, 1000);
        EXPECT_BELOW(fabs(painted_share(format("out%d/plot-data/sample-1.rgb", i)) / shares[i] - 1), 0.01, "in %d-D",
                     i + 1);
    }
}

/* The rates are measured, so only what follows from the counts is tested: here a factor of a million. */
Test(foresight, the_time_follows_the_work) {
    const char *brief = strstr(plan_with(PAIR, "time.end=10"), "  time     about "),
               *lasting = strstr(plan_with(PAIR, "time.end=1e7"), "  time     about ");
    cr_assert(brief != NULL && lasting != NULL);
    EXPECT_TEXT(brief, " s ");
    EXPECT_TEXT(lasting, " h on 1 core");
}
