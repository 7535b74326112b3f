title: A pulse in my_law
domain: {x: [-10, 10], cells: 400}
time: {end: 6}
material:
  # A path, relative to this file. Once the .so is in a folder `plugins` beside a scenario, or on
  # HERMAX_PLUGIN_PATH, the plain name will do: `model: my_law`.
  model: ./my_law.so
  eps_inf: 2.25
  a: 0.02
initial:
  Ez: exp(-x^2) * cos(6 * x)
  Hy: -1.5 * exp(-x^2) * cos(6 * x)
output: {times: [0, 3]}
