# A plane pulse in glass is scattered by a round hole of air.
title: Scattering by a hole
domain: {x: [-4, 6], y: [-4, 4], spacing: 0.08, boundary: {x: absorbing, y: periodic}}
time: {end: 16}
method: {m: [0, 4], tolerance: 1e-2}
material: {model: dielectric, eps_inf: 2.25}
regions:
  - {shape: ball, center: [0, 0], radius: 1, width: 0.25, material: air}
sources:
  - {type: pulse, position: -3, polarization: z, amplitude: 1, omega: 6, duration: 1.8}
monitors:
  - {name: behind, type: probe, at: [3, 0], fields: [Ez]}
output: {times: [9, 12], fields: [Ez]}
