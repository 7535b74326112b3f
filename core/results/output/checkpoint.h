/* Checkpoints; docs/formats.md has the layout. All ranks call these. Tiles and elements pass through
 * the root one at a time, so that no process holds the mesh, and the file is the same for any number of ranks. */
#ifndef HERMAX_RESULTS_OUTPUT_CHECKPOINT_H
#define HERMAX_RESULTS_OUTPUT_CHECKPOINT_H

#include "numerics/solver/solver.h"
#include "results/output/folder.h"

enum { FIRST_CHECKPOINT_FORMAT = 1, SECOND_CHECKPOINT_FORMAT = 2, CHECKPOINT_FORMAT = 3 };

/* Besides the solver: the scenario's identity, and the state of the output. */
typedef struct {
    uint32_t format; /* of one that was read */
    text identity, output;
} checkpoint_head;

/* Replaces the checkpoint at once or not at all, keeping the one before as a spare unless this is the
 * `last`. `durable` waits until it is on the disk. Returns an exit status. */
int checkpoint_save(folder *out, solver *s, checkpoint_head *head, bool last, bool durable);

typedef struct {
    int status;
    const char *name; /* of a file that is whole, or NULL if there is none to resume from */
    checkpoint_head head;
} checkpoint;

/* Verifies the checkpoint from end to end, turning to the spare if it is damaged. */
checkpoint checkpoint_find(folder *out);
/* The head of a folder's checkpoint, with no word of faults. Any one rank may call it. */
checkpoint checkpoint_peek(const char *folder_path);
/* Fails, naming the differences, unless the identities agree. */
int checkpoint_compare(const checkpoint *c, const text *identity);
int checkpoint_load(const checkpoint *c, folder *out, solver *s);

/* Loads an earlier format, whose tiles need not be the solver's: every rank converts every block, in order. */
enum { COMMON_STATE = -1 };
typedef void block_converter(void *context, int tile_or_common_state, stream *bytes);
int checkpoint_convert(const checkpoint *c, folder *out, solver *s, block_converter *convert, void *context);

void checkpoint_free(checkpoint *c);

#endif
