/* What the tables state of their columns, and what follows from it: error bars, units and pictures. */
#include <complex.h>

#include "results/accuracy/discrepancy.h"
#include "support/support.h"

SUITE(tables);

static const char *header_of(const char *path) {
    const char *csv = get_file(path).data;
    return format("%.*s", (int)strcspn(csv, "\n"), csv);
}

Test(tables, the_orders_of_a_wave_along_y_are_keys_and_get_no_error_bars) {
    solve("accuracy: 0.1\ndomain: {x: [0, 1.5], y: [-0.3, 0.6], boundary: {x: periodic, y: absorbing}}\nmaterial: air\n"
          "regions: [{shape: box, min: [0, 0], max: [0.6, 0.25], width: 0.15, material: {n: 1.3}}]\n"
          "sources: [{type: plane_wave, direction: +y, omega: {from: 4.5, to: 6.5}}]\n"
          "monitors: [{name: g, type: transmission, omega: [5.5]}]\n",
          "out", AS_IS);
    cr_expect_str_eq(header_of("out/g_orders.csv"), "omega,side,order_x,order_z,efficiency,efficiency_error");
    cr_expect_str_eq(summary_text("out", "/monitors/0/tables/1/columns/2/role"), "key");
    const array shares = read_column("out/g_orders.csv", "efficiency"),
                errors = read_column("out/g_orders.csv", "efficiency_error");
    double missing = 1, allowed = 0;
    for (int64_t i = 0; i < shares.count; i++) {
        missing -= shares.values[i];
        allowed += errors.values[i];
    }
    cr_expect_eq(shares.count, 6);
    EXPECT_BELOW(fabs(missing), fmin(allowed, 0.1), "the power in all orders");
}

Test(tables, the_tables_of_the_first_release_are_drawn) {
    cr_assert_eq(RUN("cp", "-r", in_source("tests/compatibility/format1"), "out").status, 0);
    cr_assert_eq(HERMAX("plot", "out").status, 0);
    EXPECT_TEXT(get_file("out/s.gp").data, "sqrt($2**2+$3**2)) with points pointtype 7 linetype 1 title 'Ez'");
    cr_expect(path_exists("out/f.png") && path_exists("out/p.png"));
}

/* Pairs of quarter-wave layers with a trace of loss, on glass, at the wavelength 1. */
static const char *mirror(int pairs) {
    return format(
        "domain: {x: [-0.5, %g], boundary: absorbing}\nmaterial: air\n"
        "regions: [{shape: box, min: [0], max: [.inf], material: {n: 1.5}}, {shape: layers, start: 0, layers: "
        "[{repeat: %d, layers: [{thickness: 1/12, material: {model: lorentz, eps_inf: 9, omega_0: 0, "
        "omega_p: 0.01, gamma: 1}}, {thickness: 1/6, material: {n: 1.5}}]}]}]\n"
        "sources: [{type: plane_wave, wavelength: 1, duration: 3}]\n"
        "monitors: [{name: m, type: transmission, wavelength: 1}]\n",
        0.25 * pairs + 0.5, pairs);
}

/* R, T and A by characteristic matrices, from the far side. */
static void exact_mirror(int pairs, double shares[3]) {
    const double omega = 2 * M_PI;
    double complex e = 1, h = 1.5;
    for (int i = 0; i < 2 * pairs; i++) {
        const double complex n = i % 2 ? csqrt(9 - 1e-4 / (omega * (omega + I))) : 1.5,
                             phase = omega * n / (i % 2 ? 12 : 6), before = ccos(phase) * e - I * csin(phase) * h / n;
        h = ccos(phase) * h - I * csin(phase) * n * e;
        e = before;
    }
    shares[0] = pow(cabs((e - h) / (e + h)), 2);
    shares[1] = 4 * 1.5 / pow(cabs(e + h), 2);
    shares[2] = 1 - shares[0] - shares[1];
}

static void expect_true_shares(int pairs, double accuracy) {
    double exact[3];
    exact_mirror(pairs, exact);
    cr_expect_str_eq(summary_text("out", "/accuracy/met"), "true");
    for (int i = 0; i < 3; i++) {
        const double found = read_column("out/m.csv", format("%c", "RTA"[i])).values[0],
                     bar = read_column("out/m.csv", format("%c_error", "RTA"[i])).values[0];
        EXPECT_BELOW(fabs(found - exact[i]), bar, "%c", "RTA"[i]);
        EXPECT_BELOW(bar / exact[i], accuracy, "the error bar of %c", "RTA"[i]);
    }
}

Test(tables, slow_what_a_mirror_transmits_and_absorbs_has_error_bars_of_its_own) {
    solve(mirror(10), "out", AS_IS);
    expect_true_shares(10, 1e-3);
}

/* The plate of faint_loss.yaml hardly reflects, so Beer's law holds: A = omega Im(epsilon) d. */
static double absorbed_in_plate(void) {
    return 1e-6 / (4 * M_PI * M_PI + 1) * 4;
}

Test(tables, a_faint_loss_is_still_summed_on_a_fine_mesh) {
    solve_file(in_source("tests/compatibility/faint_loss.yaml"), "out", WORDS("time.end=20"));
    EXPECT_BELOW(fabs(read_column("out/m.csv", "A").values[0] / absorbed_in_plate() - 1), 1e-3, "A");
}

Test(tables, a_run_that_began_without_those_sums_goes_on_without_them) {
    const char *scenario_path = in_source("tests/compatibility/faint_loss.yaml");
    cr_assert_eq(RUN("cp", "-r", in_source("tests/compatibility/faint_loss"), "old").status, 0);
    solve_file(scenario_path, "old", WORDS("time.end=10", "--resume"));
    EXPECT_TEXT(solve_file(scenario_path, "old", WORDS("time.end=20", "--resume")).err,
                "A is the power that R and T leave");
    EXPECT_BELOW(fabs(read_column("old/m.csv", "T").values[0] - 1), 1e-4, "T");
    cr_expect_str_eq(header_of("old/m.csv"), "omega,R,T,A,frequency");
}

Test(tables, a_reflection_that_is_truly_zero_is_not_chased) {
    solve("domain: {x: [-0.5, 1], boundary: absorbing}\nmaterial: air\n"
          "regions: [{shape: box, min: [0], max: [0.25], material: {n: 2}}]\n"
          "sources: [{type: plane_wave, omega: {from: 5, to: 7.5}}]\n"
          "monitors: [{name: m, type: transmission, omega: 2*pi}]\n",
          "out", AS_IS);
    cr_expect_str_eq(summary_text("out", "/accuracy/met"), "true");
    const double bar = read_column("out/m.csv", "R_error").values[0];
    EXPECT_BELOW(read_column("out/m.csv", "R").values[0], bar, "R of a half-wave layer");
    EXPECT_BELOW(bar, 1e-6, "its error bar");
}

static void expect_lower_bound(outcome result, double exact_omega) {
    cr_expect_str_eq(summary_text("out", "/accuracy/met"), "true");
    EXPECT_TEXT(result.err, "only a lower bound");
    cr_expect_str_eq(header_of("out/m.csv"),
                     "omega,Q,amplitude,error,omega_error,Q_error,amplitude_error,Q_is_lower_bound");
    EXPECT_BELOW(fabs(read_column("out/m.csv", "omega").values[0] / exact_omega - 1), 1e-3, "omega");
    cr_expect_gt(read_column("out/m.csv", "Q").values[0], 1e3);
    cr_expect(isinf(read_column("out/m.csv", "Q_error").values[0]));
    cr_expect_eq(read_column("out/m.csv", "Q_is_lower_bound").values[0], 1);
}

/* Between walls at 0 and 1, with the index 2 in one half: tan(omega) / 2 = -tan(omega / 2), so tan(omega / 2)^2 = 2. */
Test(tables, a_closed_box_without_loss_has_a_lower_bound_on_q) {
    expect_lower_bound(solve("domain: {x: [0, 1], boundary: pec}\nmaterial: vacuum\n"
                             "regions: [{shape: box, min: [0.5], max: [.inf], material: {n: 2}}]\n"
                             "sources: [{type: current, position: [0.3], amplitude: 1, omega: {from: 1, to: 3}}]\n"
                             "monitors: [{name: m, type: resonances, at: [0.7], fields: [Ez]}]\n",
                             "out", AS_IS),
                       2 * atan(M_SQRT2));
}

/* Rods at the corner of the Brillouin zone. The frequencies are from an expansion in plane waves. */
Test(tables, slow_a_lossless_crystal_gets_its_bands) {
    solve("domain: {x: [-0.5, 0.5], y: [-0.5, 0.5], boundary: bloch, wave_vector: [pi, pi]}\nmaterial: air\n"
          "regions: [{shape: ball, center: [0, 0], radius: 0.2, material: {model: dielectric, eps_inf: 12}}]\n"
          "sources: [{type: current, position: [0.13, 0.31], polarization: z, amplitude: 1, frequency: {from: 0.15, "
          "to: 0.6}}]\n"
          "monitors: [{name: m, type: resonances, at: [-0.11, 0.07], fields: [Ez]}]\n",
          "out", AS_IS);
    cr_expect_str_eq(summary_text("out", "/accuracy/met"), "true");
    EXPECT_BELOW(relative_error(read_column("out/m.csv", "frequency"), (array){(double[]){0.28067, 0.49591}, 2}), 1e-3,
                 "the bands");
    cr_expect(same_bits(read_column("out/m.csv", "Q_is_lower_bound"), (array){(double[]){1, 1}, 2}));
}

/* Both layers are a quarter of a wave thick at omega = 2 pi / 3, so at the zone's edge cos(3 omega / 2) = -1 / 2. The
 * probe lies near a node of the lower mode. */
Test(tables, a_faint_slow_mode_is_waited_for) {
    solve("domain: {x: [0, 1], boundary: bloch, wave_vector: [pi]}\nmaterial: air\n"
          "regions: [{shape: box, min: [0.25], max: [0.5], material: {n: 3}}]\n"
          "sources: [{type: current, position: [0.7], amplitude: 1, omega: {from: 0.5, to: 5}}]\n"
          "monitors: [{name: m, type: resonances, at: [0.9], fields: [Ez]}]\n",
          "out", AS_IS);
    const array omega = read_column("out/m.csv", "omega");
    cr_assert_eq(omega.count, 2);
    EXPECT_BELOW(relative_error(omega, (array){(double[]){4 * M_PI / 9, 8 * M_PI / 9}, 2}), 1e-3, "the modes");
}

/* The slab's even mode has k tan(k d / 2) = kappa. */
Test(tables, slow_a_guided_mode_in_an_open_box_has_a_lower_bound_on_q) {
    double low = 1, high = 2;
    for (int i = 0; i < 50; i++) {
        const double omega = (low + high) / 2, k = sqrt(9 * omega * omega - 9);
        const bool above = k * tan(k / 4) > sqrt(9 - omega * omega);
        high = above ? omega : high;
        low = above ? low : omega;
    }
    expect_lower_bound(
        solve("domain: {x: [-0.25, 0.25], y: [-2.5, 2.5], boundary: {x: bloch, y: absorbing}, wave_vector: [3, 0]}\n"
              "material: air\nregions: [{shape: box, min: [-.inf, -0.25], max: [.inf, 0.25], material: {n: 3}}]\n"
              "sources: [{type: current, position: [0.1, 0.1], polarization: z, amplitude: 1, omega: {from: 1, to: "
              "2.2}}]\n"
              "monitors: [{name: m, type: resonances, at: [-0.11, 0.07], fields: [Ez]}]\n",
              "out", AS_IS),
        low);
}

/* Two modes, of which the first has the Q 100. */
static double difference_of_modes(double coarse_quality, double fine_quality, table_origin origin) {
    column_facts facts[] = {{.name = {"omega"}},
                            {.name = {"Q"}, .is_quality = true, .may_be_infinite = true},
                            {.name = {"flag"}, .role = COLUMN_BOUND}};
    const result_table coarse = {ROWS_OF_MODES, facts, (double[]){1, 99, 0, 2, coarse_quality, 0}, 2, 3},
                       fine = {ROWS_OF_MODES, facts, (double[]){1, 100, 0, 2, fine_quality, 0}, 2, 3};
    return relative_discrepancy(&fine, &coarse, origin, 1e-3);
}

Test(tables, only_a_high_q_that_grows_with_refinement_is_left_unjudged) {
    cr_expect_float_eq(difference_of_modes(1e6, 4e6, OF_A_COARSER_RUN), 0.01, 1e-9, "the other mode still counts");
    cr_expect_float_eq(difference_of_modes(1e6, 4e6, OF_ANOTHER_SAMPLE), 0.75, 1e-9);
    cr_expect_float_eq(difference_of_modes(1e4, 4e4, OF_A_COARSER_RUN), 0.75, 1e-9, "too low");
    cr_expect_float_eq(difference_of_modes(3.6e6, 4e6, OF_A_COARSER_RUN), 0.1, 1e-9, "levelling off");
    cr_expect_float_eq(difference_of_modes(8e6, 4e6, OF_A_COARSER_RUN), 1, 1e-9, "falling");
}

/* What gnuplot holds in a variable after the last panel of a picture. */
static double drawn(const char *picture, const char *variable) {
    const char *path = format("out/%s.gp", picture);
    put_file("probe.gp", format("cd 'out'\n%sset print '../drawn'\nprint %s\n", get_file(path).data, variable));
    cr_assert_eq(RUN("gnuplot", "probe.gp").status, 0);
    return strtod(get_file("drawn").data, NULL);
}

/* A pulse of 2 V/m and 6 fs at 1 um has this energy per area and hertz at its carrier. */
Test(tables, a_flux_is_drawn_per_unit_of_the_axis_that_was_asked_for) {
    const double c = 299792458, planck = 4.135667696e-15, rate = 2 * M_LN2 / pow(6e-15, 2),
                 per_hertz = 2 * c * 8.8541878128e-12 * M_PI / rate;
    const struct {
        const char *asked, *axis, *unit;
        double place, hertz;
    } cases[] = {{"wavelength: 1000 nm", "wavelength (nm)", "nm", 1000, c / 1e-12 * 1e-9},
                 {"wavelength: 1 um", "wavelength (\u00b5m)", "\u00b5m", 1, c / 1e-12 * 1e-6},
                 {"frequency: 299.792458 THz", "frequency (THz)", "THz", 299.792458, 1e12},
                 {"frequency: carrier", "frequency (THz)", "THz", 299.792458, 1e12},
                 {"omega: 1.239842 eV", "photon energy (eV)", "eV", 1.239842, 1 / planck},
                 {"frequency: c0 * 1e4 / cm", "wavenumber (1/cm)", "1/cm", 1e4, 100 * c}};
    const char *monitors = "";
    for (int i = 0; i < COUNT_OF(cases); i++) {
        monitors = format("%s{name: f%d, type: flux, at: {x: 2 um}, %s}, ", monitors, i, cases[i].asked);
    }
    solve(format("constants: {carrier: c0 / (1 um)}\ndomain: {x: [-1 um, 3 um], spacing: 0.1 um, boundary: absorbing}\n"
                 "time: {end: 60 fs}\nmethod: {m: 3}\nmaterial: vacuum\nmonitors: [%s]\n"
                 "sources: [{position: 0, wavelength: 1 um, duration: 6 fs, amplitude: 2 V/m}]\n",
                 monitors),
          "out", AS_IS);
    cr_assert_eq(HERMAX("plot", "out").status, 0);
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const char *name = format("f%d", i), *script = get_file(format("out/%s.gp", name)).data;
        EXPECT_TEXT(script, format("xlabel '%s'", cases[i].axis));
        EXPECT_TEXT(script, format("'spectral flux (J/m^2 per %s)'", cases[i].unit));
        const double exact = per_hertz * cases[i].hertz;
        EXPECT_BELOW(drawn(name, format("abs(GPVAL_DATA_X_MAX / %.17e - 1) + abs(GPVAL_DATA_Y_MAX / %.17e - 1)",
                                        cases[i].place, exact)),
                     1e-4, "%s", cases[i].asked);
    }
    cr_expect_str_eq(header_of("out/f2.csv"), "omega,flux,frequency");
    cr_expect_float_eq(read_column("out/f2.csv", "frequency").values[0] / (c / 1e-6), 1, 1e-12);
}

Test(tables, a_frequency_follows_the_errors_which_keep_their_places) {
    solve("domain: {x: [-0.5, 1], boundary: absorbing}\nmaterial: air\n"
          "sources: [{type: plane_wave, frequency: {from: 1, to: 1.5}}]\nmonitors: [{name: m, type: transmission}]\n",
          "out", AS_IS);
    cr_expect_str_eq(header_of("out/m.csv"), "omega,R,T,A,R_error,T_error,A_error,frequency");
    cr_expect_float_eq(largest(read_column("out/m.csv", "frequency")), 1.5, 1e-12);
}

/* A line current of 1 A at 6 GHz makes a field of about Z0 k |H0(k r)| / 4 across its direction, which is 6e3 V/m at 20
 * mm. */
Test(tables, slow_a_microwave_sample_is_drawn_in_its_own_units_and_its_source_sets_no_colours) {
    solve("domain: {x: [-60 mm, 60 mm], y: [-50 mm, 50 mm], spacing: 5 mm, boundary: absorbing}\n"
          "time: {end: 1.24 ns}\nmethod: {m: 2}\nmaterial: air\noutput: {fields: [Ey]}\n"
          "sources: [{type: current, position: [-20 mm, 5 mm], polarization: y, amplitude: 1 A, frequency: 6 GHz, "
          "envelope: continuous, duration: 0.2 ns}]\n"
          "monitors: [{name: m, type: map, fields: [Ey]}, {name: p, type: probe, at: [0, 5 mm], fields: [Ey]}]\n",
          "out", WORDS("output.plots=true"));
    EXPECT_TEXT(get_file("out/fields.gp").data, "set title 't = 1.24 ns'\nset xlabel 'x (mm)'");
    EXPECT_TEXT(get_file("out/p.gp").data, "'field (V/m)'");
    EXPECT_TEXT(get_file("out/m.gp").data, "set title '6 GHz'");
    cr_expect_float_eq(drawn("fields", "GPVAL_X_MAX"), 60, 2);
    const double top = drawn("fields", "GPVAL_CB_MAX");
    cr_expect(top > 3e3 && top < 8e3, "%g", top);
    cr_expect_lt(top, 0.8 * largest(last_snapshot("out", "Ey")));
    const text image = get_file("out/plot-data/m-2.f32");
    const float *pixels = (const float *)(const void *)image.data;
    double brightest = 0;
    for (int64_t i = 0; i < image.length / (int64_t)sizeof(float); i++) {
        brightest = fmax(brightest, fabsf(pixels[i]));
    }
    cr_expect_lt(drawn("m", "GPVAL_CB_MAX"), 0.8 * brightest);
}
