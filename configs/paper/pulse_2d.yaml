# A packet that goes along (-1, -1). It is no wave of the vacuum, so Ampere's law is forced too.
title: Manufactured travelling pulse, 2-D
constants:
  a: 1/3
  L: 2
  u: wrap(x + t, -L, L)
  v: wrap(y + t, -L, L)
  ex: (u + v) * exp(-(u^2 + v^2) / 0.1^2)
  ey: -ex
  q: 2 * ex^2
  px: -a * q * ex
  fx: diff(diff(px, t), t) + diff(px, t) / 20 + px - ex
domain: {x: [-L, L], y: [-L, L], spacing: 1/25}
time: {end: 10}
method: {m: [0, 6], tolerance: 1e-4, scheme: paper, max_substeps: 3}
material: {model: kerr_lorentz_raman, eps_inf: 1, omega_0: 1, omega_p: 1, gamma: 1/20, a: a, theta: 1/2,
           omega_v: 1, gamma_v: 1/20}
exact:
  Hz: ex
  Ex: ex
  Ey: ey
  Px: px
  Py: -px
  Jx: diff(px, t)
  Jy: -diff(px, t)
  Q: q
  S: diff(q, t)
forcing:
  Ex: diff(ex, x)
  Ey: -diff(ex, y)
  Jx: fx
  Jy: -fx
  S: diff(diff(q, t), t) + diff(q, t) / 20
output: {fields: [Ex, m]}
