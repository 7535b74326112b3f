# A pulse in glass with dispersion, the Kerr effect and a Raman response. It splits in two, and each half
# sheds a faster daughter pulse.
title: Soliton in glass
constants: {A: 2, k: 12.57}
domain: {x: [-50, 50], cells: 2500}
time: {end: 60}
method: {m: [0, 6], tolerance: 1e-4}
material:
  model: kerr_lorentz_raman
  eps_inf: 2.25
  eps_s: 5.25
  omega_0: 5.84
  a: 0.07
  theta: 0.3
  omega_v: 1.28
  gamma: 1.1685e-5
  gamma_v: 29.2/32
initial:
  Ez: A * sech(x) * cos(k * x)
output: {times: [0, 30], fields: [Ez, Q]}
