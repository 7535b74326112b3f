/* File names and whole files. Returned strings are the caller's to free. */
#ifndef HERMAX_FOUNDATION_BASE_PATHS_H
#define HERMAX_FOUNDATION_BASE_PATHS_H

#include <stdio.h>

#include "foundation/base/text.h"

/* `name` itself if it is absolute, else inside `folder`. */
char *path_join(const char *folder, const char *name);
char *path_folder(const char *path);
const char *path_name(const char *path);
bool path_exists(const char *path);

typedef enum { HOME_PLUGINS, HOME_DROP_IN, HOME_INCLUDE, HOME_MATERIALS, HOME_TEMPLATE } home_folder;

/* One of the program's own folders, in the checkout or the installation that it runs from. */
char *path_home(home_folder which);

/* The sorted names in a folder that end in `suffix`, with a NULL after the last. */
char **list_folder(const char *folder, const char *suffix);
void free_names(char **names);

/* These return false with errno set; EFBIG for a file longer than `limit`. */
bool read_file(const char *path, int64_t limit, text *contents);
bool read_open_file(FILE *file, int64_t limit, text *contents);
bool write_file(const char *path, const text *contents);
bool make_folders(const char *path);
/* Waits until a file, or a folder's list of names, is on the disk. */
bool synchronise(const char *path);

#endif
