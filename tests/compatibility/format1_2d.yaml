# The folder format1_2d holds this run's results and checkpoint, as the first release wrote them when a signal stopped it
# after an odd number of half steps. Neither may change. Its tiles, its sums and its edges are not today's.
title: Format 1 in 2-D
domain: {x: [-2, 2], y: [0, 1.5], spacing: 0.125, boundary: {x: absorbing}, absorber: {cells: 6}}
time: {end: 10}
method: {m: 2}
material: air
regions:
  - {shape: ball, center: [0.3, 0.7], radius: 0.5, material: {model: dielectric, eps_inf: 1.5}}
sources:
  - {type: pulse, position: -1.3, amplitude: 1, omega: 4, duration: 1.2}
monitors:
  - {name: f, type: flux, at: {x: 1}, omega: {from: 3, to: 5, count: 24}}
output: {samples: 9, fields: [Ez], plots: false}
