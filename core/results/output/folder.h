/* A folder of results. It keeps a list of the files that hermax wrote, which are the only ones that it
 * ever moves, replaces or deletes, and it is locked while in use. Functions that return a status have
 * printed what went wrong. */
#ifndef HERMAX_RESULTS_OUTPUT_FOLDER_H
#define HERMAX_RESULTS_OUTPUT_FOLDER_H

#include "foundation/base/memory.h"
#include "foundation/base/text.h"

typedef struct {
    const char *path;
    int manifest; /* open and locked, or -1 */
    char **names; /* A name that ends in '/' is a folder with a list of its own. */
    int count;
    pool memory;
} folder;

/* Makes the folder if need be. Close it whatever the status. */
int folder_open(folder *f, const char *path);
void folder_close(folder *f);
bool folder_holds_results(const char *path);

/* Moves an earlier run to previous-N, or under `force` deletes it. */
int folder_clear(folder *f, bool force, bool quiet);

bool folder_owns(const folder *f, const char *name);
/* Fails if a file that is not ours has this name. */
int folder_check(folder *f, const char *name);
/* Enters a name in the list, before the file is written. */
int folder_claim(folder *f, const char *name);
/* The folder keeps the string. */
const char *folder_path(folder *f, const char *name);
const char *folder_name(folder *f, const char *format, ...) PRINTF_LIKE(2);

/* Claims a file and writes it whole. */
int folder_write(folder *f, const char *name, const text *contents);
void folder_remove(folder *f, const char *name);
/* Makes the files of a folder within it its own too, without a copy if the disk allows; all but the
 * summary and checkpoints. */
int folder_share_from(folder *f, const char *inner_path);
/* Deletes the folders of results within it. */
int folder_remove_inner(folder *f);
/* Waits until its files and their names are on the disk, which is when a quota or a network may first fail. */
int folder_synchronise(folder *f);

#endif
