domain: {x: [-0.4 um, 0.4 um], spacing: 50 nm, boundary: absorbing}
time: {end: 60 fs}
method: {m: 2}
material: silicon
sources: [{position: 0, wavelength: 1550 nm, duration: 20 fs, intensity: 1e9 W/cm^2}]
output: {plots: false}
