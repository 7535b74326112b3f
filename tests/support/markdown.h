/* The manual's pages, taken apart for the tests. What these return lives until the test ends. */
#ifndef HERMAX_TESTS_MARKDOWN_H
#define HERMAX_TESTS_MARKDOWN_H

/* What stands between two fences. `options` is what follows the language on the first. */
typedef struct {
    const char *language, *options, *body;
    int line;
} code_block;

typedef struct {
    const char *path;  /* from the top of the source */
    const char *prose; /* all but the blocks */
    code_block *blocks;
    int block_count;
} page;

page read_page(const char *path);
/* The README and all that is under docs/, with a NULL after the last. */
const char **manual_paths(void);
/* The file that a block's first line names in a comment, or NULL. */
const char *saved_as(const code_block *block);

#endif
