/* Sharp edges against exact solutions, at offsets drawn at random. */
#include <complex.h>

#include "support/support.h"

SUITE(edges);

#define GOLD                                                                                                           \
    "{model: lorentz, eps_inf: 6.16, poles: [{omega_0: 0, omega_p: 44.95, gamma: 0.2405}, {omega_0: 15.55, omega_p: "  \
    "22.38, gamma: 5.569}]}"

static double between(double low, double high) {
    return low + (high - low) * drand48();
}

typedef struct {
    double thickness, eps; /* 0 for gold */
} film;

static double complex index_of(film layer, double omega) {
    return layer.eps > 0 ? sqrt(layer.eps)
                         : csqrt(6.16 - 44.95 * 44.95 / (omega * omega + I * 0.2405 * omega) +
                                 22.38 * 22.38 / (15.55 * 15.55 - omega * omega - I * 5.569 * omega));
}

/* Carries (E, H) of a unit wave that leaves the stack back to its front. */
static double transmittance(const film *stack, int count, double omega) {
    double complex e = 1, h = 1;
    for (int i = count - 1; i >= 0; i--) {
        const double complex n = index_of(stack[i], omega), phase = n * omega * stack[i].thickness, behind = e;
        e = ccos(phase) * e - I * csin(phase) * h / n;
        h = ccos(phase) * h - I * csin(phase) * behind * n;
    }
    return 4 / pow(cabs(e + h), 2);
}

/* The scenario's flux monitor T, over that of the same run without its regions. */
static array relative_flux(const char *yaml) {
    cr_expect_str_empty(solve(yaml, "full", WORDS("--force", "--quiet")).err);
    solve(yaml, "empty", WORDS("--force", "regions=null"));
    const array found = read_column("full/T.csv", "flux"), incident = read_column("empty/T.csv", "flux");
    for (int64_t i = 0; i < found.count; i++) {
        found.values[i] /= incident.values[i];
    }
    return found;
}

Test(edges, slow_stacks_with_metal_films) {
    srand48(5);
    for (int trial = 0; trial < 4; trial++) {
        film stack[6];
        const char *layers = "";
        double length = 0, densest = 6.16;
        for (int i = 0; i < COUNT_OF(stack); i++) {
            stack[i] = i % 4 == trial % 2 ? (film){pow(10, between(-5, -1.5)), 0}
                                          : (film){between(0.05, 0.3), between(1.5, 12)};
            layers = format("%s{thickness: %.17g, material: %s},", layers, stack[i].thickness,
                            stack[i].eps > 0 ? format("{model: dielectric, eps_inf: %.17g}", stack[i].eps) : GOLD);
            length += stack[i].thickness;
            densest = fmax(densest, stack[i].eps);
        }
        const array found = relative_flux(
            format("domain: {x: [-1, %g], spacing: %g, boundary: absorbing}\ntime: {end: 400, until_decayed: "
                   "1e-14}\nmaterial: air\n"
                   "regions: [{shape: layers, start: %g, layers: [%s]}]\nsources: [{position: -0.6, omega: 8, "
                   "duration: 1, amplitude: 1}]\n"
                   "monitors: [{name: T, type: flux, at: {x: %g}, omega: {from: 6, to: 10, count: 9}}]\n",
                   length + 0.3, 2 * M_PI / 10 / sqrt(densest) / 4, between(0, 0.1), layers, length + 0.2));
        const array exact = {keep(NEW(double, found.count)), found.count};
        for (int i = 0; i < exact.count; i++) {
            exact.values[i] = transmittance(stack, COUNT_OF(stack), 6 + 0.5 * i);
        }
        EXPECT_BELOW(relative_error(found, exact), 1e-5, "stack %d", trial);
    }
}

Test(edges, a_dense_film_on_a_substrate) {
    const array found = relative_flux(
        "domain: {x: [-1, 1.5], spacing: 0.025, boundary: absorbing}\ntime: {end: 40}\nmaterial: air\nregions:\n"
        "- {shape: box, min: [0.25], max: [.inf], material: {model: dielectric, eps_inf: 1.44^2}}\n- {shape: box, min: "
        "[0], max: [0.5], material: {model: dielectric, eps_inf: 3.4^2}}\n"
        "sources: [{position: -0.6, frequency: 2, duration: 1, amplitude: 1}]\nmonitors: [{name: T, type: flux, at: "
        "{x: 1.2}, frequency: 2}]\n");
    EXPECT_BELOW(fabs(found.values[0] - 0.64375), 1e-4, "T");
}

Test(edges, slow_a_slab_on_oblong_cells) {
    const array found = relative_flux(
        "domain: {x: [-1, 1.5], y: [0, 0.1], spacing: [0.02, 0.1], boundary: {x: absorbing}}\ntime: {end: 9}\nmethod: "
        "{m: [0, 3], tolerance: 1e-3}\nmaterial: air\n"
        "regions: [{shape: box, min: [0, -.inf], max: [0.125, .inf], material: {model: dielectric, eps_inf: 4}}]\n"
        "sources: [{position: -0.8, frequency: 1, duration: 1, amplitude: 1}]\nmonitors: [{name: T, type: flux, at: "
        "{x: 1}, frequency: 1}]\n");
    EXPECT_BELOW(fabs(found.values[0] - 0.64), 1e-4, "T");
}

static double incident_pulse(double x) {
    return exp(-pow((x + 2.5) / 0.5, 2)) * cos(5 * (x + 2.5));
}

/* At the surface 2 E_incident = E + the integral of sqrt(eps + 3 a e^2) up to E, and each E then travels inwards at
 * the speed 1 / sqrt(eps + 3 a E^2). Both equations are solved by iteration. */
static double simple_wave(double depth, double time, double surface, double eps, double a) {
    double e = 0;
    for (int round = 0; round < 400; round++) {
        const double n = sqrt(eps + 3 * a * e * e),
                     integral = (e * n + eps / sqrt(3 * a) * asinh(e * sqrt(3 * a / eps))) / 2;
        e += 0.5 * (2 * incident_pulse(surface - (time - depth * n)) - e - integral) / (1 + n);
    }
    return e;
}

Test(edges, a_strong_pulse_enters_a_kerr_half_space) {
    srand48(11);
    const double surface = between(0, 0.05);
    solve(format("domain: {x: [-6, 3], spacing: 0.025, boundary: absorbing}\ntime: {end: 3.3}\nmaterial: air\n"
                 "constants: {f: exp(-((x + 2.5) / 0.5)^2) * cos(5 * (x + 2.5))}\ninitial: {Ez: f, Hy: -f}\noutput: "
                 "{samples: 901}\n"
                 "regions: [{shape: box, min: [%.17g], max: [.inf], material: {model: kerr, eps_inf: 2.25, a: 0.2}}]\n",
                 surface),
          "out", AS_IS);
    const array x = read_dataset("out", "x"), found = last_snapshot("out", "Ez");
    double worst = 0, nonlinear = 0;
    for (int i = 0; i < x.count; i++) {
        const double depth = x.values[i] - surface, exact = simple_wave(depth, 3.3, surface, 2.25, 0.2);
        worst = depth > 0 ? fmax(worst, fabs(found.values[i] - exact)) : worst;
        nonlinear =
            depth > 0 ? fmax(nonlinear, fabs(exact - 0.8 * incident_pulse(surface - 3.3 + 1.5 * depth))) : nonlinear;
    }
    EXPECT_BELOW(worst / 0.8, 1e-5, "the field in the medium");
    cr_expect_gt(nonlinear, 0.05);
}

/* A mode of a periodic stack that lies at 45 degrees, with a half wave across each of its two layers. In the air
 * omega^2 = k^2 + (pi / d)^2, and in the glass eps omega^2 = k^2 + (pi / d')^2. E is in the plane, so it jumps. */
static const char *tilted_stack(double offset, int m) {
    return format("constants:\n  L: sqrt(0.5)\n  d: 0.6 * L\n  k: 2 * pi / L / 2\n  k1: pi / d\n  k2: pi / (L - d)\n  "
                  "w: sqrt(4 * k^2 + k1^2)\n"
                  "  eps: (4 * k^2 + k2^2) / w^2\n  s: wrap((x + y - %.17g) * L, 0, L)\n"
                  "  u: cos(2 * k * (x - y) * L) * where(d - s, sin(k1 * s), -eps * k1 / k2 * sin(k2 * (s - d)))\n  e: "
                  "where(d - s, 1, eps)\n"
                  "domain: {x: [0, 1], y: [0, 1], cells: 8}\ntime: {end: 0.25}\nmethod: {m: %d}\nmaterial: air\n"
                  "regions: [{shape: s > d, material: {model: dielectric, eps_inf: eps}}]\noutput: {samples: 2}\n"
                  "exact:\n  Hz: u * cos(w * t)\n  Ex: diff(u, y) * sin(w * t) / (w * e)\n  Ey: -diff(u, x) * sin(w * "
                  "t) / (w * e)\n",
                  offset, m);
}

static double observed_order(const char *yaml, int coarse, int fine) {
    solve(yaml, "coarse", WORDS("--force", format("domain.cells=%d", coarse)));
    solve(yaml, "fine", WORDS("--force", format("domain.cells=%d", fine)));
    return log(summary_number("coarse", "/error") / summary_number("fine", "/error")) / log((double)fine / coarse);
}

/* On a coarser mesh the DG zone fills the glass, and the Hermite cells have no part in the error. */
Test(edges, slow_the_order_on_tilted_slabs) {
    srand48(3);
    for (int m = 2; m <= 3; m++) {
        const double order = observed_order(tilted_stack(drand48(), m), 24, 48);
        cr_expect_geq(order, 2 * m, "order %.2f at m = %d", order, m);
    }
}

/* A made-up field, with the forcing that keeps it up in a disc of Kerr-Raman glass. Q follows E^2 by its own forcing.
 */
Test(edges, slow_the_order_on_a_nonlinear_disc) {
    for (int m = 2; m <= 3; m++) {
        const char *yaml = format(
            "constants:\n  inside: 0.3^2 - (x - 0.513)^2 - (y - 0.471)^2\n  E: sin(2 * pi * x) * cos(2 * pi * y) * "
            "cos(5 * t)\n"
            "  H: cos(2 * pi * x) * sin(5 * t)\n  Q: where(inside, cos(2 * pi * y) * cos(3 * t), 0)\n  D: "
            "where(inside, (2.25 + 0.14 * E^2 + 0.06 * Q) * E, E)\n"
            "domain: {x: [0, 1], y: [0, 1], cells: 8}\ntime: {end: 0.2}\nmethod: {m: %d}\nmaterial: air\noutput: "
            "{samples: 2}\n"
            "regions: [{shape: ball, center: [0.513, 0.471], radius: 0.3, material: {model: kerr_lorentz_raman, "
            "eps_inf: 2.25, omega_0: 1, omega_p: 0, a: 0.2, theta: 0.3, omega_v: 2}}]\n"
            "exact: {Ez: E, Hy: H}\ninitial: {Q: 'where(inside, cos(2 * pi * y), 0)'}\nforcing:\n  Ez: diff(D, t) - "
            "diff(H, x)\n  Hx: diff(E, y)\n  Hy: diff(H, t) - diff(E, x)\n  S: diff(diff(Q, t), t) - 4 * (E^2 - Q)\n",
            m);
        const double order = observed_order(yaml, 8, 16);
        cr_expect_geq(order, 2 * m, "order %.2f at m = %d", order, m);
    }
}

/* With E = 1 everywhere and eps = 3, a shape adds its volume to the energy. At m = 1 the rules have the fewest points.
 */
static void expect_volume(const char *box, double box_volume, const char *regions, double volume) {
    solve(format("domain: %s\ntime: {end: 1e-6}\nmethod: {m: 1}\nmaterial: air\ninitial: {Ez: 1}\noutput: {samples: "
                 "2}\nregions: [%s]\n",
                 box, regions),
          "out", WORDS("--force"));
    EXPECT_BELOW(fabs((summary_number("out", "/energy/initial") - box_volume / 2) / volume - 1),
                 strchr(box, 'z') ? 1e-5 : 1e-6, "%s", regions);
}

#define FILLED ", material: {model: dielectric, eps_inf: 3}}"
/* What rounding takes off a right angle. */
#define OFFCUT(radius) ((1 - M_PI / 4) * (radius) * (radius))

Test(edges, flat_shapes_have_their_areas) {
    static const struct {
        const char *regions;
        double area;
    } cases[] = {
        {"{shape: ball, center: [0, 0], radius: 1" FILLED, M_PI}, /* tangent to the mesh's lines */
        {"{shape: ball, center: [1.9, -1.7], radius: 0.9" FILLED, 0.81 * M_PI},
        {"{shape: box, min: [-1, -2], max: [0.5, 0.25]" FILLED, 3.375},
        {"{shape: box, min: [1, -0.4], max: [2.4, 0.5], rotate: 0.4" FILLED, 1.26},
        {"{shape: ellipsoid, center: [0.1, 1.5], radii: [1.3, 0.4], rotate: 70 deg" FILLED, 0.52 * M_PI},
        {"{shape: polygon, vertices: [[0, 0], [0, 1.5], [1.5, 1.5], [1.5, 1], [0.5, 1], [0.5, 0.5], [1, 0.5], [1, "
         "0]]" FILLED,
         1.5},
        {"{shape: polygon, vertices: [[-1, -1], [0, -0.3], [1, -1], [0.3, 0], [1, 1], [0, 0.3], [-1, 1], [-0.3, 0]], "
         "rotate: 1" FILLED,
         1.2},
        {"{shape: 'max(abs(x), abs(y - 0.03)) < 0.77'" FILLED, 1.54 * 1.54},
        {"{shape: '(y - 0.3 * sin(pi * x / 2))^2 < 0.004^2'" FILLED, 0.032},
        {"{shape: layers, start: 0.1, axis: y, layers: [{repeat: 3, layers: [{thickness: 0.001" FILLED
         ", {thickness: 0.07, material: air}]}]}",
         0.012},
        {"{shape: ball, center: [0, 0], radius: 1.01" FILLED
         ", {shape: ball, center: [0, 0], radius: 1, material: air}",
         0.0201 * M_PI},
        {"{shape: ball, center: [-0.8, 0], radius: 0.8" FILLED ", {shape: ball, center: [0.7, 0], radius: 0.7" FILLED,
         1.13 * M_PI},
        {"{shape: ball, center: [0, 0.1], radius: 1" FILLED
         ", {shape: box, min: [-.inf, 0.1], max: [.inf, 1.5], material: {n: 1}}",
         M_PI / 2},
        {"{shape: box, min: [-1, -1], max: [0.5, 0.25], round: 0.02" FILLED, 1.875 - 4 * OFFCUT(0.02)},
        {"{shape: box, min: [1, -0.4], max: [2.4, 0.5], rotate: 0.4, round: 0.45" FILLED, 1.26 - 4 * OFFCUT(0.45)},
        {"{shape: cylinder, center: [0.1, 0], radius: 0.7, axis: x, length: 2, round: 0.3" FILLED,
         2.8 - 4 * OFFCUT(0.3)},
        {"{shape: polygon, vertices: [[0, 0], [0, 1.5], [1.5, 1.5], [1.5, 1], [0.5, 1], [0.5, 0.5], [1, 0.5], [1, "
         "0]], round: 0.25, rotate: 1" FILLED,
         1.5 - (6 - 2) * OFFCUT(0.25)},
        {"{shape: polygon, vertices: [[-1, -1], [1.4, -1], [-1, 0.8]], round: 0.5" FILLED, /* The incircle's is 0.6. */
         2.16 - (2.16 - 0.36 * M_PI) * 0.25 / 0.36},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        expect_volume("{x: [-2, 2], y: [-2, 2], cells: 16}", 16, cases[i].regions, cases[i].area);
    }
}

Test(edges, a_side_on_the_boundary_has_no_corners_to_round) {
    for (const char *const *shape = WORDS("box, min: [-.inf, -2], max: [0.3, 0.5]",
                                          "polygon, vertices: [[-2, -2], [0.3, -2], [0.3, 0.5], [-2, 0.5]]");
         *shape != NULL; shape++) {
        expect_volume("{x: [-2, 2], y: [-2, 2], cells: 16, boundary: pmc}", 16,
                      format("{shape: %s, round: 1.5" FILLED, *shape), 2.3 * 2.5 - OFFCUT(1.5));
    }
}

Test(edges, a_radius_that_cannot_be_had_is_refused) {
    static const char *const cases[][2] = {
        {"box, min: [0, 0, 0], max: [1, 1, 0.5], round: 0.3", "at most 0.25"},
        {"box, min: [0, 0, 0], max: [1, 1, 1], round: 0.3, rotate: 1", "run along x, y or z"},
        {"box, min: [0, 0, 0], max: [1, 1, 1], round: 0.3, width: 1", "only one of them"},
        {"polygon, vertices: [[-1, -1], [1.4, -1], [-1, 0.8]], z: [0, 1], round: 0.7", "room for at most 0.6"},
        {"polygon, vertices: [[0, 0], [30, 0], [30, 30], [0.5, 0.2], [30, 60], [0, 60]], z: [0, 1], round: 0.8",
         "at the vertex [0, 0]"},
        {"cylinder, center: [0, 0, 0], radius: 1, round: 1", "endless"},
        {"cylinder, center: [0, 0, 0], radius: 1, length: 2, round: 0.1", "must equal its radius"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        put_file("s.yaml", format("domain: {x: [-2, 90], y: [-2, 90], z: [-2, 2], spacing: 1, boundary: pec}\ntime: "
                                  "{end: 1}\nmaterial: air\ninitial: {Ez: 1}\nregions: [{shape: %s" FILLED "]\n",
                                  cases[i][0]));
        expect_refusal(HERMAX("check", "s.yaml"), 2, cases[i][1]);
    }
}

Test(edges, slow_solid_shapes_have_their_volumes) {
    static const struct {
        const char *regions;
        double volume;
    } cases[] = {
        {"{shape: ball, center: [2, 0.1, 0], radius: 1.2" FILLED, 4 * M_PI / 3 * 1.728},
        {"{shape: cylinder, center: [0.1, 0, 0.2], radius: 1, axis: y, length: 1.7" FILLED, 1.7 * M_PI},
        {"{shape: box, min: [-1, -0.7, -0.6], max: [1, 0.7, 0.6], rotate: {axis: [1, 2, 3], angle: 1}" FILLED, 3.36},
        {"{shape: ellipsoid, center: [0, 0, 0], radii: [1.6, 1, 0.8], rotate: {axis: x, angle: 0.5}" FILLED,
         4 * M_PI / 3 * 1.28},
        {"{shape: polygon, vertices: [[-1, -1], [1.4, -1], [0, 1]], z: [-0.3, 0.8]" FILLED, 2.64},
        {"{shape: box, min: [-1, -0.7, -0.6], max: [1, 0.7, 0.6], round: 0.6" FILLED, /* by Steiner's formula */
         2 * 0.16 * 0.6 + M_PI * 0.36 + 4 * M_PI / 3 * 0.216},
        {"{shape: cylinder, center: [0.1, 0, 0.2], radius: 0.7, axis: y, length: 2.4, round: 0.7" FILLED,
         0.49 * M_PI + 4 * M_PI / 3 * 0.343},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        expect_volume("{x: [-2, 2], y: [-2, 2], z: [-2, 2], cells: 8}", 64, cases[i].regions, cases[i].volume);
    }
}

/* Round sizes put a surface's special points on the mesh's: it touches a side or another surface in the middle of a
 * cell, has its centre in the next cell, or crosses its like symmetrically. A uniform Hz must stay so all the same. */
Test(edges, slow_round_sizes_make_no_trouble) {
#define BALL(center, radius, n) "{shape: ball, center: [" center "], radius: " #radius ", material: {n: " #n "}}"
    static const char *const shapes[] = {
        BALL("3.5, 3.5", 1.5, 2),
        BALL("3.5, 3", 1, 2),
        BALL("1.8, 3.5", 1.5, 2) ", " BALL("4.8, 3.5", 1.5, 3),
        BALL("3.75, 3.5", 1.5, 2) ", " BALL("3, 3.5", 1, 3),
        BALL("3.5, 3.5", 1.3, 2) ", {shape: box, min: [-9, 4.8], max: [9, 6.1], material: {n: 3}}",
        BALL("2.13, 2.27, 2.1", 1.2, 2)};
    for (int i = 0; i < COUNT_OF(shapes); i++) {
        const bool solid = i + 1 == COUNT_OF(shapes);
        const outcome run =
            solve(format("domain: {%s}\ntime: {end: 0.9}\nmethod: {m: %d}\nmaterial: air\nregions: [%s]\nexact: {Hz: "
                         "1}\noutput: {samples: 2}\n",
                         solid ? "x: [0, 5], y: [0, 5], z: [0, 5], cells: 5" : "x: [0, 7], y: [0, 7], cells: 7",
                         solid ? 2 : 3, shapes[i]),
                  "out", WORDS("--force"));
        cr_expect_null(strstr(run.err, "poorly"), "%s", shapes[i]);
        EXPECT_BELOW(summary_number("out", "/error"), 2e-3, "%s", shapes[i]);
    }
}

Test(edges, what_the_mesh_cannot_carry_is_refused) {
    static const char *const cases[][2] = {
        {"{shape: box, min: [0.1, -.inf], max: [0.100001, .inf]" FILLED, "makes a film or gap"},
        {"{shape: y < 0.1 * sin(8000 * x)" FILLED, "cannot follow this shape"},
        {"{shape: polygon, vertices: [[0, 0], [1, 1], [1, 0], [0, 1]]" FILLED, "cross or touch"},
        {"{shape: layers, start: 1, layers: [{thickness: 2" FILLED ", {thickness: 1, material: air}]}",
         "outside the box"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        put_file("s.yaml", format("domain: {x: [-2, 2], y: [-2, 2], cells: 16}\ntime: {end: 1}\nmethod: {m: "
                                  "1}\nmaterial: air\ninitial: {Ez: 1}\nregions:\n- %s\n",
                                  cases[i][0]));
        const outcome result = HERMAX("check", "s.yaml");
        expect_refusal(result, 2, cases[i][1]);
        EXPECT_TEXT(result.err, "s.yaml:7:");
    }
}

Test(edges, smooth_boxes_that_touch_leave_no_gap) {
    solve("domain: {x: [-2, 2], cells: 80}\ntime: {end: 1e-6}\nmaterial: air\ninitial: {Ez: 1}\nregions:\n"
          "- {shape: box, min: [-1], max: [0], width: 0.2" FILLED
          "\n- {shape: box, min: [0], max: [1], width: 0.2, material: {model: dielectric, eps_inf: 5}}\n",
          "out", AS_IS);
    EXPECT_BELOW(fabs(summary_number("out", "/energy/initial") - 5), 1e-7, "the energy");
}

/* In a lossless guide between walls, the flux through a plane across the core is that through one after its end. */
Test(edges, slow_the_flux_through_a_plane_that_crosses_edges) {
    solve("domain: {x: [-2, 2], y: [0, 0.6], spacing: 0.2, boundary: {x: absorbing, y: pec}}\ntime: {end: 26}\nmethod: "
          "{m: 3}\nmaterial: air\n"
          "regions: [{shape: ellipsoid, center: [0.6, 0], radii: [0.8, 0.33], material: {n: 1.5}}]\n"
          "sources: [{position: -1.6, polarization: y, omega: 2, duration: 2.5, amplitude: 1}]\nmonitors:\n"
          "- {name: cut, type: flux, at: {x: 0.67}, omega: 2}\n- {name: clear, type: flux, at: {x: 1.9}, omega: 2}\n",
          "out", AS_IS);
    EXPECT_BELOW(relative_error(read_column("out/cut.csv", "flux"), read_column("out/clear.csv", "flux")), 3e-4,
                 "the flux");
}

/* At a distance d in front of glass, a sheet of current sends (1 + r exp(2 i k d)) times its usual wave the other way.
 */
Test(edges, a_current_next_to_an_edge) {
    for (int i = 0; i < 3; i++) {
        const double distance = 0.017 * i * i;
        const char *yaml =
            format("domain: {x: [-2, 1], spacing: 0.05, boundary: absorbing}\ntime: {end: 14}\nmaterial: air\n"
                   "regions: [{shape: box, min: [%g], max: [.inf], material: {n: 3}}]\nsources: [{type: current, "
                   "position: [0], omega: 8, duration: 1, amplitude: 1}]\n"
                   "monitors: [{name: T, type: flux, at: {x: -1.5}, omega: 8}]\n",
                   distance);
        EXPECT_BELOW(fabs(relative_flux(yaml).values[0] - pow(cabs(1 - 0.5 * cexp(16 * I * distance)), 2)), 1e-5,
                     "at %g", distance);
    }
}

/* The ball is all but air, so the dipole must radiate as it does without it. */
Test(edges, slow_a_dipole_next_to_an_edge) {
    const char *yaml =
        "domain: {x: [-1.2, 1.2], y: [-1.2, 1.2], spacing: 0.15, boundary: absorbing}\ntime: {end: 11}\n"
        "method: {m: [0, 3], tolerance: 1e-4}\nmaterial: air\nregions: [{shape: ball, center: [-0.1, 0.43], radius: "
        "0.3, material: {n: 1.0000001}}]\n"
        "sources: [{type: current, position: [0.06, -0.02], polarization: x, omega: 6, duration: 1.5, amplitude: 1}]\n"
        "monitors: [{name: p, type: spectrum, at: [0.7, -1], fields: [Hz], omega: [5, 6, 7]}]\n";
    solve(yaml, "near", AS_IS);
    solve(yaml, "free", WORDS("regions=null"));
    EXPECT_BELOW(relative_error(read_column("near/p.csv", "Hz_re"), read_column("free/p.csv", "Hz_re")), 1e-3, "Hz");
}

/* The same for a pulse, whose sheet passes through the cut cells, and must send nothing back. */
Test(edges, slow_a_sheet_next_to_an_edge) {
    const char *yaml =
        "domain: {x: [-1.5, 1.2], y: [-0.45, 0.45], spacing: 0.15, boundary: {x: absorbing}}\ntime: {end: 11}\n"
        "method: {m: [0, 3], tolerance: 3e-6}\nmaterial: air\n"
        "regions: [{shape: ball, center: [0, 0.1], radius: 0.33, material: {n: 1.0000001}}]\n"
        "sources: [{type: pulse, position: -0.36, polarization: y, omega: 6, duration: 1.5, amplitude: 1}]\n"
        "monitors: [{name: p, type: spectrum, at: [1.1, 0.2], fields: [Hz], omega: [5, 6, 7]},\n"
        "           {name: back, type: spectrum, at: [-1.4, 0.2], fields: [Hz], omega: [5, 6, 7]}]\n";
    cr_expect_null(strstr(solve(yaml, "near", AS_IS).err, "interface"));
    solve(yaml, "free", WORDS("regions=null"));
    const array wave = read_column("free/p.csv", "Hz_re");
    EXPECT_BELOW(relative_error(read_column("near/p.csv", "Hz_re"), wave), 2e-5, "Hz");
    EXPECT_BELOW(largest(read_column("near/back.csv", "Hz_re")) / largest(wave), 2e-5, "the backward wave");
    put_file("s.yaml", yaml);
    EXPECT_TEXT(HERMAX("check", "s.yaml", "--set", "sources.0.position=-0.2").err, "of an interface");
}
