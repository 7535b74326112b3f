#include "foundation/base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>

#include "foundation/base/memory.h"

static void reserve(text *to, int64_t extra) {
    if (to->data == NULL || to->length + extra >= to->capacity) {
        to->capacity = to->length + to->length / 2 + extra + 32;
        to->data = reallocate(to->data, to->capacity, 1);
    }
}

void text_add_list(text *to, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    const int needed = vsnprintf(NULL, 0, format, again);
    va_end(again);
    reserve(to, needed);
    to->length += vsnprintf(to->data + to->length, (size_t)needed + 1, format, arguments);
}

void text_add(text *to, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_add_list(to, format, arguments);
    va_end(arguments);
}

void text_add_bytes(text *to, const void *bytes, int64_t count) {
    reserve(to, count);
    if (count > 0) {
        COPY(to->data + to->length, bytes, count);
    }
    to->length += count;
    to->data[to->length] = '\0';
}

void text_resize(text *to, int64_t length) {
    to->length = 0;
    reserve(to, length);
    to->length = length;
    to->data[length] = '\0';
}

const char *text_string(const text *from) {
    return from->data ? from->data : "";
}

char *string_format(const char *format, ...) {
    text result = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&result, format, arguments);
    va_end(arguments);
    return result.data;
}

char *string_copy(const char *string) {
    const int64_t size = (int64_t)strlen(string) + 1;
    char *copy = NEW(char, size);
    return COPY(copy, string, size);
}

/* The bytes in the character at `c`, or 0 if they are none: cut short, overlong, a surrogate, or beyond U+10FFFF. */
static int utf8_length(const unsigned char *c) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const int length = *c < 0x80 ? 1 : (*c < 0xc0 || *c >= 0xf8 ? 0 : 2 + (*c >= 0xe0) + (*c >= 0xf0));
    uint32_t code = *c & (0x7fU >> length);
    for (int i = 1; i < length; i++) {
        if ((c[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (c[i] & 0x3fU);
    }
    return code < least[length] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ? 0 : length;
}

char *string_as_utf8(const char *string) {
    text valid = {0};
    text_add_bytes(&valid, "", 0);
    for (const unsigned char *c = (const unsigned char *)string; *c != '\0';) {
        const int length = utf8_length(c);
        text_add_bytes(&valid, c, length);
        if (length == 0) {
            text_add(&valid, "\\x%02x", *c);
        }
        c += MAX(length, 1);
    }
    return valid.data;
}

bool same(const char *a, const char *b) {
    return a != NULL && b != NULL && strcmp(a, b) == 0;
}

bool ends_with(const char *string, const char *suffix) {
    const size_t whole = strlen(string), tail = strlen(suffix);
    return whole >= tail && same(string + whole - tail, suffix);
}

enum { EDIT = 2, NAMES_LISTED = 48 };

/* The edits between the first characters of two names. A swap of neighbours is one, and a change of case half. */
static int edit_distance(const char *a, const char *b) {
    enum { LONGEST = 48 };
    const int rows = (int)strnlen(a, LONGEST), columns = (int)strnlen(b, LONGEST);
    int cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= rows; i++) {
        for (int j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = EDIT * (i + j);
                continue;
            }
            const bool alike = tolower((unsigned char)a[i - 1]) == tolower((unsigned char)b[j - 1]);
            const int replaced = cost[i - 1][j - 1] + (alike ? a[i - 1] != b[j - 1] : EDIT);
            cost[i][j] = MIN(replaced, MIN(cost[i - 1][j], cost[i][j - 1]) + EDIT);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cost[i][j] = MIN(cost[i][j], cost[i - 2][j - 2] + EDIT);
            }
        }
    }
    return cost[rows][columns];
}

/* A name that is cut short, or a part of the right one, is as near as one with a slip in it. */
void suggestion_offer(suggestion *hint, const char *valid) {
    const bool part = strlen(hint->wrong) >= 4 && strstr(valid, hint->wrong) != NULL;
    const int edits = edit_distance(hint->wrong, valid), distance = part ? MIN(edits, EDIT + 1) : edits;
    if (hint->offered == 0 || distance < hint->distance) {
        hint->distance = distance;
        snprintf(hint->nearest, sizeof hint->nearest, "%s", valid);
    }
    if (hint->offered <= NAMES_LISTED) {
        text_add(&hint->all, "%s%s", hint->offered ? ", " : "", hint->offered < NAMES_LISTED ? valid : "...");
    }
    hint->offered++;
}

/* A guess is worth making if two thirds of the name are right. */
char *suggestion_finish(suggestion *hint) {
    const int length = hint->wrong ? (int)strnlen(hint->wrong, sizeof hint->nearest) : 0;
    char *advice = NULL;
    if (hint->offered == 0) {
        advice = string_copy("none is available here");
    } else if (hint->distance > EDIT * ((length + 1) / 3) + 1) {
        advice = string_format("valid: %s", hint->all.data);
    } else if (hint->offered > NAMES_LISTED / 2 || hint->offered == 1) {
        advice = string_format("did you mean '%s'?", hint->nearest);
    } else {
        advice = string_format("did you mean '%s'? Valid: %s", hint->nearest, hint->all.data);
    }
    free(hint->all.data);
    return advice;
}

label make_label(const char *format, ...) {
    label made;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.text, sizeof made.text, format, arguments);
    va_end(arguments);
    return made;
}

label bytes_label(double bytes) {
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB"};
    int unit = 0;
    for (; bytes >= 999.5 && unit + 1 < COUNT_OF(units); unit++) {
        bytes /= 1000;
    }
    label result;
    snprintf(result.text, sizeof result.text, "%.3g %s", bytes, units[unit]);
    return result;
}

label seconds_label(double seconds) {
    label result;
    const double whole = round(seconds);
    if (whole < 60) {
        snprintf(result.text, sizeof result.text, "%.*f s", seconds < 10 ? 2 : 0, seconds);
    } else if (whole < 3600) {
        snprintf(result.text, sizeof result.text, "%.0f min %.0f s", floor(whole / 60), fmod(whole, 60));
    } else {
        snprintf(result.text, sizeof result.text, "%.0f h %.0f min", floor(whole / 3600),
                 floor(fmod(whole, 3600) / 60));
    }
    return result;
}
