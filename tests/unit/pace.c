/* The sensors' pace, on the integral of a wave that is cut off. */
#include "numerics/observing/pace.h"

#include <complex.h>

#include "support/support.h"

TestSuite(pace, .init = sandbox_enter, .fini = sandbox_leave);

/* The run is lengthened once it has ended. The wave sets in smoothly, as a source's does. */
Test(pace, few_readings_give_the_sum_of_all) {
    const double tau = 0.01, fastest = 20;
    for (int i = 0; i <= 10; i++) {
        pace readings = {.longest = 2.0 / 3 * 2 * M_PI / fastest};
        double complex difference = 0;
        int read = 0;
        for (int step = 0; step < 12000; step++) {
            const double factor = pace_advance(&readings, step, (step < 5003 ? 5003 : 12000) - step, tau);
            difference += (factor - 1) * tau * erfc(6 - step * tau) / 2 * cexp(I * fastest * i / 10 * step * tau);
            read += factor != 0;
        }
        EXPECT_BELOW(cabs(difference), 1e-6, "at omega = %g", fastest * i / 10);
        EXPECT_BELOW(read, 3000, "the readings");
    }
}
