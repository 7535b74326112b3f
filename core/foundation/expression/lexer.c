#include "foundation/expression/lexer.h"

#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <strings.h>

#include "foundation/base/memory.h"

/* The character at `*at` as ASCII where it has a lookalike; moves past it. */
static int read_character(const char *source, int *at) {
    static const struct {
        const char *sign;
        char ascii;
    } lookalikes[] = {
        {"\u2212", '-'}, {"\u2013", '-'}, {"\u2010", '-'}, {"\u2011", '-'}, {"\u00a0", ' '},
        {"\u202f", ' '}, {"\u2009", ' '}, {"\u2007", ' '}, {"\u00b5", 'u'}, {"\u03bc", 'u'},
        {"\u00d7", '*'}, {"\u00b7", '*'}, {"**", '^'},
    };
    const bool plain = (unsigned char)source[*at] < 0x80 && source[*at] != '*';
    for (int i = 0; i < COUNT_OF(lookalikes) && !plain; i++) {
        const size_t length = strlen(lookalikes[i].sign);
        if (strncmp(source + *at, lookalikes[i].sign, length) == 0) {
            *at += (int)length;
            return lookalikes[i].ascii;
        }
    }
    const int character = (unsigned char)source[*at];
    *at += character != 0;
    return character;
}

static int peek(const char *source, int at) {
    return read_character(source, &at);
}

/* The length of an exponent's start, such as the "e-" of "1e-4" or Fortran's "d"; else 0. */
static int exponent_length(const char *source, int at) {
    if (source[at] == '\0' || strchr("eEdD", source[at]) == NULL) {
        return 0;
    }
    int end = at + 1;
    if (peek(source, end) == '-' || peek(source, end) == '+') {
        read_character(source, &end);
    }
    return isdigit(peek(source, end)) ? end - at : 0;
}

static int skip_digits(const char *source, int at) {
    while (isdigit((unsigned char)source[at])) {
        at++;
    }
    return at;
}

static void read_number(const char *source, token *t) {
    int end = skip_digits(source, t->start);
    end = source[end] == '.' ? skip_digits(source, end + 1) : end;
    const int exponent = exponent_length(source, end);
    t->end = exponent ? skip_digits(source, end + exponent) : end;
    char *ascii = NEW(char, t->end - t->start + 1);
    for (int at = t->start, length = 0; at < t->end; length++) {
        const int character = read_character(source, &at);
        ascii[length] = (char)(isalpha(character) ? 'e' : character);
    }
    t->kind = TOKEN_NUMBER;
    t->number = strtod(ascii, NULL);
    free(ascii);
}

static void read_name(const char *source, token *t) {
    int length = 0;
    t->end = t->start;
    while (length < LONGEST_NAME && (isalnum(peek(source, t->end)) || peek(source, t->end) == '_')) {
        t->name[length++] = (char)read_character(source, &t->end);
    }
    t->kind = TOKEN_NAME;
}

static bool skip_sign(const char *source, int *at, const char *sign) {
    const bool there = strncmp(source + *at, sign, strlen(sign)) == 0;
    *at += there ? (int)strlen(sign) : 0;
    return there;
}

static bool read_raised_number(const char *source, token *t) {
    static const char *const digits[] = {"\u2070", "\u00b9", "\u00b2", "\u00b3", "\u2074",
                                         "\u2075", "\u2076", "\u2077", "\u2078", "\u2079"};
    int at = t->start;
    const double sign = skip_sign(source, &at, "\u207b") ? -1 : 1;
    for (int digit = 0; digit < COUNT_OF(digits); digit++) {
        if (skip_sign(source, &at, digits[digit])) {
            *t = (token){TOKEN_EXPONENT, t->start, at, .number = 10 * t->number + sign * digit};
            digit = -1;
        }
    }
    return t->kind == TOKEN_EXPONENT;
}

static bool read_unit_sign(const char *source, token *t) {
    static const char *const signs[][2] = {{"\u00b0", "deg"}, {"\u00ba", "deg"}, {"\u03a9", "ohm"}, {"\u2126", "ohm"}};
    for (int i = 0; i < COUNT_OF(signs); i++) {
        if (skip_sign(source, &t->end, signs[i][0])) {
            t->kind = TOKEN_NAME;
            snprintf(t->name, sizeof t->name, "%s", signs[i][1]);
            return true;
        }
    }
    return false;
}

token next_token(const char *source, int from) {
    while (isspace(peek(source, from))) {
        read_character(source, &from);
    }
    token t = {.start = from, .end = from};
    if ((unsigned char)source[from] >= 0x80 && (read_raised_number(source, &t) || read_unit_sign(source, &t))) {
        return t;
    }
    const int first = read_character(source, &t.end);
    if (isdigit(first) || (first == '.' && isdigit(peek(source, t.end)))) {
        read_number(source, &t);
    } else if (strncasecmp(source + from, ".inf", 4) == 0) {
        t = (token){.kind = TOKEN_NUMBER, .start = from, .end = from + 4, .number = INFINITY};
    } else if (isalpha(first) || first == '_') {
        read_name(source, &t);
    } else if (first == 0 || strchr("+-*/^(),", first) != NULL) {
        t.kind = first;
    } else {
        t.kind = TOKEN_UNKNOWN;
        while (((unsigned char)source[t.end] & 0xc0) == 0x80) {
            t.end++;
        }
    }
    return t;
}
