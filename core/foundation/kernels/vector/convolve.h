/* The inner loop of every product: one row of the result, held in registers. */
#ifndef HERMAX_FOUNDATION_KERNELS_VECTOR_CONVOLVE_H
#define HERMAX_FOUNDATION_KERNELS_VECTOR_CONVOLVE_H

#include "foundation/kernels/vector/vector.h"

enum { MOST_CHAINS = 4 };

/* Coefficient n takes n + 1 multiply-adds from each pair of rows. In one chain they would wait for
 * each other, so they are dealt into chains of this length, as far as the registers allow. */
INLINE int chain_length(const int length) {
    if (REGISTERS == 16) {
        return length <= 3 ? 1 : (length <= 5 ? 3 : length);
    }
    return length <= 4 ? 1 : (length == 5 ? 2 : length * (length + 1) / 16);
}

/* total[n] = the sum over the row's pairs, and over i <= n, of a[i] b[n - i] */
INLINE void convolve(const int length, const row *r, const double *a, const double *b, vec *restrict total) {
    const int chain = chain_length(length);
    vec partial[MOST_CHAINS][LONGEST_ROW];
    UNROLLED for (int c = 0; c < MOST_CHAINS; c++) {
        UNROLLED for (int n = 0; n < length; n++) {
            partial[c][n] = (vec){0};
        }
    }
    for (const row_pair *pair = r->pairs, *const end = pair + r->pair_count; pair != end; pair++) {
        const vec *left = ROW(a, pair->a), *right = ROW(b, pair->b);
        UNROLLED for (int i = 0; i < length; i++) {
            UNROLLED for (int n = i; n < length; n++) {
                partial[i / chain][n] += left[i] * right[n - i];
            }
        }
    }
    UNROLLED for (int n = 0; n < length; n++) {
        total[n] = partial[0][n];
        UNROLLED for (int c = 1; c <= n / chain; c++) {
            total[n] += partial[c][n];
        }
    }
}

/* The same, for a length that is known only at run time. */
void FOR_ISA(convolve_row)(const row *r, const double *a, const double *b, vec *restrict total);

#endif
