#include "support/bench_case.h"
#include "numerics/solver/setup.h"

oracle unusual_oracle(int dimensions, int m) {
    return (oracle){dimensions, m, {0.11, 0.13, 0.17}, 1.3, 0.8, 2.25, 5.84, 7.1, 0.23, 0.37, 0.3, 1.28, 0.91};
}

static void describe(const oracle *o, int cells, const char *material, text *yaml) {
    static const char *const starts[] = {"Ez: u", "Hz: u", "Ex: u, Ey: u / 2, Ez: u / 3"};
    text_add(yaml, "vacuum: {epsilon: %g, mu: %g}\ndomain: {cells: %d", o->epsilon, o->mu, cells);
    for (int axis = 0; axis < o->dimensions; axis++) {
        text_add(yaml, ", %c: [0, %d * %g]", 'x' + axis, cells, o->spacing[axis]);
    }
    text_add(yaml, "}\nconstants: {u: 0.3");
    for (int axis = 0; axis < o->dimensions; axis++) {
        text_add(yaml, " * sin(2 * pi * %c / (%d * %g))", 'x' + axis, cells, o->spacing[axis]);
    }
    text_add(yaml, "}\ninitial: {%s}\n", starts[o->dimensions - 1]);
    if (material != NULL) {
        text_add(yaml, "material: %s\n", material);
        return;
    }
    text_add(yaml,
             "material: {model: kerr_lorentz_raman, eps_inf: %g, omega_0: %g, omega_p: %g, gamma: %g, a: %g, theta: "
             "%g, omega_v: %g, gamma_v: %g}\n",
             o->eps_inf, o->omega_0, o->omega_p, o->gamma, o->a, o->theta, o->omega_v, o->gamma_v);
}

imaginary *pairing_new(const oracle *o, int cells, const char *changes, const char *material,
                       const kernel_set *kernels) {
    imaginary *t = NEW(imaginary, 1);
    text yaml = {0};
    describe(o, cells, material, &yaml);
    text_add(&yaml, "%s", changes);
    t->file = (scenario_file){.document.messages = &t->messages, .folder = "."};
    t->file.root = document_parse(&t->file.document, "twin", &yaml);
    t->file.plugins = catalog_scan(".");
    free(yaml.data);
    t->scene = t->file.root ? scenario_read(&t->file, (variation){0}, &t->messages) : NULL;
    t->s = t->scene ? solver_new(&t->scene->problem, kernels, 1, &t->messages) : NULL;
    if (t->s == NULL) {
        report_show(&t->messages, ERROR);
        abort();
    }
    solver_start(t->s);
    return t;
}

void pairing_free(imaginary *t) {
    solver_free(t->s);
    scenario_free(t->scene);
    scenario_close(&t->file);
    report_free(&t->messages);
    free(t);
}
