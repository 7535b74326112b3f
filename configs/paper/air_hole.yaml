# Four pulses leave the centre, and one meets a hole of air. The paper's own settings are
# method: {m: [0, 6], tolerance: 1e-4, scheme: paper, max_substeps: 3}, whose tolerance is absolute and
# holds for one step. Under auto it is relative, and holds for the whole run.
title: Scattering by a hole of air
constants: {alpha: 2.5, k: alpha * 12.57}
domain: {x: [-20, 20], y: [-20, 20], cells: 800}
time: {end: 30}
method: {m: [0, 6], tolerance: 1e-4}
material:
  model: air_glass
  eps_inf: 2.25
  eps_s: 5.25
  omega_0: 5.84
  a: 0.07
  theta: 0.3
  omega_v: 1.28
  holes: [{center: [5 * cos(pi/4), 5 * sin(pi/4)], radius: 0.5}]
initial:
  Hz: sech(alpha * x) * sech(alpha * y) * cos(k * x) * cos(k * y)
output: {times: [7.5, 15, 22.5], fields: [Ex, Q, m], samples: 1600}
