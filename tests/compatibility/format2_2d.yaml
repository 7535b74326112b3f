# The folder format2_2d holds this run's results and checkpoint, as the second release wrote them. Neither may change.
# Its cut cells reach further from the edges than those of later releases, and cross the plane wave's boundary.
domain: {x: [-0.6, 0.6], y: [-0.4, 0.4], spacing: 0.1, boundary: {x: absorbing, y: periodic}}
time: {end: 8}
method: {m: [0, 3], tolerance: 1e-2}
material: air
regions:
  - {shape: box, min: [0.47, -.inf], max: [.inf, .inf], material: {n: 1.3}}
  - {shape: ellipsoid, center: [-0.13, 0.02], radii: [0.33, 0.07], rotate: 40 deg, material: {n: 1.4}}
sources:
  - {type: plane_wave, omega: {from: 3, to: 6}, polarization: y}
monitors:
  - {name: p, type: probe, at: [0.2, 0.1], fields: [Hz]}
output: {samples: 12, fields: [Hz], plots: false}
