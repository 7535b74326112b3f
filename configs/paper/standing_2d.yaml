# The paper's box, [0, 1]^2, holds 5 x 5 copies of this one, and gives the same numbers at the same spacing.
title: Manufactured standing wave, 2-D
constants:
  a: 1/3
  w: 10 * pi
  ex: sin(w * x) * cos(w * y) * sin(sqrt(2) * w * t) / sqrt(2)
  ey: -cos(w * x) * sin(w * y) * sin(sqrt(2) * w * t) / sqrt(2)
  q: ex^2 + ey^2
  px: -a * q * ex
  py: -a * q * ey
domain: {x: [0, 0.2], y: [0, 0.2], cells: 8}
time: {end: 10}
method: {m: 3, scheme: paper}
material: {model: kerr_lorentz_raman, eps_inf: 1, omega_0: 1, omega_p: 1, gamma: 1/20, a: a, theta: 1/2,
           omega_v: 1, gamma_v: 1/20}
exact:
  Hz: sin(w * x) * sin(w * y) * cos(sqrt(2) * w * t)
  Ex: ex
  Px: px
  Jx: diff(px, t)
  Ey: ey
  Py: py
  Jy: diff(py, t)
  Q: q
  S: diff(q, t)
forcing:
  Jx: diff(diff(px, t), t) + diff(px, t) / 20 + px - ex
  Jy: diff(diff(py, t), t) + diff(py, t) / 20 + py - ey
  S: diff(diff(q, t), t) + diff(q, t) / 20
