/* A crystal: poles along each of its axes X, Y and Z, and a second-order response.
 *
 * It is cut so that the box's x points along (sin theta cos phi, sin theta sin phi, cos theta) in the crystal, and
 * y along (-sin phi, cos phi, 0). In a uniaxial crystal, a wave along x is thus ordinary with Ey, and
 * extraordinary with Ez. */
#include "parameters.h"
#include "poles.h"

#define D_ROW(name)                                                                                                    \
    { name, "second-order coefficient, chi2 / 2", "m/V", .flags = HX_OPTIONAL }

static const hx_parameter parameters[] = {
    {"eps_x", "permittivity along X at high frequency; or give `x` or `ordinary`", .flags = HX_POSITIVE},
    {"eps_y", "likewise along Y, or `y`", .flags = HX_POSITIVE},
    {"eps_z", "likewise along Z, or `z` or `extraordinary`", .flags = HX_POSITIVE},
    POLE_LIST("poles_x"),
    POLE_LIST("poles_y"),
    POLE_LIST("poles_z"),
    {"theta", "angle from the crystal's Z to the box's x", "rad", .fallback = "pi / 2"},
    {"phi", "angle about Z, from the crystal's X", "rad", .fallback = "0"},
    {"symmetry", "3, 4 or 6 for such an axis along Z, which supplies d32, d21 and d12", .fallback = "1",
     .flags = HX_POSITIVE | HX_WHOLE},
    /* clang-format off */
    D_ROW("d11"), D_ROW("d12"), D_ROW("d13"), D_ROW("d14"), D_ROW("d15"), D_ROW("d16"),
    D_ROW("d21"), D_ROW("d22"), D_ROW("d23"), D_ROW("d24"), D_ROW("d25"), D_ROW("d26"),
    D_ROW("d31"), D_ROW("d32"), D_ROW("d33"), D_ROW("d34"), D_ROW("d35"), D_ROW("d36"),
    /* clang-format on */
};

/* Names a sine or a cosine. At a right angle it is exactly 0, so that no components are coupled by round-off. */
static void let_exactly(hx_law *law, const char *name, const char *formula) {
    const double value = hx_number(law, formula);
    hx_let(law, name, value * value < 1e-24 ? "0" : formula);
}

/* Names the crystal's axes, as vectors in the box. By these names hermax finds them, to put other laws on them. */
static void turn_axes(hx_law *law) {
    let_exactly(law, "sin_theta", "sin(theta)");
    let_exactly(law, "cos_theta", "cos(theta)");
    let_exactly(law, "sin_phi", "sin(phi)");
    let_exactly(law, "cos_phi", "cos(phi)");
    hx_let(law, "X", "vec(sin_theta * cos_phi, -sin_phi, -cos_theta * cos_phi)");
    hx_let(law, "Y", "vec(sin_theta * sin_phi, cos_phi, -cos_theta * sin_phi)");
    hx_let(law, "Z", "vec(cos_theta, 0, sin_theta)");
}

/* The linear response along `axis`. Its poles are scalars, which cost the least. Along an axis of the box they are
 * vectors with one component that moves, since a wall across that axis must mirror them as it does E. */
static void add_axis(hx_law *law, const char *axis, const char *permittivity, const char *poles) {
    hx_let(law, "axis", axis);
    hx_let(law, "eps", permittivity);
    const bool aligned = hx_number(law, "dot(axis, vec(1, 0, 0))^4 + dot(axis, vec(0, 1, 0))^4"
                                        "+ dot(axis, vec(0, 0, 1))^4") == 1;
    hx_add(law, HX_D, "(eps - eps_x) * dot(axis, E) * axis");
    hx_add(law, HX_D_RATE, "(eps - eps_x) * dot(axis, dE) * axis");
    hx_add(law, HX_ENERGY, "(eps - eps_x) * dot(axis, E)^2 / 2");
    begin_poles(law);
    hx_let(law, "field", aligned ? "dot(axis, E) * axis" : "dot(axis, E)");
    for (int32_t i = 0; convert_entry(law, poles, i); i++) {
        hx_let(law, "drive", "strength");
        hx_let(law, "stiffness", "omega_0^2");
        add_oscillator(law, aligned ? HX_VECTOR : HX_SCALAR);
        hx_let(law, "P", aligned ? "dot(P, axis) * axis" : "P * axis");
        hx_let(law, "J", aligned ? "dot(J, axis) * axis" : "J * axis");
        hx_let(law, "pull", aligned ? "dot(pull, axis) * axis" : "pull * axis");
        add_polarization(law);
        add_pole_energy(law);
    }
    hx_let(law, "fastest_of_all", "max(fastest_of_all, fastest)");
}

/* A response without delay or loss has Kleinman's symmetry: d_ijk is the same in any order of i, j and k. */
typedef struct {
    const char *name, *spellings[3];
    const char *by_symmetry; /* what an axis of that order implies, if none of the spellings is given */
} coefficient;

static void name_coefficient(hx_law *law, const coefficient *c) {
    hx_let(law, "total", "0");
    hx_let(law, "count", "0");
    for (size_t i = 0; i < 3 && c->spellings[i] != NULL; i++) {
        if (hx_given(law, c->spellings[i])) {
            hx_let(law, "next", c->spellings[i]);
            hx_require(law, HX_WARN, "1e-12 * total^2 - (count * next - total)^2", c->spellings[i],
                       "this d differs from one that Kleinman's symmetry makes equal to it; their mean is used");
            hx_let(law, "total", "total + next");
            hx_let(law, "count", "count + 1");
        }
    }
    hx_let(law, c->name, hx_number(law, "count") > 0 ? "total / count" : (c->by_symmetry ? c->by_symmetry : "0"));
}

static void add_second_order(hx_law *law) {
    static const coefficient coefficients[] = {
        {"xxx", .spellings = {"d11"}},
        {"yyy", .spellings = {"d22"}},
        {"zzz", .spellings = {"d33"}},
        {"xyz", .spellings = {"d14", "d25", "d36"}},
        {"xzz", .spellings = {"d13", "d35"}},
        {"yzz", .spellings = {"d23", "d34"}},
        {"xxz", .spellings = {"d31", "d15"}},
        {"yyz", {"d32", "d24"}, "where(symmetry - 2, xxz, 0)"},
        {"xxy", {"d21", "d16"}, "where(1 - (symmetry - 3)^2, -yyy, 0)"},
        {"xyy", {"d12", "d26"}, "where(1 - (symmetry - 3)^2, -xxx, 0)"},
    };
    for (size_t i = 0; i < sizeof coefficients / sizeof *coefficients; i++) {
        name_coefficient(law, &coefficients[i]);
    }
    hx_let(law, "u", "dot(X, E)");
    hx_let(law, "v", "dot(Y, E)");
    hx_let(law, "w", "dot(Z, E)");
    hx_let(law, "second",
           "  2 * X * (xxx * u^2 + xyy * v^2 + xzz * w^2 + 2 * (xyz * (v * w) + xxz * (u * w) + xxy * (u * v)))"
           "+ 2 * Y * (xxy * u^2 + yyy * v^2 + yzz * w^2 + 2 * (yyz * (v * w) + xyz * (u * w) + xyy * (u * v)))"
           "+ 2 * Z * (xxz * u^2 + yyz * v^2 + zzz * w^2 + 2 * (yzz * (v * w) + xzz * (u * w) + xyz * (u * v)))");
    hx_add(law, HX_D, "second");
    hx_add(law, HX_D_RATE, "diff(second, t)");
    hx_add(law, HX_ENERGY, "2 * dot(E, second) / 3");
}

static void define(hx_law *law) {
    turn_axes(law);
    hx_add(law, HX_D, "eps_x * E");
    hx_add(law, HX_D_RATE, "eps_x * dE");
    hx_add(law, HX_ENERGY, "eps_x * dot(E, E) / 2");
    hx_let(law, "fastest_of_all", "0");
    add_axis(law, "X", "eps_x", "poles_x");
    add_axis(law, "Y", "eps_y", "poles_y");
    add_axis(law, "Z", "eps_z", "poles_z");
    hx_add(law, HX_FREQUENCY_SQUARED, "fastest_of_all");
    hx_add(law, HX_LEAST_PERMITTIVITY, "min(eps_x, min(eps_y, eps_z))");
    add_second_order(law);
}

HX_PLUGIN(parameters, .name = "crystal", .summary = "dispersion along three axes and a d tensor, turned by cut angles",
          .equations = "D_i = eps_i E_i + P_i + 2 d_ijk E_j E_k   along the crystal's axes\n"
                       "P_i is the sum of that axis's poles, as in lorentz.\n"
                       "The box's x is at theta from Z, and its y lies in the plane of X and Y.\n"
                       "Of the d that Kleinman's symmetry makes equal, such as d31 and d15, give one.\n",
          .define = define);
