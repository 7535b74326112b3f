#include "numerics/equations/semilinear.h"

#include <math.h>

#include "foundation/base/dense.h"
#include "foundation/expression/algebra.h"

/* Takes over the terms. Rates that have the same nonlinear part, as Raman modes do, share one drive. */
static bool enter_drive(semilinear_system *split, field_polynomial drive, double *weights) {
    for (int q = 0; q < split->drive_count; q++) {
        const double ratio = polynomial_ratio(split->g, &drive, &split->drives[q]);
        if (!isnan(ratio)) {
            weights[q] = ratio;
            drive.count = 0;
        }
    }
    if (drive.count == 0 || split->drive_count == MOST_DRIVES) {
        free(drive.terms);
        return drive.count == 0;
    }
    weights[split->drive_count] = 1;
    split->drives[split->drive_count++] = drive;
    return true;
}

/* Writes a term as a row of `into`, with its nonlinear part as a drive by value. */
static bool enter_row(semilinear_system *split, const cell_class *local, term whole, const semilinear_system *into,
                      int slot) {
    field_polynomial all;
    bool sound = multiply_out(split->g, whole, &all);
    field_polynomial drive = {all.terms, 0};
    for (int i = 0; i < all.count && sound; i++) {
        const field_monomial one = all.terms[i];
        const graph_node *nodes = split->g->nodes, *first = &nodes[one.factors[0]];
        if (one.degree == 1) {
            const bool moves = first->op == OP_SPACE_DERIVATIVE;
            semilinear_row(into, slot,
                           moves ? TRANSPORT : OWN)[local->slot[(moves ? &nodes[first->a] : first)->index]] =
                graph_number(split->g, one.coefficient);
            sound = graph_is_constant(split->g, one.coefficient);
        } else if (one.degree > 1) {
            for (int k = 0; k < one.degree; k++) {
                sound &= nodes[one.factors[k]].op == OP_VARIABLE;
            }
            drive.terms[drive.count++] = one;
        }
    }
    return enter_drive(split, drive, semilinear_row(into, slot, BY_VALUE)) && sound;
}

/* With D = M E + F s + n, the rows of E have so far held the rate of D. Now M dE/dt = dD/dt - F ds/dt - dn/dt. */
static bool solve_for_rates_of_field(const semilinear_system *split, const semilinear_system *flux, int components) {
    bool sound = true;
    for (int i = 0; i < components; i++) {
        for (int q = 0; q < split->drive_count; q++) {
            semilinear_row(split, i, BY_RATE)[q] = -semilinear_row(flux, i, BY_VALUE)[q];
        }
    }
    for (int column = 0; column < 2 * (split->slots + MOST_DRIVES); column++) {
        double complex matrix[AXES * AXES], right[AXES];
        for (int i = 0; i < components; i++) {
            const double *weights = semilinear_row(flux, i, OWN);
            right[i] = semilinear_row(split, i, OWN)[column];
            for (int v = 0; v < split->slots; v++) {
                if (v < components) {
                    matrix[v * components + i] = weights[v];
                } else {
                    right[i] -= weights[v] * semilinear_row(split, v, OWN)[column];
                }
            }
        }
        sound &= solve_dense(components, matrix, right);
        for (int i = 0; i < components; i++) {
            semilinear_row(split, i, OWN)[column] = creal(right[i]);
        }
    }
    return sound;
}

bool split_equations(const equations *system, const cell_class *local, semilinear_system *split) {
    const int64_t entries = 2 * (int64_t)(local->count + MOST_DRIVES) * local->count;
    *split = (semilinear_system){.slots = local->count, .rows = NEW(double, entries), .g = graph_new()};
    const semilinear_system flux = {.slots = local->count, .rows = NEW(double, entries)};
    rewriter copy = rewriter_new(local->g, split->g);
    bool sound = !local->forced && !local->timed;
    for (int e = 0; e < AXES * AXES; e++) {
        sound &= system->h_from_e[e / AXES][e % AXES] == 0;
    }
    for (int v = 0; v < local->count && sound; v++) {
        sound = enter_row(split, local, rewrite(&copy, local->rate[v]), split, v) &&
                (v >= local->electric_count || enter_row(split, local, rewrite(&copy, local->flux[v]), &flux, v));
    }
    sound = sound && solve_for_rates_of_field(split, &flux, local->electric_count);
    rewriter_free(&copy);
    free(flux.rows);
    return sound;
}

void semilinear_free(semilinear_system *split) {
    for (int q = 0; q < split->drive_count; q++) {
        free(split->drives[q].terms);
    }
    free(split->rows);
    graph_free(split->g);
}
