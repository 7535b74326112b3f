/* The files of this folder are compiled once per instruction set, with ISA set to its name. */
#ifndef HERMAX_FOUNDATION_KERNELS_VECTOR_VECTOR_H
#define HERMAX_FOUNDATION_KERNELS_VECTOR_VECTOR_H

#include "foundation/kernels/kernels.h"

#ifdef __AVX512F__
#include <immintrin.h>
#endif

#ifndef ISA
#define ISA baseline
#endif

#if defined(__AVX512F__)
#define LANES 8
#elif defined(__AVX2__)
#define LANES 4
#else
#define LANES 2
#endif

#if defined(__AVX512F__) || defined(__aarch64__)
#define REGISTERS 32
#else
#define REGISTERS 16
#endif

#define PASTE(a, b) a##_##b
#define JOIN(a, b) PASTE(a, b)
#define FOR_ISA(name) JOIN(name, ISA)

/* Instrumenting every unrolled copy would take a sanitizer many minutes. */
#ifdef SANITIZED
#define INLINE static inline
#define UNROLLED
#else
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")
#endif

typedef double vec __attribute__((vector_size(8 * LANES)));
typedef double loose_vec __attribute__((vector_size(8 * LANES), aligned(8)));
typedef int64_t lane_mask __attribute__((vector_size(8 * LANES)));

#define VEC(base, offset) (*(vec *)((base) + (offset)))
#define ROW(base, offset) ((vec *)((base) + (offset)))

#define FOR_EACH_GROUP(arena, f)                                                                                       \
    for (double *(arena) = (f)->scratch, *const end_ = (arena) + (f)->groups * (f)->group_stride; (arena) != end_;     \
         (arena) += (f)->group_stride)

#define FOR_EACH_LENGTH(X) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13) X(14) X(15) X(16)

INLINE vec broadcast(double value) {
    return value - (vec){0};
}

INLINE vec blend(lane_mask where, vec yes, vec no) {
    return (vec)((where & (lane_mask)yes) | (~where & (lane_mask)no));
}

/* Read as integers, the sizes of doubles keep their order, and a NaN is above them all. */
INLINE lane_mask larger(lane_mask most, vec value) {
    const lane_mask size = (lane_mask)value & INT64_MAX;
#ifdef __AVX512F__
    return (lane_mask)_mm512_max_epi64((__m512i)size, (__m512i)most);
#else
    return (lane_mask)blend(size > most, (vec)size, (vec)most);
#endif
}

INLINE double weight_of(const instruction *op, const frame *f, int i) {
    return op->weight[i] * (op->timed[i] > 0 ? f->tau : 1) * (op->timed[i] > 1 ? f->tau : 1);
}

/* Each file enters its own kernels. */
void FOR_ISA(enter_linear)(kernel_set *set);
void FOR_ISA(enter_matrices)(kernel_set *set);
void FOR_ISA(enter_products)(kernel_set *set);
void FOR_ISA(enter_recursions)(kernel_set *set);
void FOR_ISA(enter_curls)(kernel_set *set);
void FOR_ISA(enter_single_curls)(kernel_set *set);
void FOR_ISA(enter_hermite)(kernel_set *set);
void FOR_ISA(enter_dense)(kernel_set *set);
void FOR_ISA(enter_double_lanes)(kernel_set *set);
void FOR_ISA(enter_single_lanes)(kernel_set *set);

#endif
