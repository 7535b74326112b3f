/* A property test: whatever the shapes and media in a closed, lossless box, rough data gain no energy; and nothing
 * grows in an open one. */
#include "support/support.h"

SUITE(edge_stability);

static double between(double low, double high) {
    return low + (high - low) * drand48();
}

static const char *random_material(void) {
    const double choice = drand48();
    if (choice < 0.15) {
        return "pec";
    }
    return choice < 0.35
               ? format("{model: lorentz, eps_inf: %g, eps_s: 7, omega_0: %g}", between(1, 4), between(0.5, 6))
               : format("{n: %g}", between(1.1, 3.6));
}

static const char *place_beside(int dimensions, const double centre[3], double x, double y, double z) {
    return dimensions == 2 ? format("[%g, %g]", centre[0] + x, centre[1] + y)
                           : format("[%g, %g, %g]", centre[0] + x, centre[1] + y, centre[2] + z);
}

/* A ball, a turned box, or a turned film. */
static const char *random_region(int dimensions, double side) {
    double centre[3];
    for (int axis = 0; axis < 3; axis++) {
        centre[axis] = side * between(0.35, 0.65);
    }
    const char *material = random_material();
    const double choice = drand48(), size = between(0.9, 1.7), angle = between(0, 90);
    if (choice < 0.4) {
        return format("{shape: ball, center: %s, radius: %g, material: %s}", place_beside(dimensions, centre, 0, 0, 0),
                      size, material);
    }
    const double half = choice < 0.8 ? between(0.65, 1.25) : between(0.04, 0.2);
    return format(
        "{shape: box, min: %s, max: %s, rotate: %s, material: %s}",
        place_beside(dimensions, centre, -size, -half, -0.9), place_beside(dimensions, centre, size, half, 0.9),
        dimensions == 2 ? format("%g deg", angle) : format("{axis: [1, 2, 3], angle: %g deg}", angle), material);
}

/* The data ignore the edges, and so strike every mode of the elements. */
static void expect_no_gain(int dimensions, int seed) {
    srand48(seed);
    const int side = dimensions == 2 ? 9 : 5, m = 1 + seed % (dimensions == 2 ? 3 : 2);
    const char *first = random_region(dimensions, side),
               *second = dimensions == 2 ? random_region(dimensions, side) : first;
    const char *depth = dimensions == 2 ? "" : format(", z: [0, %d]", side),
               *along_z = dimensions == 2 ? "1" : "sin(k * z)";
    const char *yaml =
        format("constants: {k: pi / %d, bump: (sin(k * x) * sin(k * y) * %s)^4}\n"
               "domain: {x: [0, %d], y: [0, %d]%s, spacing: 1, boundary: %s}\ntime: {end: %d}\n"
               "method: {m: [%d, %d], tolerance: %s}\nmaterial: air\nregions: [%s, %s]\n"
               "initial: {Hz: bump * sin(x + 1.3 * y), Ez: bump * cos(1.5 * x - y)}\noutput: {samples: 2}\n",
               side, along_z, side, side, depth, seed % 2 ? "pec" : "pmc", dimensions == 2 ? 40 : 8, m, m,
               seed % 4 < 2 ? "1e-3" : "1e-8", first, second);
    put_file("box.yaml", yaml);
    const outcome run = try_file("box.yaml", "out", WORDS("--force"));
    cr_assert_eq(run.status, 0, "seed %d: %s\n%s", seed, run.err, yaml);
    const array energy = read_column("out/energy.csv", "energy");
    cr_expect_null(strstr(run.err, "unstable"), "seed %d: %s", seed, yaml);
    for (int64_t k = 2; k < energy.count; k++) {
        EXPECT_BELOW(energy.values[k] / energy.values[k - 1] - 1, 1e-4, "seed %d, row %d: %s", seed, (int)k, yaml);
    }
}

/* Known waves get divided cells and a slighter damping. Once the pulse has left, whatever grows does so from its rest.
 */
static void expect_no_growth_after_pulse(int seed) {
    srand48(seed);
    const char *first = random_region(2, 7), *second = random_region(2, 7);
    const char *yaml = format("domain: {x: [0, 7], y: [0, 7], spacing: 1, boundary: absorbing}\ntime: {end: 250}\n"
                              "method: {m: [0, 3], tolerance: 2e-3}\nmaterial: air\nregions: [%s, %s]\n"
                              "sources: [{type: plane_wave, omega: {from: 0.1, to: 0.35}, polarization: %s}]\n"
                              "output: {samples: 2}\n",
                              first, second, seed % 3 ? "y" : "z");
    const outcome run = solve(yaml, "out", WORDS("--force"));
    cr_expect_null(strstr(run.err, "unstable"), "seed %d: %s", seed, yaml);
    const array energy = read_column("out/energy.csv", "energy");
    EXPECT_BELOW(energy.values[energy.count - 1] / largest(energy), 1e-4, "seed %d: %s", seed, yaml);
}

/* For a longer search, HERMAX_SEEDS multiplies the number of samples. */
static int samples(int usual) {
    const char *factor = getenv("HERMAX_SEEDS");
    return usual * (factor != NULL ? (int)strtol(factor, NULL, 10) : 1);
}

Test(edge_stability, slow_random_shapes_in_2d) {
    for (int seed = 0; seed < samples(12); seed++) {
        expect_no_gain(2, seed);
    }
}

Test(edge_stability, slow_random_shapes_under_a_pulse) {
    for (int seed = 0; seed < samples(6); seed++) {
        expect_no_growth_after_pulse(seed);
    }
}

Test(edge_stability, slow_random_shapes_in_3d) {
    for (int seed = 0; seed < samples(4); seed++) {
        expect_no_gain(3, seed);
    }
}
