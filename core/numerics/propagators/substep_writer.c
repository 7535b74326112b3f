#include "numerics/propagators/substep_writer.h"

void factor_matrix(substep_writer *author) {
    const cell_class *local = author->local;
    term matrix[AXES][AXES];
    COPY(matrix, local->matrix, AXES);
    const int n = local->electric_count;
    for (int e = 0; e < n * n; e++) {
        author->coupled |= e / n != e % n && matrix[e / n][e % n] != ZERO;
        author->compiled->matrix_moves |= graph_depends(local->g, matrix[e / n][e % n], ON_FIELDS | ON_TIME);
    }
    for (int i = 0; i < (author->coupled ? 1 : n); i++) {
        term diagonal[AXES][AXES] = {{matrix[i][i]}};
        if (author->coupled || !graph_is_constant(local->g, matrix[i][i])) {
            author->systems[i] =
                series_factor(&author->series, author->coupled ? matrix : diagonal, author->coupled ? n : 1);
        }
    }
    for (int e = 0; e < n * n && author->compiled->matrix_moves; e++) {
        author->compiled->matrix[e / n][e % n] = series_solid(&author->series, matrix[e / n][e % n], 0);
    }
}

static bool needs_solving(const substep_writer *author, int i) {
    return author->coupled || author->systems[i].size > 0;
}

void solve_for_field(substep_writer *author, series_summand (*sides)[2], const int32_t *out,
                     const running_sum *totals) {
    const int n = author->local->electric_count;
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < 2 && !needs_solving(author, i); k++) {
            sides[i][k].weight /= graph_number(author->local->g, author->local->matrix[i][i]);
        }
        series_combine(&author->series, out[i], sides[i], 2, needs_solving(author, i) ? NO_SUM : totals[i]);
    }
    for (int i = 0; i < n; i++) {
        if (author->systems[i].size > 0) {
            series_solve(&author->series, &author->systems[i], out + i, out + i, true);
        }
        if (needs_solving(author, i) && totals[i].sum != NO_SLAB) {
            tape *code = &author->compiled->tape;
            instruction *op = tape_add(code, code->layout->kernels->accumulate, NO_SLAB);
            op->list = &code->layout->lists[author->series.level][WIDE];
            op->in[0] = out[i];
            op->sum = totals[i].sum;
            op->base = totals[i].base;
        }
    }
}

bool follows_field(const substep_writer *author, int slot) {
    const int index = author->local->variable[slot] - FIRST_H;
    const double *row = index >= 0 && index < AXES ? author->system->h_from_e[index] : NULL;
    return row != NULL && (row[0] != 0 || row[1] != 0 || row[2] != 0);
}

void follow_field(substep_writer *author, int slot, int32_t out, const int32_t *field, running_sum total) {
    const cell_class *local = author->local;
    linear_term terms[1 + AXES] = {{out, NO_AXIS, 1, false}};
    int count = 1;
    for (int j = 0; j < local->electric_count; j++) {
        const double weight = author->system->h_from_e[local->variable[slot] - FIRST_H][local->variable[j]];
        terms[count] = (linear_term){field[j], NO_AXIS, weight, false};
        count += weight != 0;
    }
    tape *code = &author->compiled->tape;
    tape_add_linear(code, &code->layout->lists[author->series.level][WIDE], out, terms, count, total);
}
