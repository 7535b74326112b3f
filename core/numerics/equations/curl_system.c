#include "numerics/equations/curl_system.h"

#include "foundation/expression/algebra.h"

typedef struct {
    const equations *system;
    const cell_class *local;
    int count;     /* of the slots before the absorbers' memories */
    double *rates; /* [slot][slot]: the derivative of one's rate by the other, without the curl */
    bool *taken;   /* by slot */
} linear_law;

static bool is_constant_sum(const graph *g, term root) {
    bool *used = NEW(bool, g->count), linear = true;
    graph_mark(g, root, used);
    for (term t = ONE; t <= root; t++) {
        const graph_node *n = &g->nodes[t];
        linear &= !used[t] || n->op == OP_VARIABLE || n->op == OP_SPACE_DERIVATIVE || n->op == OP_SUM ||
                  (n->op == OP_AFFINE && n->u == 0);
    }
    free(used);
    return linear;
}

bool has_constant_rates(const cell_class *local) {
    bool constant = true;
    for (int v = 0; v < local->count && constant; v++) {
        constant = is_constant_sum(local->g, local->rate[v]);
    }
    return constant;
}

/* A shift of the time mixes the curls, and a Bloch vector the real and the imaginary parts. */
static bool is_uniform_and_linear(const linear_law *law) {
    const cell_class *local = law->local;
    bool uniform = law->system->first_imaginary == 0;
    for (int e = 0; e < AXES * AXES; e++) {
        const term entry = local->matrix[e / AXES][e % AXES];
        uniform &= law->system->h_from_e[e / AXES][e % AXES] == 0 &&
                   (e / AXES == e % AXES ? graph_is_constant(local->g, entry) : entry == ZERO);
    }
    for (int v = 0; v < law->count && uniform; v++) {
        uniform = is_constant_sum(local->g, local->rate[v]) &&
                  (v >= local->electric_count || is_constant_sum(local->g, local->drift[v]));
    }
    return uniform;
}

static double permittivity_of(const cell_class *local, int slot) {
    return slot == ABSENT ? 1 : graph_number(local->g, local->matrix[slot][slot]);
}

static double *find_rates(const linear_law *law) {
    const cell_class *local = law->local;
    double *rates = NEW(double, (int64_t)law->count * law->count), *variables = NEW(double, law->system->count);
    for (int from = 0; from < law->count; from++) {
        variables[local->variable[from]] = 1;
        double *values = graph_values(local->g, &(graph_point){.variables = variables});
        for (int v = 0; v < law->count; v++) {
            rates[v * law->count + from] =
                v < local->electric_count
                    ? (values[local->rate[v]] - values[local->drift[v]]) / permittivity_of(local, v)
                    : values[local->rate[v]];
        }
        variables[local->variable[from]] = 0;
        free(values);
    }
    free(variables);
    return rates;
}

static double rate_by(const linear_law *law, int slot, int from) {
    return law->rates[slot * law->count + from];
}

static bool are_coupled(const linear_law *law, int a, int b) {
    return rate_by(law, a, b) != 0 || rate_by(law, b, a) != 0;
}

/* Takes the next two states that are coupled to each other, to the slot `driver` unless it is ABSENT, and to no more.
 */
static bool take_pair(linear_law *law, int driver, int slots[2], state_pair *pair) {
    for (int first = law->local->field_count; first < law->count; first++) {
        for (int second = first + 1; second < law->count && !law->taken[first]; second++) {
            bool fits = !law->taken[second] && are_coupled(law, first, second);
            for (int other = 0; other < law->count && fits; other++) {
                fits = other == first || other == second ||
                       (are_coupled(law, first, other) || are_coupled(law, second, other)) == (other == driver);
            }
            for (int i = 0; i < 2 && fits; i++) {
                const int slot = slots[i] = i == 0 ? first : second;
                law->taken[slot] = true;
                pair->own[i][0] = rate_by(law, slot, first);
                pair->own[i][1] = rate_by(law, slot, second);
                pair->drive[i] = driver == ABSENT ? 0 : rate_by(law, slot, driver);
                pair->feedback[i] = driver == ABSENT ? 0 : rate_by(law, driver, slot);
            }
            if (fits) {
                return true;
            }
        }
    }
    return false;
}

/* False unless the class has them all. */
static bool take_fields(const linear_law *law, double length, curl_system *one) {
    const cell_class *local = law->local;
    curl_plan *plan = &one->plan;
    for (int i = 0; i < (1 + AXES) * CURL_FIELDS; i++) {
        const int axis = i / CURL_FIELDS - 1, which = i % CURL_FIELDS;
        if (axis < 0 ? curl_has_field(one->plan.shape, which) : curl_has_memory(one->plan.shape, axis, which)) {
            const int slot = local->slot[axis < 0 ? FIRST_E + which : law->system->memory[axis][which]];
            if (slot == ABSENT) {
                return false;
            }
            plan->unit[plan->variables] = axis >= 0 && axis != which % AXES ? length : 1;
            one->slots[plan->variables++] = slot;
        }
    }
    for (int axis = 0; axis < AXES; axis++) {
        const int slot = local->slot[FIRST_E + axis];
        plan->weight[axis] = law->system->curl_weights[0] / (permittivity_of(local, slot) * length);
        plan->weight[AXES + axis] = law->system->curl_weights[1] / length;
        plan->conduction[axis] = slot == ABSENT ? 0 : rate_by(law, slot, slot);
        plan->ramps[axis] = local->ramps[axis] != NULL ? *local->ramps[axis] : (damping_ramp){0};
        plan->shift[axis] = law->system->absorbers.shift[axis];
    }
    return true;
}

/* A pole that only some components have is taken but not counted, so that the class does not fit. */
static void take_poles(linear_law *law, curl_system *one) {
    curl_plan *plan = &one->plan;
    for (; plan->poles < MOST_POLES; plan->poles++) {
        int count = plan->variables;
        for (int i = 0; i < AXES; i++) {
            if (!curl_has_field(one->plan.shape, i)) {
                continue;
            }
            if (!take_pair(law, law->local->slot[FIRST_E + i], one->slots + count, &plan->pairs[plan->poles][i])) {
                return;
            }
            plan->unit[count++] = 1;
            plan->unit[count++] = 1;
        }
        plan->variables = count;
    }
}

/* But for the curl, only a pole's conduction may tie a field to a field. */
static bool has_plain_fields(const linear_law *law, const curl_system *one) {
    const cell_class *local = law->local;
    bool plain = true;
    for (int i = 0; i < CURL_FIELDS; i++) {
        const int slot = local->slot[FIRST_E + i];
        for (int from = 0; from < local->field_count && curl_has_field(one->plan.shape, i); from++) {
            plain &= rate_by(law, slot, from) == 0 || (from == slot && i < AXES && one->plan.poles > 0);
        }
    }
    return plain;
}

static int take_systems(linear_law *law, curl_shape shape, double length, curl_system found[2]) {
    int count = 0, slots = 0;
    bool plain = true;
    for (; shape.polarisation < (shape.dimensions < AXES ? 2 : 1); shape.polarisation++) {
        curl_system *one = &found[count];
        *one = (curl_system){.plan.shape = shape};
        if (take_fields(law, length, one)) {
            curl_plan *plan = &one->plan;
            take_poles(law, one);
            while (plan->free_count < MOST_POLES &&
                   take_pair(law, ABSENT, one->free_slots[plan->free_count], &plan->free_pairs[plan->free_count])) {
                plan->free_count++;
            }
            plain &= has_plain_fields(law, one);
            slots += plan->variables + 2 * plan->free_count;
            count++;
        }
    }
    return plain && slots == law->local->count ? count : 0;
}

int find_curl_systems(const equations *system, const cell_class *local, int dimensions, double length,
                      curl_system found[2]) {
    linear_law law = {system, local, 0, NULL, NULL};
    while (law.count < local->count && system->variables[local->variable[law.count]].field != NO_FIELD) {
        law.count++;
    }
    if (!is_uniform_and_linear(&law)) {
        return 0;
    }
    curl_shape shape = {.dimensions = dimensions, .form = system->form};
    for (int axis = 0; axis < AXES; axis++) {
        shape.absorbers |= (local->ramps[axis] != NULL) << axis;
    }
    law.rates = find_rates(&law);
    law.taken = NEW(bool, law.count);
    const int count = take_systems(&law, shape, length, found);
    free(law.rates);
    free(law.taken);
    return count;
}
