summary: a dielectric with eps_inf = 1
material: {model: dielectric, eps_inf: 1}
