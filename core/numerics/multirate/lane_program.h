/* Writes the operations of a batch, from each lane's own matrices and weights. */
#ifndef HERMAX_NUMERICS_MULTIRATE_LANE_PROGRAM_H
#define HERMAX_NUMERICS_MULTIRATE_LANE_PROGRAM_H

#include "numerics/elements/matrix.h"

typedef struct {
    lane_operation *list;
    int count;
} operation_list;

typedef struct program_writer program_writer;

/* The store keeps the patterns, and the matrices that all lanes share. */
program_writer *program_begin(precision kind, int width, block_store *store);

/* Enters a matrix that has a version in each of `count` lanes, which may be NULL, and returns its number. With
 * `shared`, they are all the same. */
int program_matrix(program_writer *writer, const sparse_matrix *const *by_lane, int count, bool shared);

/* One matrix's part in a product. It takes the vectors in_at + i in_stride to `outputs` vectors from out_at on. */
typedef struct {
    int matrix;
    bool transposed;
    int in_at, in_stride;
    int out_at, out_stride, outputs;
} product_term;

/* Terms with the same outputs must follow one another, and are added. The columns count from their own places. */
typedef struct {
    const product_term *terms;
    int term_count;
    const lane_place *in, *out;
    int columns;
    bool adds;
    double factor;
} product_request;

void program_product(program_writer *writer, operation_list *to, product_request request);

typedef struct {
    lane_place in;
    double weights[WIDEST_BATCH];
} sum_term;

typedef struct {
    const sum_term *terms; /* Those without weight cost nothing. */
    int term_count;
    lane_place out;
    int length, stride;
    bool adds;
} sum_request;

void program_sum(program_writer *writer, operation_list *to, sum_request request);

/* Completes the lists and frees the writer. Returns the block of the lanes' own numbers, which the caller frees, and
 * gives the multiply-adds of a lane in all the lists. */
void *program_end(program_writer *writer, operation_list *lists, int count, double *work);

#endif
