# An intense 30 fs pulse crosses 0.1 mm of fused silica, with and without the Raman response.
# Run it with: hermax compare silica_raman.yaml
title: A femtosecond pulse in silica
domain: {x: [-2 um, 102 um], spacing: 0.08 um, boundary: absorbing}
time: {end: 720 fs}
method: {m: [0, 5], tolerance: 1e-3}
compare:
  with_raman: fused_silica
  kerr_only: {model: fused_silica, f_R: 0}
sources:
  - {type: pulse, position: 0, wavelength: 800 nm, duration: 30 fs, intensity: 1e13 W/cm^2}
monitors:
  - {name: spectrum, type: flux, at: {x: 100 um}, wavelength: {from: 700 nm, to: 920 nm, count: 221}}
output: {times: [400 fs], fields: [Ez]}
