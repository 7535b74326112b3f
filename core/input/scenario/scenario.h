/* From a scenario file to a validated description of one run. */
#ifndef HERMAX_INPUT_SCENARIO_SCENARIO_H
#define HERMAX_INPUT_SCENARIO_SCENARIO_H

#include "input/reading/reader.h"
#include "input/scenario/contents.h"

/* In the identity of a scenario whose materials are fitted for the harmonics. */
#define HARMONICS_LINE "harmonics=covered\n"

typedef void media_reader(reader *r);

typedef struct {
    document document;
    item *root;
    const char *folder;
    catalog plugins;
    media_reader *read_media; /* NULL, or what reads them with the defaults of an earlier release */
    bool omits_harmonics;     /* It goes on with a run whose materials were not fitted for them. */
} scenario_file;

/* Reads the file, applies the --set assignments and looks for plugins. Faults go to `messages`; false
 * if there is nothing to go on with. Close the file either way. */
bool scenario_open(scenario_file *file, const char *path, const char *const *assignments, int count, report *messages);
void scenario_close(scenario_file *file);

/* The media under `compare:`. */
int scenario_compared_count(const scenario_file *file);
const char *scenario_compared_name(const scenario_file *file, int index);

/* Faults go to `messages`, and the result is then NULL. */
scenario *scenario_read(scenario_file *file, variation changes, report *messages);
void scenario_free(scenario *s);

#endif
