#include "benchmarks/peak.h"

#include <math.h>
#include <omp.h>

#ifdef __x86_64__

enum { CHAINS = 12, ROUNDS = 10000000 };

/* Twelve independent chains, so that none waits for another. */
#define CHAIN(r, n) "vfmadd231pd %%" r "14, %%" r "15, %%" r #n "\n"
#define HALF(r, a, b, c, d, e, f) CHAIN(r, a) CHAIN(r, b) CHAIN(r, c) CHAIN(r, d) CHAIN(r, e) CHAIN(r, f)
#define LOOP(r) "vzeroall\n1:\n" HALF(r, 0, 1, 2, 3, 4, 5) HALF(r, 6, 7, 8, 9, 10, 11) "dec %0\njnz 1b\nvzeroall"
#define REGISTERS                                                                                                      \
    "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm8", "xmm9", "xmm10", "xmm11", "xmm12",         \
        "xmm13", "xmm14", "xmm15"

double peak_rate(int lanes) {
    long left = ROUNDS;
    const double start = omp_get_wtime();
    if (lanes == 8) {
        __asm__ volatile(LOOP("zmm") : "+r"(left) : : "cc", REGISTERS);
    }
    if (lanes == 4) {
        __asm__ volatile(LOOP("ymm") : "+r"(left) : : "cc", REGISTERS);
    }
    return (double)CHAINS * ROUNDS / (omp_get_wtime() - start);
}

#else

double peak_rate(int lanes) {
    (void)lanes;
    return NAN;
}

#endif
