/* A Lorentz medium with one mistake, chosen by FAULT when it is compiled. Fault 0 is none. */
#include <hermax/plugin.h>
#include <stdlib.h>

enum {
    NONE,
    NO_RATE,
    NO_D,
    WRONG_M,
    WRONG_ENERGY,
    WRONG_CHI,
    WRONG_SPEED,
    WRONG_FREQUENCY,
    COUNTER,
    SCRATCH,
    TYPO,
    CRASH,
    CRASH_ON_LOAD
};

#ifndef FAULT
#define FAULT NONE
#endif

static const hx_parameter parameters[] = {{.name = "eps_inf", .flags = HX_POSITIVE},
                                          {.name = "w", .flags = HX_POSITIVE}};

static volatile int calls;

static void define(hx_law *law) {
    calls = FAULT == COUNTER ? calls + 1 : FAULT == SCRATCH;
    hx_let(law, "strength", FAULT == COUNTER && calls % 5 == 0 ? "2 * w^2" : "w^2");
    hx_state(law, "P", HX_VECTOR, "V/m");
    hx_state(law, "J", HX_VECTOR, "V/m/s");
    hx_rate(law, FAULT == NO_RATE ? "J" : "P", "J");
    hx_rate(law, "J", FAULT == TYPO ? "strenght * E - P" : "strength * E - P");
    hx_add(law, HX_D, FAULT == NO_D ? "vec(Ex, Ey, 0)" : "eps_inf * E + P");
    hx_add(law, HX_D_RATE, FAULT == WRONG_M ? "eps_inf * dE + J / 2" : "eps_inf * dE + J");
    hx_add(law, HX_ENERGY, "(eps_inf * dot(E, E) + dot(J, J) / strength) / 2");
    hx_add(law, HX_ENERGY, FAULT == WRONG_ENERGY ? "dot(P, P) / 2" : "dot(P, P) / strength / 2");
    hx_add(law, HX_CHI_REAL,
           FAULT == WRONG_CHI ? "eps_inf + strength / (1 - omega^2)" : "eps_inf - 1 + strength / (1 - omega^2)");
    hx_add(law, HX_LEAST_PERMITTIVITY, FAULT == WRONG_SPEED ? "eps_inf + strength" : "eps_inf");
    hx_add(law, HX_FREQUENCY_SQUARED, FAULT == WRONG_FREQUENCY ? "1" : "1 + strength / eps_inf");
    if (FAULT == CRASH) {
        abort();
    }
}

__attribute__((constructor)) static void on_load(void) {
    if (FAULT == CRASH_ON_LOAD) {
        abort();
    }
}

#ifdef OTHER_ABI
#undef HX_ABI_VERSION
#define HX_ABI_VERSION 99
#endif
#ifdef OTHER_SYMBOL
#define hermax_plugin some_other_symbol
#endif

HX_PLUGIN(parameters, .name = "broken", .define = define);
