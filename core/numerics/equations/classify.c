#include "numerics/equations/classify.h"

typedef struct {
    mesh *mesh;
    class_table *table;
    evaluation conditions;
} classification;

static void classify_patch(const classification *job, worker *worker, int tile_index, int set) {
    uint16_t cells[LARGEST_TILE];
    const bucket all = view_open_nodes(&worker->view, job->mesh, tile_index, set, cells);
    const int lanes = job->conditions.tape.layout->kernels->lanes, count = job->table->condition_count;
    patch *patch = &job->mesh->tiles[tile_index].patches[set];
    int8_t *verdicts = NEW(int8_t, count);
    const double *arena = NULL;
    patch->nodes = allocate_aligned(all.count, sizeof(node));
    for (int i = 0, class_id = ABSENT; i < all.count; i++) {
        arena = i % lanes == 0 && count > 0 ? evaluation_run(&job->conditions, worker, &all, i, NULL) : arena;
        for (int c = 0; c < count; c++) {
            const int8_t verdict = arena[job->conditions.slabs[c] + i % lanes] > 0 ? 1 : -1;
            class_id = verdict == verdicts[c] ? class_id : ABSENT;
            verdicts[c] = verdict;
        }
        class_id = class_id == ABSENT ? class_table_find(job->table, verdicts) : class_id;
        patch->nodes[i] = (node){.class_id = (uint16_t)class_id, .order = QUIET};
        patch->forced |= job->table->classes[class_id]->forced;
    }
    free(verdicts);
}

static void classify_tile(worker *worker, int tile_index, void *context) {
    const classification *job = context;
    for (int set = PRIMAL; set <= DUAL; set++) {
        if (job->mesh->tiles[tile_index].patches[set].nodes == NULL) {
            classify_patch(job, worker, tile_index, set);
        }
    }
}

void classify_tiles(const evaluator *on, class_table *table, const tile_list *tiles) {
    mesh *mesh = &on->part->mesh;
    classification job = {mesh, table, evaluation_new(on, (int[]){1, 1, 1}, table->conditions, table->condition_count)};
    thread_pool_run_on(&on->part->pool, tiles->tiles, tiles->count, classify_tile, &job);
    evaluation_free(&job.conditions);
    for (int i = 0; i < table->count; i++) {
        mesh->class_widths[i] = (uint16_t)table->classes[i]->count;
    }
}
