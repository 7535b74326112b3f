# A short pulse comes to a focus in a Kerr medium. Two walls of symmetry leave a quarter of the beam.
title: A focused pulse in 3-D
domain:
  x: [-1 um, 7 um]
  y: [0, 4 um]
  z: [0, 4 um]
  spacing: [0.2 um, 0.4 um, 0.4 um]
  boundary: {x: absorbing, y: [pmc, absorbing], z: [pec, absorbing]}
  absorber: {cells: 5}
time: {end: 52 fs}
method: {m: [0, 3], tolerance: 1e-2}
material: {model: kerr, eps_inf: 2.1, n2: 2.7e-20 m^2/W}
sources:
  - type: pulse
    position: [0, 0, 0]
    waist: 1.3 um
    focus: 5 um
    wavelength: 1.55 um
    duration: 10 fs
    delay: 28 fs
    intensity: 1e12 W/cm^2
output: {fields: [Ez]}
