# A weak continuous wave in a pure Kerr medium. Its third harmonic grows in proportion to the distance L:
# E3 / E1 = 3 a omega E1^2 L / (8 n), which is 0.015 at the far probe.
title: Third-harmonic generation
domain: {x: [-2, 22], cells: 360, boundary: absorbing}
time: {end: 100}
material: {model: kerr, eps_inf: 2.25, a: 0.05}
sources:
  - {type: pulse, position: 0, amplitude: 0.1, omega: 6, envelope: continuous}
monitors:
  - {name: far, type: probe, at: [20], fields: [Ez]}
  - {name: lines, type: spectrum, at: [20], fields: [Ez], omega: {from: 0, to: 24, count: 961}}
output: {fields: [Ez]}
