# Set constants.A to 2 for the second soliton, and constants.damping to 0 for the undamped runs.
title: The paper's soliton
constants: {A: 1, damping: 1}
domain: {x: [-100, 100], cells: 5000}
time: {end: 200}
method: {m: [0, 6], tolerance: 1e-4, scheme: paper, max_substeps: 3}
material:
  model: kerr_lorentz_raman
  eps_inf: 2.25
  eps_s: 5.25
  omega_0: 5.84
  a: 0.07
  theta: 0.3
  omega_v: 1.28
  gamma: damping * 1.1685e-5
  gamma_v: damping * 29.2/32
initial:
  Ez: A * sech(x) * cos(12.57 * x)
output: {times: [50, 100, 150], fields: [Ez, m]}
