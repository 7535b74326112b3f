# Not in the paper: the same construction on a mode of the vacuum with all six components.
title: Manufactured standing wave, 3-D
constants:
  a: 1/3
  w: 10 * pi
  W: sqrt(3) * w
  ux: 0.2 * cos(w * x) * sin(w * y) * sin(w * z)
  uy: 0.3 * sin(w * x) * cos(w * y) * sin(w * z)
  uz: -0.5 * sin(w * x) * sin(w * y) * cos(w * z)
  ex: ux * cos(W * t)
  ey: uy * cos(W * t)
  ez: uz * cos(W * t)
  q: ex^2 + ey^2 + ez^2
  px: -a * q * ex
  py: -a * q * ey
  pz: -a * q * ez
# Electric walls make this an eighth of the periodic box.
domain: {x: [0, 0.1], y: [0, 0.1], z: [0, 0.1], cells: 4, boundary: pec}
time: {end: 0.1}
method: {m: 3}
material: {model: kerr_lorentz_raman, eps_inf: 1, omega_0: 1, omega_p: 1, gamma: 1/20, a: a, theta: 1/2,
           omega_v: 1, gamma_v: 1/20}
exact:
  Hx: (diff(uy, z) - diff(uz, y)) * sin(W * t) / W
  Hy: (diff(uz, x) - diff(ux, z)) * sin(W * t) / W
  Hz: (diff(ux, y) - diff(uy, x)) * sin(W * t) / W
  Ex: ex
  Px: px
  Jx: diff(px, t)
  Ey: ey
  Py: py
  Jy: diff(py, t)
  Ez: ez
  Pz: pz
  Jz: diff(pz, t)
  Q: q
  S: diff(q, t)
forcing:
  Jx: diff(diff(px, t), t) + diff(px, t) / 20 + px - ex
  Jy: diff(diff(py, t), t) + diff(py, t) / 20 + py - ey
  Jz: diff(diff(pz, t), t) + diff(pz, t) / 20 + pz - ez
  S: diff(diff(q, t), t) + diff(q, t) / 20
