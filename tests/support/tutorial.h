/* The theory behind each tutorial. */
#ifndef HERMAX_TESTS_TUTORIAL_H
#define HERMAX_TESTS_TUTORIAL_H

#include "support/markdown.h"

/* Holds the results in the working folder, and the table that the page prints, to the theory. */
void check_tutorial(const page *tutorial);

#endif
