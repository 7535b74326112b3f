/* Products of small, dense matrices. Every row is read and written in whole SIMD vectors, so it needs room up to
 * padded(length); it need not be aligned. */
#ifndef HERMAX_FOUNDATION_KERNELS_DENSE_H
#define HERMAX_FOUNDATION_KERNELS_DENSE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { WIDEST_VECTOR = 8, HIGHEST_DEGREE = 13 };

static inline int padded(int length) {
    return (length + WIDEST_VECTOR - 1) / WIDEST_VECTOR * WIDEST_VECTOR;
}

/* Row i starts at entries + i stride. What lies between the last column and the stride is zero. */
typedef struct {
    double *entries;
    int rows, columns, stride;
} matrix;

/* Lines of vectors, in a grid of count[0] by count[1]. Steps count doubles. */
typedef struct {
    const double *first;
    ptrdiff_t along, steps[2];
    int counts[2];
} vector_lines;

typedef struct {
    double at[3], weight;
} weighted_point;

/* Products of Legendre polynomials up to a total degree, in the coordinates to_box (place - centre), which go from -1
 * to 1. They come by rising degree, then by the last coordinate's power, then by the second's. */
typedef struct {
    int dimensions, degree;
    double centre[3], to_box[3][3];
} legendre_box;

typedef struct {
    /* For each row of weights and then each line, the weighted sum of the line's vectors, one after another. */
    void (*contract)(const matrix *weights, const vector_lines *lines, double *out);
    /* out[i] = in[i] times the matrix, for `count` row vectors; with `adds`, out[i] += that. */
    void (*multiply)(const matrix *by, int count, const double *const *in, double *const *out, bool adds);
    /* out = a times the transpose of b. */
    void (*overlap)(const matrix *a, const matrix *b, const matrix *out);
    /* A row for each polynomial, with a column for each point; with `weighted`, times the root of its weight. */
    void (*legendre)(const legendre_box *box, const weighted_point *points, bool weighted, const matrix *out);
} dense_kernels;

#endif
