/* A metal's corner that has no solution is named before anything runs. */
#include "support/support.h"

SUITE(critical_corners);

/* Its permittivity is 1 - 100 / omega^2, which is -3 at omega = 5. */
static void put_bar(void) {
    put_file("s.yaml", "domain: {x: [-0.1, 0.1], y: [-0.1, 0.1], boundary: absorbing}\nmaterial: air\nregions:\n"
                       "  - {shape: box, min: [-0.05, -0.05], max: [0.05, 0.05],\n"
                       "     material: {model: lorentz, eps_inf: 1, poles: [{omega_0: 0, omega_p: 10, gamma: 0}]}}\n"
                       "sources: [{type: plane_wave, omega: {from: 4, to: 6}, polarization: y}]\n"
                       "monitors: [{name: m, type: cross_section, omega: {from: 4.05, to: 5.95, count: 20}}]\n");
}

Test(critical_corners, a_job_is_refused_with_the_place_and_the_range) {
    put_bar();
    const outcome run = try_file("s.yaml", "out", AS_IS);
    expect_refusal(run, 2, "s.yaml:4:5: the field has no solution");
    EXPECT_TEXT(run.err, "from omega = 5.05 to 5.95");
    EXPECT_TEXT(run.err, "'round'");
    cr_expect_not(path_exists("out/stage-1"));
    expect_refusal(HERMAX("check", "s.yaml"), 2, "no solution");
}

Test(critical_corners, a_mesh_of_ones_own_and_a_slight_loss_get_a_warning) {
    put_bar();
    EXPECT_TEXT(solve_file("s.yaml", "out", WORDS("domain.cells=8", "time.end=0.1")).err, "has no solution");
    const outcome lossy = HERMAX("check", "s.yaml", "-q", "--set", "regions.0.material.poles.0.gamma=0.1");
    cr_expect_eq(lossy.status, 0);
    EXPECT_TEXT(lossy.err, "close to having no solution");
}

Test(critical_corners, harmless_ones_pass_in_silence) {
    put_bar();
    for (const char *const *change = WORDS("regions.0.round=0.02", "sources.0.polarization=z",
                                           "monitors.0.omega.to=4.7", "regions.0.material.poles.0.gamma=1.5");
         *change != NULL; change++) {
        const outcome run = HERMAX("check", "s.yaml", "-q", "--set", *change);
        cr_expect(run.status == 0 && strstr(run.err, "solution") == NULL, "%s: %s", *change, run.err);
    }
}
