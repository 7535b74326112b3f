/* Corners are found from the geometry, however a shape is written. */
#include "input/scenario/scenario.h"
#include "numerics/geometry/corner_search.h"
#include "support/support.h"

SUITE(corners);

static corner_list corners_of(const char *domain, const char *shapes) {
    put_file("s.yaml", format("domain: {%s, spacing: 0.1}\ntime: {end: 1}\nmaterial: {model: dielectric, eps_inf: 1}\n"
                              "initial: {Ez: 1}\nregions: [%s]\n",
                              domain, shapes));
    report messages = {0};
    scenario_file file;
    setenv("HERMAX_PLUGIN_PATH", in_build("plugins"), 1);
    scenario *scene =
        scenario_open(&file, "s.yaml", NULL, 0, &messages) ? scenario_read(&file, (variation){0}, &messages) : NULL;
    cr_assert_not_null(scene, "%s", messages.count > 0 ? messages.messages[0].text : "");
    const corner_list found = find_corners(&scene->problem, 0.1);
    keep(found.corners);
    scenario_free(scene);
    scenario_close(&file);
    report_free(&messages);
    return found;
}

static bool has_corner(corner_list found, double x, double y) {
    bool has = false;
    for (int i = 0; i < found.count; i++) {
        has |= hypot(found.corners[i].at[0] - x, found.corners[i].at[1] - y) < 1e-6;
    }
    return has;
}

#define SQUARE "x: [-1, 1], y: [-1, 1], boundary: absorbing"
#define CUBE "x: [-1, 1], y: [-1, 1], z: [-1, 1], boundary: absorbing"
#define OF(index) ", material: {model: dielectric, eps_inf: " #index "}}, "

Test(corners, a_bar_has_four_in_any_spelling) {
    for (const char *const *bar =
             WORDS("{shape: box, min: [0, 0.05], max: [0.213, 0.237]" OF(2),
                   "{shape: Polygon, vertices: [[0, 0.05], [0.213, 0.05], [0.213, 0.237], [0, 0.237]]" OF(2),
                   "{shape: 'max(abs(x - 0.1065) - 0.1065, abs(y - 0.1435) - 0.0935) < 0'" OF(2),
                   "{shape: box, min: [0, 0.05], max: [0.1, 0.237]" OF(
                       2) "{shape: box, min: [0.1, 0.05], max: [0.213, 0.237]" OF(2));
         *bar != NULL; bar++) {
        const corner_list found = corners_of(SQUARE, *bar);
        cr_expect(found.count == 4 && has_corner(found, 0, 0.05) && has_corner(found, 0.213, 0.237), "%d of %s",
                  found.count, *bar);
    }
}

Test(corners, smooth_and_hidden_shapes_have_none) {
    for (const char *const *shapes =
             WORDS("{shape: ball, center: [0, 0], radius: 0.5" OF(2), "{shape: 'x^4 + y^4 < 0.1'" OF(2),
                   "{shape: box, min: [0, -.inf], max: [0.001, .inf]" OF(2),
                   "{shape: box, min: [0, 0], max: [0.2, 0.2]" OF(2) "{shape: ball, center: [0, 0], radius: 0.5" OF(3));
         *shapes != NULL; shapes++) {
        cr_expect_eq(corners_of(SQUARE, *shapes).count, 0, "%s", *shapes);
    }
}

Test(corners, shapes_make_them_where_they_meet_each_other_or_a_wall) {
    const corner_list lens = corners_of(SQUARE, "{shape: ball, center: [-0.3, 0], radius: 0.5" OF(
                                                    2) "{shape: ball, center: [0.3, 0], radius: 0.5" OF(2));
    cr_expect(lens.count == 2 && has_corner(lens, 0, 0.4) && has_corner(lens, 0, -0.4));
    cr_expect(has_corner(corners_of(SQUARE, "{shape: '(x - 0.2) * (y - 0.1) > 0'" OF(2)), 0.2, 0.1));
    const char *half = "x: [-1, 1], y: [0, 1], boundary: {x: absorbing, y: [pec, absorbing]}";
    cr_expect(has_corner(corners_of(half, "{shape: ball, center: [0, 0.3], radius: 0.5" OF(2)), 0.4, 0));
    cr_expect_eq(corners_of(half, "{shape: ball, center: [0, 0], radius: 0.5" OF(2)).count, 0);
}

Test(corners, rims_are_upright_only_along_an_axis) {
    const corner_list strip =
        corners_of(CUBE, "{shape: box, min: [-.inf, -0.25, -0.11], max: [.inf, 0.25, 0.11]" OF(2));
    cr_assert_eq(strip.count, 4);
    cr_expect(strip.corners->upright && isnan(strip.corners->at[0]) && fabs(fabs(strip.corners->at[2]) - 0.11) < 1e-6);
    const corner_list disc = corners_of(CUBE, "{shape: cylinder, center: [0, 0, 0], radius: 0.4, length: 0.3" OF(2));
    cr_assert_gt(disc.count, 20);
    cr_expect_not(disc.corners->upright);
    cr_expect_eq(corners_of(CUBE, "{shape: ball, center: [0, 0, 0], radius: 0.4" OF(2)).count, 0);
}
