# Version 1.0 summed no loss over this plate's 160 cells. The folder beside this file has its checkpoint.
domain: {x: [-0.25, 4.25], spacing: 0.025, boundary: absorbing}
time: {end: 5}
method: {m: 2}
material: vacuum
regions: [{shape: box, min: [0], max: [4], material: {model: lorentz, eps_inf: 1, omega_0: 0, omega_p: 0.001, gamma: 1}}]
sources: [{type: plane_wave, frequency: 1, duration: 1.5}]
monitors: [{name: m, type: transmission, frequency: 1}]
output: {plots: false, samples: [4]}
