# The paper's pulse in its four media. Run it with: hermax compare four_media.yaml
title: One pulse in four media
domain: {x: [-16, 16], cells: 3200}
time: {end: 8}
method: {m: [0, 6], tolerance: 1e-3}
compare:
  kerr_lorentz_raman: &glass
    model: kerr_lorentz_raman
    eps_inf: 2.25
    eps_s: 5.25
    omega_0: 5.84
    a: 0.07
    theta: 0.3
    omega_v: 1.28
    gamma: 1.1685e-5
    gamma_v: 29.2/32
  lorentz: {model: lorentz, eps_inf: 2.25, eps_s: 5.25, omega_0: 5.84, gamma: 1.1685e-5}
  # Without dispersion the carrier steepens into a shock, soon after this run ends.
  kerr: {model: kerr, eps_inf: 2.25, a: 0.07}
  air_glass:
    <<: *glass
    model: air_glass
    width: 0.3
    holes: [{center: [2.5], radius: 0.5}]
initial:
  Ez: sech(x) * cos(12.57 * x)
output: {fields: [Ez]}
