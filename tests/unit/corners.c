/* Corners are found from the geometry, however a shape is written. */
#include "input/scenario/scenario.h"
#include "numerics/geometry/corner_exponent.h"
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
    cr_assert_not_null(scene, "%s", messages.count > 0 ? messages.messages[messages.count - 1].text : "");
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

Test(corners, rounding_leaves_none) {
    for (const char *const *radius = WORDS("0.002", "0.03", "0.1"); *radius != NULL; radius++) {
        const char *shapes =
            format("{shape: box, min: [-0.8, -0.8], max: [-0.3, -0.6], rotate: 0.3, round: %s" OF(
                       2) "{shape: polygon, vertices: [[0, 0], [0.9, 0], [0.4, 0.4], [0, 0.9]], round: %s" OF(2),
                   *radius, *radius);
        cr_expect_eq(corners_of(SQUARE, shapes).count, 0, "%s", shapes);
    }
    cr_expect_eq(corners_of(CUBE, "{shape: box, min: [0, 0, 0], max: [0.3, 0.2, 0.25], round: 0.06" OF(2)).count, 0);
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

static sharp_corner wedges(int count, const wedge *all) {
    sharp_corner made = {.wedge_count = count};
    COPY(made.wedges, all, count);
    return made;
}

static bool has_wedges(corner_list found, sharp_corner wanted) {
    bool has = false;
    for (int i = 0; i < found.count; i++) {
        has |= corners_are_alike(&found.corners[i], &wanted);
    }
    return has;
}

Test(corners, each_has_its_wedges) {
    const corner_list ramp = corners_of(SQUARE, "{shape: box, min: [-.inf, -.inf], max: [.inf, 0]" OF(
                                                    2) "{shape: polygon, vertices: [[0, 0], [0.8, 0], [0, 0.6]]" OF(3));
    const double tip = atan2(3, 4);
    cr_expect(has_wedges(ramp, wedges(3, (wedge[]){{M_PI, 1}, {tip, 2}, {M_PI - tip, 0}})));
    cr_expect(has_wedges(ramp, wedges(2, (wedge[]){{M_PI_2 - tip, 2}, {3 * M_PI_2 + tip, 0}})));
    cr_expect_not(has_wedges(ramp, wedges(3, (wedge[]){{M_PI, 2}, {tip, 1}, {M_PI - tip, 0}})));
    const corner_list on_wall = corners_of("x: [-1, 1], y: [0, 1], boundary: {x: absorbing, y: [pmc, absorbing]}",
                                           "{shape: polygon, vertices: [[0, 0], [0.8, 0], [0, 0.6]]" OF(2));
    cr_expect(has_wedges(on_wall, wedges(3, (wedge[]){{M_PI, MAGNETIC_WALL}, {tip, 1}, {M_PI - tip, 0}})));
    const corner_list rim = corners_of(CUBE, "{shape: cylinder, center: [0, 0, 0], radius: 0.4, length: 0.3" OF(2));
    cr_expect(has_wedges(rim, wedges(2, (wedge[]){{M_PI_2, 1}, {3 * M_PI_2, 0}})));
}

static double complex exponent_of(sharp_corner corner, double complex second, double complex third) {
    return corner_exponent(&corner, (double complex[]){1, second, third});
}

/* At a right angle, cos(nu pi / 2) = +-(epsilon - 1) / 2 (epsilon + 1). */
Test(corners, the_exponent_of_a_right_angle) {
    const sharp_corner square = wedges(2, (wedge[]){{M_PI_2, 1}, {3 * M_PI_2, 0}});
    for (int i = 0; i < 4 * 60; i++) {
        const double complex epsilon = (double complex[]){1, -1, -1 + 0.02 * I, -1 + 0.5 * I}[i % 4] *
                                       exp(0.035 * (i - i % 4) - 4.1),
                             ratio = (epsilon - 1) / (2 * (epsilon + 1)),
                             exact = cacos(creal(ratio) < 0 ? -ratio : ratio) / M_PI_2,
                             found = exponent_of(square, epsilon, 0);
        EXPECT_BELOW(fabs(creal(found - exact)) + fabs(fabs(cimag(found)) - fabs(cimag(exact))), 1e-6, "at %g + %g i",
                     creal(epsilon), cimag(epsilon));
    }
}

Test(corners, the_critical_range_of_any_angle) {
    for (const double *angle = (double[]){0.05, 0.3, 1, 2, 3, 0}; *angle > 0; angle++) {
        const sharp_corner tip = wedges(2, (wedge[]){{*angle, 1}, {2 * M_PI - *angle, 0}});
        for (int i = -12; i <= 12; i++) {
            const double share = (i + 0.5) / 10, epsilon = -pow((2 * M_PI - *angle) / *angle, share);
            cr_expect_eq(creal(exponent_of(tip, epsilon, 0)) < 1e-6, fabs(share) < 1, "at %g rad and %g", *angle,
                         epsilon);
        }
    }
}

Test(corners, the_exponents_of_conductors_and_of_more_media) {
    EXPECT_BELOW(
        cabs(exponent_of(wedges(2, (wedge[]){{1, ELECTRIC_WALL}, {2 * M_PI - 1, 0}}), 0, 0) - M_PI / (2 * M_PI - 1)),
        1e-7, "a conductor");
    const sharp_corner halved = wedges(3, (wedge[]){{M_PI, MAGNETIC_WALL}, {0.5, ELECTRIC_WALL}, {M_PI - 0.5, 0}});
    EXPECT_BELOW(cabs(exponent_of(halved, 0, 0) - M_PI / (2 * M_PI - 1)), 1e-7, "half of it");
    const sharp_corner strip = wedges(3, (wedge[]){{M_PI, 1}, {M_PI_2, ELECTRIC_WALL}, {M_PI_2, 0}});
    EXPECT_BELOW(cabs(exponent_of(strip, 4, 0) - acos(-0.2) / M_PI), 1e-7,
                 "on a substrate, cos(nu pi) = -1 / (1 + epsilon)");
    EXPECT_BELOW(
        cabs(exponent_of(wedges(3, (wedge[]){{M_PI, 1}, {M_PI_2, 2}, {M_PI_2, 0}}), 4, 1e9) - acos(-0.2) / M_PI), 1e-6,
        "a huge permittivity");
    const sharp_corner chequers = wedges(4, (wedge[]){{M_PI_2, 0}, {M_PI_2, 1}, {M_PI_2, 0}, {M_PI_2, 1}});
    EXPECT_BELOW(cabs(exponent_of(chequers, 161.4476387975881, 0) - 0.1), 1e-7, "Kellogg's chequerboard");
}
