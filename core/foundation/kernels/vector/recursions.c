/* Forward substitution: the paper's recursion for M(x) X(x) = r(x), and functions of a series.
 * The pairs of a row here leave out (row 0, the row itself), which holds the recursion along x. */
#include "foundation/kernels/vector/convolve.h"

INLINE vec cofactor(vec m[3][3], int i, int j) {
    const int i1 = (i + 1) % 3, i2 = (i + 2) % 3, j1 = (j + 1) % 3, j2 = (j + 2) % 3;
    return m[i1][j1] * m[i2][j2] - m[i1][j2] * m[i2][j1];
}

INLINE void invert_system(const int size, const instruction *op, const frame *f) {
    FOR_EACH_GROUP (arena, f) {
        vec m[3][3];
        UNROLLED for (int i = 0; i < 9; i++) {
            const bool inside = i / 3 < size && i % 3 < size;
            m[i / 3][i % 3] = inside ? VEC(arena, op->matrix[i / 3][i % 3]) : broadcast(i % 4 == 0);
        }
        const vec scale = 1 / (m[0][0] * cofactor(m, 0, 0) + m[0][1] * cofactor(m, 0, 1) + m[0][2] * cofactor(m, 0, 2));
        UNROLLED for (int i = 0; i < size * size; i++) {
            ROW(arena, op->inverse)[i] = scale * cofactor(m, i % size, i / size);
        }
    }
}

static void invert(const instruction *op, const frame *f) {
    if (op->size == 1) {
        FOR_EACH_GROUP (arena, f) {
            VEC(arena, op->inverse) = 1 / VEC(arena, op->matrix[0][0]);
        }
    } else if (op->size == 2) {
        invert_system(2, op, f);
    } else {
        invert_system(3, op, f);
    }
}

INLINE void solve_scalar_row(const int length, const instruction *op, const frame *f, const row *r) {
    FOR_EACH_GROUP (arena, f) {
        vec left[LONGEST_ROW];
        convolve(length, r, arena + op->matrix[0][0], arena + op->unknown[0], left);
        const vec inverse = VEC(arena, op->inverse);
        const vec *const m = ROW(arena, op->matrix[0][0]), *const rhs = ROW(arena, op->in[0] + r->at);
        vec *const out = ROW(arena, op->unknown[0] + r->at);
        UNROLLED for (int n = 0; n < length; n++) {
            left[n] = rhs[n] - left[n];
        }
        UNROLLED for (int i = 0; i < length; i++) {
            left[i] *= inverse;
            UNROLLED for (int n = i + 1; n < length; n++) {
                left[n] -= m[n - i] * left[i];
            }
        }
        UNROLLED for (int n = 0; n < length; n++) {
            out[n] = left[n];
        }
    }
}

#define DEFINE_SOLVE(length)                                                                                           \
    static void solve_##length(const instruction *op, const frame *f, const row *r) {                                  \
        solve_scalar_row(length, op, f, r);                                                                            \
    }
FOR_EACH_LENGTH(DEFINE_SOLVE)

#define SOLVE(length) [length] = solve_##length,
static void (*const solve_rows[])(const instruction *, const frame *, const row *) = {FOR_EACH_LENGTH(SOLVE)};

INLINE void apply_inverse(const int size, const vec *inverse, const vec *left, vec *const *x, int at) {
    UNROLLED for (int i = 0; i < size; i++) {
        vec value = inverse[(ptrdiff_t)i * size] * left[0];
        UNROLLED for (int j = 1; j < size; j++) {
            value += inverse[i * size + j] * left[j];
        }
        x[i][at] = value;
    }
}

INLINE void solve_system_row(const int size, const instruction *op, double *arena, const row *r) {
    vec known[3][3][LONGEST_ROW], *x[3];
    const vec *m[3][3];
    UNROLLED for (int e = 0; e < size * size; e++) {
        const int i = e / size, j = e % size;
        FOR_ISA(convolve_row)(r, arena + op->matrix[i][j], arena + op->unknown[j], known[i][j]);
        m[i][j] = ROW(arena, op->matrix[i][j]);
        x[j] = ROW(arena, op->unknown[j] + r->at);
    }
    for (int n = 0; n < r->length; n++) {
        vec sums[3][3], left[3];
        UNROLLED for (int e = 0; e < size * size; e++) {
            sums[e / size][e % size] = known[e / size][e % size][n];
        }
        for (int p = 0; p < n; p++) {
            UNROLLED for (int e = 0; e < size * size; e++) {
                sums[e / size][e % size] += m[e / size][e % size][n - p] * x[e % size][p];
            }
        }
        UNROLLED for (int i = 0; i < size; i++) {
            left[i] =
                ROW(arena, op->in[i] + r->at)[n] - sums[i][0] - (size == 3 ? sums[i][1] + sums[i][2] : sums[i][1]);
        }
        apply_inverse(size, ROW(arena, op->inverse), left, x, n);
    }
}

static void solve(const instruction *op, const frame *f) {
    for (const row *r = op->rows->rows, *const end = r + op->rows->count; r != end; r++) {
        if (op->size == 1) {
            solve_rows[r->length](op, f, r);
            continue;
        }
        FOR_EACH_GROUP (arena, f) {
            if (op->size == 2) {
                solve_system_row(2, op, arena, r);
            } else {
                solve_system_row(3, op, arena, r);
            }
        }
    }
}

INLINE void solve_frozen_system(const int size, const instruction *op, const frame *f) {
    const int32_t *const at = op->list->at;
    const int count = op->list->count;
    FOR_EACH_GROUP (arena, f) {
        vec inverse[9];
        double *in[3], *out[3];
        UNROLLED for (int e = 0; e < size * size; e++) {
            inverse[e] = ROW(arena, op->inverse)[e];
            in[e % size] = arena + op->in[e % size];
            out[e % size] = arena + op->unknown[e % size];
        }
        for (int c = 0; c < count; c++) {
            vec left[3], *x[3];
            UNROLLED for (int i = 0; i < size; i++) {
                left[i] = VEC(in[i], at[c]);
                x[i] = ROW(out[i], at[c]);
            }
            apply_inverse(size, inverse, left, x, 0);
        }
    }
}

static void solve_frozen(const instruction *op, const frame *f) {
    if (op->size == 1) {
        solve_frozen_system(1, op, f);
    } else if (op->size == 2) {
        solve_frozen_system(2, op, f);
    } else {
        solve_frozen_system(3, op, f);
    }
}

static void apply_to_lanes(double (*function)(double), const double *in, double *out) {
    for (int lane = 0; lane < LANES; lane++) {
        out[lane] = function(in[lane]);
    }
}

static void apply(const instruction *op, const frame *f) {
    FOR_EACH_GROUP (arena, f) {
        apply_to_lanes(op->function, arena + op->in[0], arena + op->out);
    }
}

/* With the Euler operator N = x d/dx + y d/dy + z d/dz, which multiplies each coefficient by its
 * degree, y = f(u) obeys N y = f'(u) N u. */
static void compose_row(const instruction *op, double *arena, const row *r) {
    const vec *const weighted = ROW(arena, op->in[2]);
    vec *const y = ROW(arena, op->out + r->at), *const derivative = ROW(arena, op->in[1] + r->at);
    vec known[LONGEST_ROW], partner[LONGEST_ROW];
    FOR_ISA(convolve_row)(r, arena + op->in[2], arena + op->in[1], known);
    if (op->partner != NULL) {
        FOR_ISA(convolve_row)(r, arena + op->in[2], arena + op->out, partner);
    }
    for (int n = r->degree == 0; n < r->length; n++) {
        for (int i = n; i >= 1; i--) {
            known[n] += weighted[i] * derivative[n - i];
        }
        y[n] = known[n] * (1.0 / (r->degree + n));
        if (op->partner != NULL) {
            for (int i = n; i >= 1; i--) {
                partner[n] += weighted[i] * y[n - i];
            }
            derivative[n] = partner[n] * (-1.0 / (r->degree + n));
        }
    }
}

static void compose(const instruction *op, const frame *f) {
    FOR_EACH_GROUP (arena, f) {
        apply_to_lanes(op->function, arena + op->in[0], arena + op->out);
        if (op->partner != NULL) {
            apply_to_lanes(op->partner, arena + op->in[0], arena + op->in[1]);
        }
        for (const row *r = op->rows->rows, *const end = r + op->rows->count; r != end; r++) {
            for (int n = 0; n < r->length; n++) {
                ROW(arena, op->in[2] + r->at)[n] = ROW(arena, op->in[0] + r->at)[n] * (double)(r->degree + n);
            }
            compose_row(op, arena, r);
        }
    }
}

void FOR_ISA(enter_recursions)(kernel_set *set) {
    set->invert = invert;
    set->solve = solve;
    set->solve_frozen = solve_frozen;
    set->apply = apply;
    set->compose = compose;
}
