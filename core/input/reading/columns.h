/* Tables of numbers as spreadsheets and instruments save them: in any usual encoding, parted by commas,
 * semicolons, tabs, bars or spaces, with a decimal point or comma, and under any title or header. */
#ifndef HERMAX_INPUT_READING_COLUMNS_H
#define HERMAX_INPUT_READING_COLUMNS_H

#include "input/reading/document.h"

enum { MOST_COLUMNS = 64 };

typedef struct {
    double *cells; /* one for each column: NaN where it is empty, and infinity where it is no number */
    int line;
} number_row;

/* Rows under one header. Columns that are empty throughout are left out. */
typedef struct {
    const char *heads[MOST_COLUMNS]; /* in lower case; "" without a header */
    const char *preamble;            /* all the lines of text above the rows, likewise */
    int columns, count;
    number_row *rows;
} column_block;

typedef struct {
    const char *path;
    column_block *blocks;
    int count; /* 0 after a fault, which has been reported */
} column_file;

/* The document owns the result. The second takes a file's contents, and spoils them. */
column_file columns_read(document *d, const char *path);
column_file columns_parse(document *d, const char *path, text *bytes);

/* Whether the word stands in the text, and not as a part of a longer one. `words` may have several, parted by '|'. */
bool has_word(const char *head, const char *words);

/* A unit of wavelength, or of something inverse to it. */
typedef struct {
    const char *name;
    double micrometres; /* the wavelength at the value 1 */
    bool inverse;
} spectral_unit;

/* The unit that a text in lower case names, or NULL. */
const spectral_unit *spectral_unit_in(const char *head);
/* The same from a column's head, or else from a line above it that is about the unit. */
const spectral_unit *spectral_unit_of(const column_block *block, int column);

static inline double to_micrometres(const spectral_unit *unit, double value) {
    return unit->inverse ? unit->micrometres / value : unit->micrometres * value;
}

#endif
