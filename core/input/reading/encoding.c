#include "input/reading/encoding.h"

#include <errno.h>
#include <iconv.h>

#include "foundation/base/memory.h"

static const char *wide_encoding(const text *bytes) {
    unsigned char b[4] = {1, 1, 1, 1};
    COPY(b, bytes->data, MIN(bytes->length, 4));
    if ((b[0] == 0 && b[1] == 0) || (b[2] == 0 && b[3] == 0)) {
        return b[0] == 0 ? "UTF-32BE" : "UTF-32LE";
    }
    if ((b[0] == 0xfe && b[1] == 0xff) || b[0] == 0) {
        return "UTF-16BE";
    }
    return (b[0] == 0xff && b[1] == 0xfe) || b[1] == 0 ? "UTF-16LE" : NULL;
}

/* If `lenient`, a byte that the encoding leaves undefined becomes a question mark. */
static bool convert(text *bytes, const char *encoding, bool lenient) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return false;
    }
    text result = {0};
    text_resize(&result, 3 * bytes->length + 4);
    char *in = bytes->data, *out = result.data;
    size_t in_left = (size_t)bytes->length, out_left = (size_t)result.length;
    while (iconv(converter, &in, &in_left, &out, &out_left) == (size_t)-1 && lenient && errno == EILSEQ) {
        *in = '?';
    }
    iconv_close(converter);
    result.length = out - result.data;
    *out = '\0';
    free(in_left == 0 ? bytes->data : result.data);
    *bytes = in_left == 0 ? result : *bytes;
    return in_left == 0;
}

static void tidy_spaces(text *bytes) {
    static const struct {
        const char *from, *to;
    } changes[] = {{"\u00a0", " "}, {"\u202f", " "}, {"\u2007", " "}, {"\u2009", " "}, {"\ufeff", ""}, {"\u200b", ""}};
    int64_t kept = 0;
    for (int64_t at = 0; at < bytes->length;) {
        int i = 0;
        while (i < COUNT_OF(changes) && strncmp(bytes->data + at, changes[i].from, strlen(changes[i].from)) != 0) {
            i++;
        }
        if (i == COUNT_OF(changes)) {
            bytes->data[kept++] = bytes->data[at++];
        } else {
            at += (int64_t)strlen(changes[i].from);
            bytes->data[kept] = changes[i].to[0];
            kept += changes[i].to[0] != '\0';
        }
    }
    bytes->length = kept;
    bytes->data[kept] = '\0';
}

bool decode_text(text *bytes) {
    const char *wide = wide_encoding(bytes);
    if (wide ? !convert(bytes, wide, false)
             : !convert(bytes, "UTF-8", false) && !convert(bytes, "WINDOWS-1252", true)) {
        return false;
    }
    tidy_spaces(bytes);
    return true;
}
