/* The section `sources`, and the table of their kinds. */
#ifndef HERMAX_INPUT_SOURCES_SOURCES_H
#define HERMAX_INPUT_SOURCES_SOURCES_H

#include "input/reading/reader.h"

void read_sources(reader *r);

/* Once the media have been read. */
void fit_sources(reader *r);

#endif
