# A beam that would spread on its own narrows in a Kerr medium. The pole's dispersion keeps the third
# harmonic out of step. The magnetic wall is a plane of symmetry, so only half of the beam is computed.
title: Self-focusing of a beam
domain:
  x: [-1, 29]
  y: [0, 8]
  spacing: [0.12, 0.2]
  boundary: {x: absorbing, y: [pmc, absorbing]}
time: {end: 64}
method: {m: [0, 4], tolerance: 1e-2}
material: {model: kerr_lorentz_raman, eps_inf: 1.5, eps_s: 2, omega_0: 20, a: 0.07, theta: 0}
sources:
  - {type: pulse, position: [0, 0], waist: 3, amplitude: 1, omega: 4, envelope: continuous}
output: {fields: [Ez]}
