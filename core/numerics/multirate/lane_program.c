#include "numerics/multirate/lane_program.h"

#include "foundation/base/memory.h"

enum { NO_ENTRY = 0, UNPLACED = -1 };

typedef struct {
    const sparse_matrix *by_lane[WIDEST_BATCH];
    int lanes, rows, columns, entries;
    bool shared;
    int32_t *offsets; /* by row and column: in bytes, where its numbers will lie. The first of all are zeros. */
} lane_matrix;

typedef struct {
    int32_t offset;
    double weights[WIDEST_BATCH];
} lane_weights;

/* Entries are placed as they are first used, so that a step reads them in order. */
struct program_writer {
    precision kind;
    int width;
    block_store *store;
    lane_matrix *matrices;
    lane_weights *weights;
    int matrix_count, weight_count;
    int32_t sizes[2]; /* by `shared`: the bytes placed so far */
    int32_t *pattern;
    int pattern_length, pattern_room;
    double work;
};

static int32_t entry_bytes(const program_writer *writer, bool shared) {
    return (int32_t)size_in(writer->kind) * (shared ? 1 : writer->width);
}

static int32_t take_room(program_writer *writer, bool shared) {
    writer->sizes[shared] += entry_bytes(writer, shared);
    return writer->sizes[shared] - entry_bytes(writer, shared);
}

program_writer *program_begin(precision kind, int width, block_store *store) {
    program_writer *writer = NEW(program_writer, 1);
    *writer = (program_writer){kind, width, .store = store};
    take_room(writer, false);
    take_room(writer, true);
    return writer;
}

int program_matrix(program_writer *writer, const sparse_matrix *const *by_lane, int count, bool shared) {
    lane_matrix *made = APPEND(writer->matrices, writer->matrix_count);
    *made = (lane_matrix){.lanes = shared ? 1 : count, .shared = shared};
    for (int lane = 0; lane < made->lanes; lane++) {
        made->by_lane[lane] = by_lane[lane];
        made->rows = MAX(made->rows, by_lane[lane] != NULL ? by_lane[lane]->rows : 0);
        made->columns = MAX(made->columns, by_lane[lane] != NULL ? by_lane[lane]->columns : 0);
    }
    made->offsets = NEW(int32_t, (int64_t)made->rows * made->columns);
    for (int lane = 0; lane < made->lanes; lane++) {
        for (int i = 0; by_lane[lane] != NULL && i < by_lane[lane]->count; i++) {
            made->offsets[by_lane[lane]->entries[i].row * made->columns + by_lane[lane]->entries[i].column] = UNPLACED;
        }
    }
    for (int i = 0; i < made->rows * made->columns; i++) {
        made->entries += made->offsets[i] != NO_ENTRY;
    }
    return writer->matrix_count - 1;
}

static int32_t *pattern_room(program_writer *writer, int count) {
    if (writer->pattern_length + count > writer->pattern_room) {
        writer->pattern_room = 2 * (writer->pattern_length + count);
        writer->pattern = reallocate(writer->pattern, writer->pattern_room, sizeof(int32_t));
    }
    return writer->pattern + writer->pattern_length;
}

/* Adds the columns that a term has in a block of rows, and returns how many. */
static int add_columns(program_writer *writer, const product_term *term, int first, int block) {
    const lane_matrix *of = &writer->matrices[term->matrix];
    const int inputs = term->transposed ? of->columns : of->rows, outputs = term->transposed ? of->rows : of->columns;
    const ptrdiff_t in_step = term->transposed ? 1 : of->columns, out_step = term->transposed ? of->columns : 1;
    const int rows = MIN(block, outputs - first);
    int32_t *next = pattern_room(writer, inputs * (1 + block));
    int count = 0;
    for (int in = 0; in < inputs && rows > 0; in++) {
        bool any = false;
        next[0] = (term->in_at + in * term->in_stride) * entry_bytes(writer, false);
        for (int r = 0; r < block; r++) {
            int32_t *offset = &of->offsets[in * in_step + (first + MIN(r, rows - 1)) * out_step];
            *offset = *offset == UNPLACED ? take_room(writer, of->shared) : *offset;
            next[1 + r] = r < rows ? *offset : NO_ENTRY;
            any |= *offset != NO_ENTRY;
        }
        next += any ? 1 + block : 0;
        count += any;
    }
    writer->pattern_length += count * (1 + block);
    return count;
}

/* Rows without entries are left out of a product that adds. */
static void add_rows(program_writer *writer, const product_term *terms, int count, lane_operation *op) {
    for (int first = 0; first < terms->outputs; first += op->block) {
        const int start = writer->pattern_length;
        int32_t *head = pattern_room(writer, 1 + op->block);
        for (int r = 0; r < op->block; r++) {
            head[1 + r] = first + r < terms->outputs
                              ? (terms->out_at + (first + r) * terms->out_stride) * entry_bytes(writer, false)
                              : NO_ROW;
        }
        writer->pattern_length += 1 + op->block;
        int columns = 0;
        for (int i = 0; i < count; i++) {
            columns += add_columns(writer, &terms[i], first, op->block);
        }
        writer->pattern[start] = columns;
        writer->pattern_length = columns > 0 || !op->adds ? writer->pattern_length : start;
        op->length += columns > 0 || !op->adds;
    }
}

/* Several rows at once hide the latency, but waste work unless they have much the same columns. */
static int block_for(const program_writer *writer, const product_request *request) {
    int entries = 0, places = 0, rows = 0;
    for (const product_term *term = request->terms; term < request->terms + request->term_count; term++) {
        const lane_matrix *of = &writer->matrices[term->matrix];
        entries += of->entries;
        places += of->rows * of->columns;
        rows += term == request->terms || term->out_at != term[-1].out_at ? term->outputs : 0;
    }
    return 4 * entries > places && entries >= 3 * rows ? ROW_BLOCK : 1;
}

void program_product(program_writer *writer, operation_list *to, product_request request) {
    if (request.columns == 0 || request.term_count == 0) {
        return;
    }
    lane_operation op = {.shared = writer->matrices[request.terms->matrix].shared,
                         .adds = request.adds,
                         .block = block_for(writer, &request),
                         .factor = request.factor};
    writer->pattern_length = 0;
    for (int first = 0, end = 0; first < request.term_count; first = end) {
        while (end < request.term_count && request.terms[end].out_at == request.terms[first].out_at) {
            end++;
        }
        add_rows(writer, request.terms + first, end - first, &op);
    }
    if (op.length == 0) {
        return;
    }
    int32_t *pattern = NEW(int32_t, writer->pattern_length);
    COPY(pattern, writer->pattern, writer->pattern_length);
    op.pattern = store_keep(writer->store, pattern, writer->pattern_length * (int64_t)sizeof *pattern);
    writer->work += (request.columns + (op.shared ? 0.5 : 1.5)) * writer->pattern_length * op.block / (1 + op.block);
    const int shares = (request.columns + MOST_OPERANDS - 1) / MOST_OPERANDS;
    for (int share = 0; share < shares; share++) {
        const int first = share * request.columns / shares;
        op.count = (share + 1) * request.columns / shares - first;
        COPY(op.in, request.in + first, op.count);
        COPY(op.out, request.out + first, op.count);
        *APPEND(to->list, to->count) = op;
    }
}

static bool has_weight(const program_writer *writer, const sum_term *term) {
    bool has = false;
    for (int lane = 0; lane < writer->width; lane++) {
        has |= term->weights[lane] != 0;
    }
    return has;
}

/* Until the end, a sum keeps the offset of its weights in `block`. */
void program_sum(program_writer *writer, operation_list *to, sum_request request) {
    lane_operation op = {.adds = request.adds,
                         .block = writer->sizes[false],
                         .length = request.length,
                         .stride = request.stride,
                         .out = {request.out}};
    for (const sum_term *term = request.terms; term < request.terms + request.term_count; term++) {
        if (!has_weight(writer, term)) {
            continue;
        }
        if (op.count == MOST_OPERANDS) {
            *APPEND(to->list, to->count) = op;
            op.adds = true;
            op.count = 0;
            op.block = writer->sizes[false];
        }
        lane_weights *kept = APPEND(writer->weights, writer->weight_count);
        kept->offset = take_room(writer, false);
        COPY(kept->weights, term->weights, WIDEST_BATCH);
        op.in[op.count++] = term->in;
        writer->work += request.length + 4;
    }
    if (op.count > 0 || !op.adds) {
        *APPEND(to->list, to->count) = op;
    }
}

static void fill_matrix(const program_writer *writer, const lane_matrix *of, char *numbers) {
    for (int lane = 0; lane < of->lanes; lane++) {
        const sparse_matrix *own = of->by_lane[lane];
        for (int i = 0; own != NULL && i < own->count; i++) {
            const int32_t offset = of->offsets[own->entries[i].row * of->columns + own->entries[i].column];
            if (offset != UNPLACED) {
                set_number(writer->kind, numbers + offset, lane, own->entries[i].value);
            }
        }
    }
}

void *program_end(program_writer *writer, operation_list *lists, int count, double *work) {
    char *own = allocate_lines(writer->sizes[false], 1), *shared = allocate(writer->sizes[true], 1);
    for (int i = 0; i < writer->matrix_count; i++) {
        fill_matrix(writer, &writer->matrices[i], writer->matrices[i].shared ? shared : own);
        free(writer->matrices[i].offsets);
    }
    for (int i = 0; i < writer->weight_count * writer->width; i++) {
        const lane_weights *kept = &writer->weights[i / writer->width];
        set_number(writer->kind, own + kept->offset, i % writer->width, kept->weights[i % writer->width]);
    }
    shared = store_keep(writer->store, shared, writer->sizes[true]);
    for (int i = 0; i < count; i++) {
        for (int k = 0; k < lists[i].count; k++) {
            lane_operation *op = &lists[i].list[k];
            op->numbers = op->pattern == NULL ? own + op->block : (op->shared ? shared : own);
        }
    }
    *work = writer->work;
    void *const spent[] = {writer->matrices, writer->weights, writer->pattern, writer};
    for (int i = 0; i < COUNT_OF(spent); i++) {
        free(spent[i]);
    }
    return own;
}
