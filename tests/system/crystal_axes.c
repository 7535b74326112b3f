/* Linear laws on the axes of a crystal. */
#include "support/media.h"

SUITE(crystal_axes);

static const double C = 299792458, EPS0 = 8.8541878128e-12, EV_MICROMETRES = 1.239841984;

/* With energies in eV, and the wavelength in micrometres. */
static double complex pole(double omega_0, double omega_p, double gamma, double wavelength) {
    const double omega = EV_MICROMETRES / wavelength;
    return omega_p * omega_p / (omega_0 * omega_0 - omega * omega - I * gamma * omega);
}

#define LORENTZ "{model: lorentz, eps_inf: 2, omega_0: 2 eV, omega_p: 1 eV, gamma: 0.3 eV}"
#define DRUDE "{model: lorentz, eps_inf: 3, omega_0: 0, omega_p: 1 eV, gamma: 0.2 eV}"

static void expect_index(const char *keys, const char *field, double complex permittivity) {
    const double complex found = measured_index(format("{model: crystal, %s}", keys), 1, field, AS_IS);
    EXPECT_BELOW(cabs(found / csqrt(permittivity) - 1), 2e-5, "%s in %s", field, keys);
}

Test(crystal_axes, each_takes_any_linear_law) {
    const double complex conduction = I * 1e4 / (EPS0 * 2 * M_PI * C / 1e-6);
    put_file("glass.yml", "DATA:\n  - type: formula 2\n    coefficients: 0 1.2 0.02\n");
    expect_index("ordinary: " LORENTZ ", extraordinary: air", "Ey", 2 + pole(2, 1, 0.3, 1));
    expect_index("ordinary: 1.5, extraordinary: {n: 0.4, k: 2.5, wavelength: 1 um}", "Ez", cpow(0.4 + 2.5 * I, 2));
    expect_index("x: {n: 1.5, conductivity: 100 S/cm}, ordinary: bk7, z: 1, phi: 90 deg", "Ey", 2.25 + conduction);
    expect_index("x: 1, y: 1, z: [{file: glass.yml}, " DRUDE "]", "Ez", 3 + 1.2 / 0.98 + pole(0, 1, 0.2, 1));
    expect_index("x: 1, y: {model: fused_silica}, z: 1", "Ey", pow(1.450417, 2));
}

/* With Dx = 0, a wave along x feels 1 / (cos^2 theta / eps_o + sin^2 theta / eps_e). */
Test(crystal_axes, slow_a_tilted_crystal_has_the_indices_of_its_laws) {
    const double complex ordinary = 2 + pole(2, 1, 0.3, 1), extraordinary = 3 + pole(0, 1, 0.2, 1);
    const char *keys = "ordinary: " LORENTZ ", extraordinary: " DRUDE ", theta: 30 deg, phi: 20 deg";
    expect_index(keys, "Ey", ordinary);
    expect_index(keys, "Ez", 1 / (0.75 / ordinary + 0.25 / extraordinary));
}

/* The same law on all three axes is that law, however they turn. Walls mirror the states of axes that do not. */
Test(crystal_axes, three_equal_laws_give_the_fields_and_the_energy_of_one) {
    static const char box[] =
        "domain: {x: [0, 1], y: [0, 1], cells: 8}\ntime: {end: 0.5}\nmethod: {m: 3}\n"
        "material: air\ninitial: {Ex: cos(2*pi*x) * sin(2*pi*y), Ez: sin(2*pi*x) * sin(2*pi*y)}\n";
    const char *law = "[{model: lorentz, eps_inf: 2, omega_0: 3, omega_p: 4, gamma: 0.5}, {conductivity: 0.3}]";
    const char *const cases[][2] = {{"pec", "theta: 0, phi: 90 deg"}, {"periodic", "theta: 0.4, phi: 1.1"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const char *boundary = format("domain.boundary=%s", cases[i][0]);
        solve(box, "plain", WORDS(boundary, format("material=%s", law), "--force"));
        solve(box, "crystal",
              WORDS(boundary, "--force",
                    format("material={model: crystal, ordinary: %s, extraordinary: %s, %s}", law, law, cases[i][1])));
        for (const char *const *name = WORDS("Ex", "Ey", "Ez"); *name != NULL; name++) {
            EXPECT_BELOW(relative_error(last_snapshot("crystal", *name), last_snapshot("plain", *name)), 1e-5, "%s, %s",
                         *name, cases[i][0]);
        }
        EXPECT_BELOW(
            relative_error(read_column("crystal/energy.csv", "energy"), read_column("plain/energy.csv", "energy")),
            1e-5, "%s", cases[i][0]);
    }
}

static const char BORON_NITRIDE[] =
    "domain: {x: [-1 um, 2 um], spacing: 0.25 um, boundary: absorbing}\nmethod: {m: 3, tolerance: 1e-6}\nmaterial: "
    "air\nregions:\n"
    "- {shape: box, min: [0], max: [1 um], material: {model: crystal, theta: 0 deg,\n"
    "   ordinary: {model: lorentz, eps_inf: 4.87, omega_0: 0.170 eV, omega_p: 0.232 eV, gamma: 0.00062 eV},\n"
    "   extraordinary: {model: lorentz, eps_inf: 2.95, omega_0: 0.0967 eV, omega_p: 0.0604 eV, gamma: 0.0005 eV}}}\n"
    "sources: [{type: plane_wave, wavelength: {from: 5.5 um, to: 14 um}, incidence: 45 deg, polarization: p}]\n"
    "monitors: [{name: m, type: transmission, wavelength: [8 um, 12.5 um]}]\n";

/* The values are those of the transfer matrix of a uniaxial film. */
Test(crystal_axes, slow_a_film_of_boron_nitride_at_45_degrees) {
    solve(BORON_NITRIDE, "out", AS_IS);
    EXPECT_BELOW(relative_error(read_column("out/m.csv", "R"), (array){(double[]){0.151279, 0.296673}, 2}), 3e-4, "R");
    EXPECT_BELOW(relative_error(read_column("out/m.csv", "T"), (array){(double[]){0.799064, 0.682485}, 2}), 3e-4, "T");
}

Test(crystal_axes, what_cannot_stand_there_gets_one_error) {
    static const char *const cases[][2] = {
        {"{n: 1.5, n2: 1e-20 m^2/W}", "the model kerr is nonlinear"},
        {"[air, {model: two_photon, beta: 1 cm/GW}]", "the model two_photon is nonlinear"},
        {"{model: crystal, ordinary: 2, z: 2, d33: 1 pm/V}", "the model crystal is nonlinear"},
        {"{model: dielectric, eps_inf: [[2, 0, 0.5], [0, 2, 0], [0.5, 0, 3]]}", "a response along another"},
        {"{model: lorentz, eps_inf: 2, omega_0: 1 eV, omega_p: 1 eV, gama: 0}", "did you mean 'gamma'"}};
    put_file("s.yaml", BORON_NITRIDE);
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const outcome result = HERMAX("check", "s.yaml", format("--set=regions.0.material.ordinary=%s", cases[i][0]));
        expect_refusal(result, 2, cases[i][1]);
        cr_expect_eq(strchr(result.err, '\n')[1], '\0', "%s", result.err);
    }
}
