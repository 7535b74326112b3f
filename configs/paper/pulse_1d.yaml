# A pulse that goes left at speed 1 and is back where it started at every even time.
title: Manufactured travelling pulse, 1-D
constants:
  a: 1/3
  eta: wrap(x + t, -1, 1)
  ez: -eta * exp(-(eta / 0.1)^2)
  q: ez^2
  pz: -a * q * ez
domain: {x: [-1, 1], cells: 50}
time: {end: 10}
method: {m: 3, scheme: paper}
material: {model: kerr_lorentz_raman, eps_inf: 1, omega_0: 1, omega_p: 1, gamma: 1/20, a: a, theta: 1/2,
           omega_v: 1, gamma_v: 1/20}
exact:
  Hy: ez
  Ez: ez
  Pz: pz
  Jz: diff(pz, t)
  Q: q
  S: diff(q, t)
forcing:
  Jz: diff(diff(pz, t), t) + diff(pz, t) / 20 + pz - ez
  S: diff(diff(q, t), t) + diff(q, t) / 20
