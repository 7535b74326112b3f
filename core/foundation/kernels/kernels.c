/* The choice of kernels at run time. */
#include "foundation/kernels/kernels.h"
#include "foundation/base/memory.h"
#include "foundation/base/text.h"

const kernel_set *kernels_baseline(void);

#ifdef __x86_64__
#include <xmmintrin.h>

const kernel_set *kernels_avx2(void);
const kernel_set *kernels_avx512(void);

const kernel_set *kernels_for(const char *name) {
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    const kernel_set *const usable[] = {avx512 ? kernels_avx512() : NULL, avx2 ? kernels_avx2() : NULL,
                                        kernels_baseline()};
    for (int i = 0; i < COUNT_OF(usable); i++) {
        if (usable[i] != NULL && (name == NULL || same(name, usable[i]->name))) {
            return usable[i];
        }
    }
    return NULL;
}

void flush_denormals(void) {
    enum { FLUSH_TO_ZERO = 0x8000, DENORMALS_ARE_ZERO = 0x40 };
    _mm_setcsr(_mm_getcsr() | FLUSH_TO_ZERO | DENORMALS_ARE_ZERO);
}

#else

const kernel_set *kernels_for(const char *name) {
    return name == NULL || same(name, kernels_baseline()->name) ? kernels_baseline() : NULL;
}

void flush_denormals(void) {
#ifdef __aarch64__
    uint64_t control = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    __asm__ volatile("msr fpcr, %0" : : "r"(control | (UINT64_C(1) << 24)));
#endif
}

#endif
