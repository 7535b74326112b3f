#include "numerics/propagators/exponential.h"

#include <math.h>

#include "foundation/kernels/exponential_plan.h"
#include "foundation/signal/lagrange.h"
#include "numerics/equations/evaluation.h"
#include "numerics/propagators/drive_grid.h"
#include "numerics/propagators/green.h"
#include "numerics/propagators/sparse_blocks.h"

struct exponential {
    exponential_plan plan;
    const cell_class *local;
    drive_grid grid;
    double spacing;
    double *reach; /* [drive][slot]: how far a unit of the one can move the other in a half step */
    tape profiles; /* finds the coefficients that depend on the place, with one small arena for each place */
    int32_t first_profile;
    int32_t size;
    pool memory;
};

typedef struct {
    exponential *made;
    const propagator *like;
    block_matrix *linear;
    semilinear_system split;
    green_function green;
    int *sampled_slots;
    /* The Taylor coefficients of the polynomial that is 1 at one point of the grid, or one entry of a folded row. */
    double in_time[MOST_TIMES][MOST_TIMES], in_space[MOST_PLACES][MOST_PLACES];
} builder;

static int lanes_of(const exponential *made) {
    return made->profiles.layout->kernels->lanes;
}

static int32_t take_vectors(exponential *made, int count) {
    made->size += count * lanes_of(made);
    return made->size - count * lanes_of(made);
}

static int32_t values_of(builder *job, int slot) {
    exponential_plan *plan = &job->made->plan;
    for (int i = 0; i < plan->sampled_count; i++) {
        if (job->sampled_slots[i] == slot) {
            return plan->sampled[i].values;
        }
    }
    sampled_variable *added = &plan->sampled[plan->sampled_count];
    job->sampled_slots[plan->sampled_count++] = slot;
    added->free = take_vectors(job->made, plan->times * plan->places);
    added->driven = take_vectors(job->made, plan->times * plan->places);
    return added->values = take_vectors(job->made, plan->places);
}

static void plan_drives(builder *job, series *profiles) {
    exponential *made = job->made;
    const graph *g = job->split.g;
    for (int q = 0; q < made->plan.drive_count; q++) {
        const field_polynomial *given = &job->split.drives[q];
        made->plan.drives[q] = (drive_plan){POOL_NEW(&made->memory, drive_term, given->count), given->count,
                                            take_vectors(made, made->plan.times * made->plan.places)};
        for (int i = 0; i < given->count; i++) {
            const field_monomial *one = &given->terms[i];
            drive_term *planned = &made->plan.drives[q].terms[i];
            *planned = (drive_term){graph_number(g, one->coefficient), .profile = NO_SLAB, one->degree};
            planned->profile = isnan(planned->weight) ? series_solid(profiles, one->coefficient, 0) : NO_SLAB;
            for (int k = 0; k < one->degree; k++) {
                planned->factors[k] = values_of(job, made->local->slot[g->nodes[one->factors[k]].index]);
            }
        }
    }
}

static void plan_room(builder *job, const scheme *scheme) {
    exponential *made = job->made;
    exponential_plan *plan = &made->plan;
    for (int v = 0; v < made->local->count; v++) {
        made->size = MAX(made->size, MAX(job->like->input[v], job->like->output[v]) + job->like->tape.layout->slab);
    }
    plan->sampled = POOL_NEW(&made->memory, sampled_variable, made->local->count);
    plan->drives = POOL_NEW(&made->memory, drive_plan, plan->drive_count);
    series profiles = series_begin(job->split.g, &made->profiles, scheme->spacing);
    plan_drives(job, &profiles);
    series_end(&profiles);
    plan->profile_stride = tape_stride(&made->profiles);
    made->first_profile = made->size;
    made->size += made->profiles.count > 0 ? (int32_t)(plan->places * plan->profile_stride) : 0;
    for (drive_plan *drive = plan->drives; drive < plan->drives + plan->drive_count; drive++) {
        for (drive_term *one = drive->terms; one < drive->terms + drive->count; one++) {
            one->profile += one->profile != NO_SLAB ? made->first_profile : 0;
        }
    }
}

static void find_bases(builder *job) {
    const drive_grid *grid = &job->made->grid;
    const int half = grid->place_count / 2;
    for (int i = 0; i < grid->time_count; i++) {
        lagrange_coefficients(grid->time_count, grid->times, i, job->in_time[i]);
    }
    for (int p = 0; p < half; p++) {
        double own[MOST_PLACES];
        lagrange_coefficients(grid->place_count, grid->places, p, own);
        for (int j = 0; j < grid->place_count; j++) {
            job->in_space[j % 2 * half + p][j] = 2 * own[j];
        }
    }
}

/* The inputs are the coefficients of the cell's polynomial, and then the folded drives. */
static dense_step list_inputs(const builder *job) {
    const exponential_plan *plan = &job->made->plan;
    const int length = job->green.powers, points = plan->times * plan->places, lanes = lanes_of(job->made);
    dense_step step = {.input_at = NEW(int32_t, job->green.slots * length + plan->drive_count * points)};
    for (int i = 0; i < job->green.slots * length; i++) {
        step.input_at[step.inputs++] = job->like->input[i / length] + i % length * lanes;
    }
    for (int i = 0; i < plan->drive_count * points; i++) {
        step.input_at[step.inputs++] = plan->drives[i / points].folded + i % points * lanes;
    }
    return step;
}

typedef struct {
    int time, slot, power;
} coefficient;

/* Adds weight times one Taylor coefficient to a row over the inputs. D^d brings down that of power + d. */
static void add_coefficient(const builder *job, coefficient wanted, double weight, double *row) {
    const green_function *green = &job->green;
    const int places = job->made->plan.places;
    for (int from = wanted.power; from < green->powers; weight *= ++from) {
        const double *causes = green_row(green, wanted.time, from - wanted.power, wanted.slot);
        for (int v = 0; v < green->slots; v++) {
            row[v * green->powers + from] += weight * causes[v];
        }
        double *folded = row + (ptrdiff_t)green->slots * green->powers;
        for (int i = 0; i < green->causes - green->slots && from < places; i++, folded += places) {
            double answer = 0;
            for (int k = 0; k < green->times; k++) {
                answer += causes[green->slots + i - i % green->times + k] * job->in_time[i % green->times][k];
            }
            for (int p = 0; p < places; p++) {
                folded[p] += weight * answer * job->in_space[p][from];
            }
        }
    }
}

/* The sampled variables, as they follow from the polynomial alone or from the drives alone. */
static block_matrix sampling_matrix(const builder *job, dense_step step, bool driven) {
    const exponential_plan *plan = &job->made->plan;
    const int points = plan->times * plan->places, half = plan->places / 2;
    const int own = job->green.slots * job->green.powers, first_point = driven ? plan->places : 0;
    int32_t *output_at = NEW(int32_t, (int64_t)plan->sampled_count * points);
    step.values = NEW(double, (int64_t)plan->sampled_count *points *step.inputs);
    step.output_at = output_at;
    for (int i = 0; i < plan->sampled_count; i++) {
        for (int point = first_point; point < points; point++) {
            double *row = step.values + (ptrdiff_t)step.outputs * step.inputs;
            const int p = point % plan->places;
            for (int power = p / half; power < job->green.powers; power += 2) {
                add_coefficient(job, (coefficient){point / plan->places, job->sampled_slots[i], power},
                                pow(job->made->grid.places[p % half], power), row);
            }
            CLEAR(row + (driven ? 0 : own), driven ? own : step.inputs - own);
            output_at[step.outputs++] =
                (driven ? plan->sampled[i].driven : plan->sampled[i].free) + point * lanes_of(job->made);
        }
    }
    const block_matrix matrix = cut_into_blocks(&step, 1);
    free(output_at);
    free(step.values);
    return matrix;
}

/* By drive and slot, the sum over the times of the answer to a drive that is the same at all places. */
static void find_reach(const builder *job, const dense_step *step, int kept) {
    exponential *made = job->made;
    const int slots = job->green.slots, places = made->plan.places, times = made->plan.times;
    made->reach = POOL_NEW(&made->memory, double, (int64_t)made->plan.drive_count *slots);
    for (int v = 0; v < slots; v++) {
        const double *folded = step->values + (ptrdiff_t)v * kept * step->inputs + (ptrdiff_t)slots * job->green.powers;
        for (int i = 0; i < made->plan.drive_count * times; i++, folded += places) {
            double answer = 0;
            for (int p = 0; p < places / 2; p++) {
                answer += folded[p];
            }
            made->reach[i / times * slots + v] += fabs(answer) / 2;
        }
    }
}

static block_matrix finishing_matrix(const builder *job, dense_step step) {
    const int kept = MIN(job->like->integrator.cut.kept, HIGHEST_ORDER) + 1;
    step.outputs = job->green.slots * kept;
    step.output_at = job->like->record_offsets[kept - 1];
    step.values = NEW(double, (int64_t)step.outputs *step.inputs);
    for (int o = 0; o < step.outputs; o++) {
        add_coefficient(job, (coefficient){job->green.times - 1, o / kept, o % kept}, 1,
                        step.values + (ptrdiff_t)o * step.inputs);
    }
    find_reach(job, &step, kept);
    const block_matrix matrix = cut_into_blocks(&step, job->green.slots);
    for (ptrdiff_t o = 0, own = (ptrdiff_t)job->green.slots * job->green.powers; o < step.outputs; o++) {
        CLEAR(step.values + o * step.inputs + own, step.inputs - own);
    }
    *job->linear = cut_into_blocks(&step, job->green.slots);
    free(step.values);
    return matrix;
}

static void build(builder *job, const propagator_cache *cache, double tau) {
    const scheme *scheme = cache->scheme;
    exponential *made = job->made;
    const int order = job->like->shape.order;
    made->grid = job->split.drive_count > 0 ? drive_grid_for(scheme, order) : (drive_grid){0, 2, .times = {0, 1}};
    made->spacing = scheme->spacing[0];
    made->plan =
        (exponential_plan){made->grid.place_count, made->grid.time_count, .drive_count = job->split.drive_count};
#pragma omp critical(layouts)
    {
        made->profiles = tape_new(cubic_layout(cache->layouts, 1, 1));
        plan_room(job, scheme);
    }
    job->green = green_function_of(&job->split, &(green_request){tau, made->spacing, made->local->frequency,
                                                                 scheme->budget > 0 ? scheme->driven : INFINITY,
                                                                 made->grid.times, made->plan.times, 2 * order + 2});
    find_bases(job);
    const dense_step inputs = list_inputs(job);
    made->plan.predict = sampling_matrix(job, inputs, false);
    made->plan.correct = sampling_matrix(job, inputs, true);
    made->plan.finish = finishing_matrix(job, inputs);
    free(inputs.input_at);
    free(job->green.values);
}

exponential *exponential_new(const propagator_cache *cache, const cell_class *local, const propagator *like, double tau,
                             block_matrix *linear) {
    if (isnan(local->frequency)) {
        return NULL;
    }
    builder job = {.like = like, .linear = linear, .sampled_slots = NEW(int, local->count)};
    if (split_equations(cache->table->system, local, &job.split)) {
        job.made = NEW(exponential, 1);
        job.made->local = local;
        build(&job, cache, tau);
    }
    if (job.split.drive_count == 0) {
        exponential_free(job.made);
        job.made = NULL;
    }
    semilinear_free(&job.split);
    free(job.sampled_slots);
    return job.made;
}

void exponential_free(exponential *made) {
    if (made != NULL) {
        block_matrix_free(&made->plan.predict);
        block_matrix_free(&made->plan.correct);
        block_matrix_free(&made->plan.finish);
        tape_free(&made->profiles);
        pool_free(&made->memory);
        free(made);
    }
}

ptrdiff_t exponential_stride(const exponential *made) {
    return made->size | lanes_of(made);
}

static void find_profiles(const exponential *made, double *arena) {
    const frame places = {arena + made->first_profile, made->plan.places, made->plan.profile_stride, 0, 0, NULL};
    for (int p = 0; p < places.groups; p++) {
        for (int lane = 0; lane < lanes_of(made); lane++) {
            places.scratch[p * places.group_stride + lane] = arena[lane] + made->spacing * made->grid.places[p];
        }
    }
    tape_play(&made->profiles, &places);
}

bool exponential_play(const exponential *made, const double *weights, double budget, const frame *arenas) {
    const cell_class *local = made->local;
    double gains[MOST_DRIVES] = {0};
    for (int q = 0; q < made->plan.drive_count; q++) {
        for (int v = 0; v < local->count; v++) {
            gains[q] = MAX(gains[q], made->reach[q * local->count + v] * weights[local->variable[v]]);
        }
    }
    for (int g = 0; g < arenas->groups && made->profiles.count > 0; g++) {
        find_profiles(made, arenas->scratch + g * arenas->group_stride);
    }
    const sweep_limits limits = {gains, made->grid.strongest, budget};
    return made->profiles.layout->kernels->exponential_step(&made->plan, &limits, arenas);
}
