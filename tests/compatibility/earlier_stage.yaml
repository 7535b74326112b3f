# The folder earlier_stage holds this job, as the second release left it when it was interrupted in its first stage.
# Neither may change. Later releases choose a finer mesh for it, so that the monitor lies clear of the source.
domain: {x: [-1, 1], boundary: absorbing}
material: air
sources:
  - {type: current, position: [0], amplitude: 1, omega: {from: 3, to: 6}}
monitors:
  - {name: m, type: spectrum, at: [0.1], fields: [Ez], omega: {from: 3, to: 6, count: 4}}
time: {end: 1500}
output: {plots: false}
