# With P = -a E^3 and Q = E^2 the nonlinear terms of D cancel, so a wave of the vacuum solves the glass's
# equations once J and S are forced.
title: Manufactured standing wave, 1-D
constants:
  a: 1/3
  w: 10 * pi
  ez: -cos(w * x) * cos(w * t)
  q: ez^2
  pz: -a * q * ez
domain: {x: [0, 1], cells: 40}
time: {end: 10}
method: {m: 3, scheme: paper}
material: {model: kerr_lorentz_raman, eps_inf: 1, omega_0: 1, omega_p: 1, gamma: 1/20, a: a, theta: 1/2,
           omega_v: 1, gamma_v: 1/20}
exact:
  Hy: sin(w * x) * sin(w * t)
  Ez: ez
  Pz: pz
  Jz: diff(pz, t)
  Q: q
  S: diff(q, t)
forcing:
  Jz: diff(diff(pz, t), t) + diff(pz, t) / 20 + pz - ez
  S: diff(diff(q, t), t) + diff(q, t) / 20
