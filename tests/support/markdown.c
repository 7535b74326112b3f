#include "support/markdown.h"

#include <stdio.h>

#include "support/support.h"

static const char FENCE[] = "```";

static code_block read_block(const char *path, const char **rest, int line) {
    const char *language = strstr(*rest, FENCE) + strlen(FENCE), *options = language + strcspn(language, " \n"),
               *body = options + strcspn(options, "\n"), *end = strstr(body, FENCE);
    cr_assert(end != NULL, "%s:%d: the block does not end", path, line);
    *rest = end + strlen(FENCE);
    return (code_block){format("%.*s", (int)(options - language), language),
                        format("%.*s", (int)(body - options), options), format("%.*s", (int)(end - body - 1), body + 1),
                        line};
}

static int line_at(const char *whole, const char *at) {
    int line = 1;
    for (; whole < at; whole++) {
        line += *whole == '\n';
    }
    return line;
}

page read_page(const char *path) {
    const char *whole = get_file(in_source(path)).data, *rest = whole;
    page read = {.path = path};
    text prose = {0};
    for (const char *fence; (fence = strstr(rest, FENCE)) != NULL;) {
        text_add_bytes(&prose, rest, fence - rest);
        const code_block block = read_block(path, &rest, line_at(whole, fence));
        *APPEND(read.blocks, read.block_count) = block;
    }
    text_add(&prose, "%s", rest);
    read.prose = keep(prose.data);
    if (read.blocks != NULL) {
        keep(read.blocks);
    }
    return read;
}

const char **manual_paths(void) {
    const char **paths = NULL;
    int count = 0;
    *APPEND(paths, count) = "README.md";
    char *found = keep(string_copy(RUN("find", in_source("docs"), "-name", "*.md", "-printf", "docs/%P\n").out));
    for (const char *path = strtok(found, "\n"); path != NULL; path = strtok(NULL, "\n")) {
        *APPEND(paths, count) = path;
    }
    cr_assert(count > 1, "docs/ has no pages");
    *APPEND(paths, count) = NULL;
    return keep((void *)paths);
}

const char *saved_as(const code_block *block) {
    char name[128];
    const bool commented = sscanf(block->body, "# %127s", name) == 1 || sscanf(block->body, "/* %127s", name) == 1;
    return commented && (ends_with(name, ".yaml") || ends_with(name, ".c")) ? format("%s", name) : NULL;
}
