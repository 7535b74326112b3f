/* A measured spectrum, as a file has it: columns of wavelength or frequency, of intensity and perhaps of phase. */
#ifndef HERMAX_INPUT_SOURCES_SPECTRUM_FILE_H
#define HERMAX_INPUT_SOURCES_SPECTRUM_FILE_H

#include "input/reading/reader.h"

typedef struct {
    double omega, intensity, phase;
} spectrum_row;

/* By rising frequency. The intensity is per unit of frequency and peaks at 1, and the phase is unwrapped. */
typedef struct {
    spectrum_row *rows;
    int count;         /* 0 after a fault */
    frequency_key key; /* that the file's first column amounts to */
    const char *unit;  /* of that column, or empty */
} measured_spectrum;

/* From the mapping under `spectrum`. The reader's document owns the rows. */
measured_spectrum read_spectrum_file(reader *r, item *value);

#endif
