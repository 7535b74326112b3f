/* Growing strings, and help with mistyped names. */
#ifndef HERMAX_FOUNDATION_BASE_TEXT_H
#define HERMAX_FOUNDATION_BASE_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))

/* Bytes with a terminating NUL that `length` leaves out. Starts as {0}; the user frees `data`. */
typedef struct {
    char *data;
    int64_t length, capacity;
} text;

void text_add(text *to, const char *format, ...) PRINTF_LIKE(2);
void text_add_list(text *to, const char *format, va_list arguments);
void text_add_bytes(text *to, const void *bytes, int64_t count);
/* Sets the length, leaving new bytes to be filled in. */
void text_resize(text *to, int64_t length);
const char *text_string(const text *from);

/* New strings, which the caller frees. */
char *string_format(const char *format, ...) PRINTF_LIKE(1) __attribute__((returns_nonnull));
char *string_copy(const char *string) __attribute__((returns_nonnull));

/* A copy that is valid UTF-8, with each stray byte spelled as \xNN. File names can hold any bytes. */
char *string_as_utf8(const char *string) __attribute__((returns_nonnull));

bool same(const char *a, const char *b);
bool ends_with(const char *string, const char *suffix);

/* Gathers the valid names for a mistyped one: start it as {.wrong = name} and offer each. */
typedef struct {
    const char *wrong;
    char nearest[64];
    int distance, offered;
    text all;
} suggestion;

void suggestion_offer(suggestion *hint, const char *valid);
/* "did you mean 'a'? Valid: a, b", with no guess if none is near. The caller frees it; `hint` is spent. */
char *suggestion_finish(suggestion *hint);

/* Short forms for people: "1.5 GB", "2 min 5 s". */
typedef struct {
    char text[32];
} label;

/* What does not fit is cut off. */
label make_label(const char *format, ...) PRINTF_LIKE(1);
label bytes_label(double bytes);
label seconds_label(double seconds);

#endif
