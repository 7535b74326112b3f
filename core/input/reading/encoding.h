/* Text files as editors save them. */
#ifndef HERMAX_INPUT_READING_ENCODING_H
#define HERMAX_INPUT_READING_ENCODING_H

#include "foundation/base/text.h"

/* Rewrites `bytes` as UTF-8 without a byte-order mark, with no-break spaces as plain ones. UTF-16 and
 * UTF-32 are known by their mark or their zero bytes, and what is not UTF-8 is read as Windows-1252.
 * False if the bytes are not text in any of these. */
bool decode_text(text *bytes);

#endif
