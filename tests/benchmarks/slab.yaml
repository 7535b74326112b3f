# The transmission of a sharp slab, which hermax approaches by narrowing its edges.
constants: {w: 0.02}
domain: {x: [-1, 1], spacing: w / 1.5, boundary: absorbing, absorber: {cells: 12}}
time: {end: 100, until_decayed: 1e-8}
method: {m: 2}
material: air
regions: [{shape: box, min: [-0.5], max: [0.5], width: w, material: {model: dielectric, eps_inf: 4}}]
sources: [{position: -0.85, amplitude: 1, omega: 6, duration: 1.4, delay: 4}]
monitors: [{name: T, type: flux, at: {x: 0.8}, omega: {from: 4, to: 8, count: 41}}]
