#include "support/stack.h"

#include <math.h>

film_shares stack_shares(const film *films, int count, double omega, double incidence, bool p_polarized) {
    const double across2 = pow(creal(csqrt(films[0].permittivity)) * sin(incidence), 2);
    double complex electric = 1, magnetic = 0, admittance = 0, last = 0;
    for (int i = count - 1; i >= 0; i--) {
        const double complex index = csqrt(films[i].permittivity - across2), phase = omega * index * films[i].thickness;
        admittance = p_polarized ? films[i].permittivity / index : index;
        if (i == count - 1) {
            magnetic = last = admittance;
        } else if (i > 0) {
            const double complex behind = electric;
            electric = ccos(phase) * behind - I * csin(phase) * magnetic / admittance;
            magnetic = ccos(phase) * magnetic - I * csin(phase) * behind * admittance;
        }
    }
    const double onward = cabs(electric + magnetic / admittance) / 2, back = cabs(electric - magnetic / admittance) / 2;
    const double incident = creal(admittance) * onward * onward;
    return (film_shares){pow(back / onward, 2), creal(last) / incident, creal(electric * conj(magnetic)) / incident};
}
