/* Changing a document from the command line, and writing it out again. */
#ifndef HERMAX_INPUT_READING_EDITS_H
#define HERMAX_INPUT_READING_EDITS_H

#include "input/reading/document.h"

/* Applies "KEY.PATH=VALUE". */
void document_set(document *d, item *root, const char *assignment);
/* The same for a value that is an item already. */
void document_assign(document *d, item *root, const char *path, item *value, place where);
void document_write(const item *root, text *yaml);
/* A line "path=meaning" for each value. */
void document_flatten(const item *node, const char *path, text *lines);

#endif
