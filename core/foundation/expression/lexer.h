/* Cuts a formula into tokens, reading typographic signs as the ASCII that they stand for. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_LEXER_H
#define HERMAX_FOUNDATION_EXPRESSION_LEXER_H

enum { LONGEST_NAME = 63 };

/* Operators and brackets are their own characters; `**` is '^'. A raised number, as in cm², is one token. */
enum { TOKEN_END = 0, TOKEN_NUMBER = 256, TOKEN_NAME, TOKEN_EXPONENT, TOKEN_UNKNOWN };

typedef struct {
    int kind;
    int start, end; /* byte offsets */
    double number;
    char name[LONGEST_NAME + 1];
} token;

/* The first token at or after byte `from`. */
token next_token(const char *source, int from);

#endif
