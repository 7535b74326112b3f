/* The README and the docs: their links resolve and their examples run. docs/inner/manual.md has the conventions. */
#include <ctype.h>
#include <unistd.h>

#include "input/reading/edits.h"
#include "support/support.h"
#include "support/tutorial.h"

SUITE(manual);

/* As on GitHub: in lower case, with hyphens for spaces and without punctuation. */
static const char *anchor_of(const char *heading) {
    text anchor = {0};
    for (const char *c = heading + strspn(heading, "# "); *c != '\n'; c++) {
        const unsigned char letter = (unsigned char)*c;
        if (isalnum(letter) || letter > 127 || strchr(" -_", letter) != NULL) {
            text_add(&anchor, "%c", letter == ' ' ? '-' : tolower(letter));
        }
    }
    return keep(anchor.data);
}

static bool has_anchor(const char *path, const char *anchor) {
    bool has = false;
    for (const char *at = format("\n%s", read_page(path).prose); (at = strstr(at, "\n#")) != NULL; at++) {
        has |= same(anchor_of(at + 1), anchor);
    }
    return has;
}

static void check_link(const char *from, const char *link) {
    const int length = (int)strcspn(link, "#");
    const char *path = length > 0 ? format("%s/%.*s", (char *)keep(path_folder(from)), length, link) : from;
    cr_expect(path_exists(in_source(path)) && (link[length] == '\0' || has_anchor(path, link + length + 1)),
              "%s: the link to %s is broken", from, link);
}

Test(manual, links_resolve_and_the_contents_are_whole) {
    const char *contents = read_page("docs/README.md").prose;
    for (const char **path = manual_paths(); *path != NULL; path++) {
        for (const char *at = read_page(*path).prose; (at = strstr(at, "](")) != NULL; at++) {
            const char *link = format("%.*s", (int)strcspn(at + 2, ")"), at + 2);
            if (strstr(link, "://") == NULL) {
                check_link(*path, link);
            }
        }
        cr_expect(ends_with(*path, "README.md") || strstr(contents, format("](%s)", *path + strlen("docs/"))) != NULL,
                  "docs/README.md does not list %s", *path);
    }
}

static void expect_clean(outcome result, const page *from, const code_block *block) {
    cr_expect(result.status == 0 && strstr(result.err, "warning:") == NULL, "%s:%d: status %d\n%s%s", from->path,
              block->line, result.status, result.out, result.err);
}

static bool is_to_be_followed(const page *p) {
    bool saves = strstr(p->path, "/tutorial/") != NULL;
    for (int i = 0; i < p->block_count; i++) {
        saves |= saved_as(&p->blocks[i]) != NULL;
    }
    return saves;
}

static void follow(const page *p) {
    const char *not_yet_run = NULL;
    for (const code_block *block = p->blocks; block < p->blocks + p->block_count; block++) {
        if (same(block->language, "sh")) {
            expect_clean(RUN("sh", "-ec", block->body), p, block);
            not_yet_run = not_yet_run && strstr(block->body, not_yet_run) ? NULL : not_yet_run;
        } else if (saved_as(block) != NULL) {
            cr_expect_null(not_yet_run, "%s never runs %s", p->path, not_yet_run);
            put_file(saved_as(block), block->body);
            not_yet_run = same(block->language, "yaml") ? saved_as(block) : NULL;
        } else {
            cr_expect(!same(block->language, "yaml"), "%s:%d: the scenario has no name", p->path, block->line);
        }
    }
    cr_expect_null(not_yet_run, "%s never runs %s", p->path, not_yet_run);
}

Test(manual, slow_tutorials_can_be_followed_and_agree_with_theory) {
    setenv("PATH", format("%s:%s", BUILD_FOLDER, getenv("PATH")), 1);
    setenv("OMP_NUM_THREADS", "1", 1);
    for (const char **path = manual_paths(); *path != NULL; path++) {
        const page p = read_page(*path);
        if (is_to_be_followed(&p)) {
            cr_assert(make_folders(path_name(*path)) && chdir(path_name(*path)) == 0);
            follow(&p);
            if (strstr(*path, "/tutorial/") != NULL) {
                check_tutorial(&p);
            }
            cr_assert(chdir("..") == 0);
        }
    }
}

static item *parse(document *d, const char *name, const char *yaml) {
    text bytes = {0};
    text_add(&bytes, "%s", yaml);
    item *root = document_parse(d, name, &bytes);
    free(bytes.data);
    cr_assert(root != NULL && root->type == ITEM_MAP && d->messages->errors == 0, "%s is no mapping of YAML", name);
    return root;
}

static const char *completed(document *d, const item *whole, const item *fragment) {
    item *root = item_clone(d, whole);
    for (int i = 0; i < fragment->count; i++) {
        item_put(d, root, fragment->children[i]->key, fragment->children[i]);
    }
    text yaml = {0};
    document_write(root, &yaml);
    return keep(yaml.data);
}

/* `changes` are for --set, and are parted by spaces. */
static outcome run_example(const char *yaml, bool compares, const char *changes) {
    const char *words[16] = {"--force"};
    int count = 1;
    for (const char *word = strtok(keep(string_copy(changes)), " "); word != NULL; word = strtok(NULL, " ")) {
        cr_assert(count + 1 < COUNT_OF(words));
        words[count++] = word;
    }
    put_file("example.yaml", yaml);
    return finish(start_run(WORDS(in_build("hermax"), compares ? "compare" : "run"), "example.yaml", "out", words));
}

static void run_examples(const page *p) {
    report messages = {0};
    document d = {.messages = &messages};
    const item *whole = NULL;
    for (const code_block *block = p->blocks; block < p->blocks + p->block_count; block++) {
        cr_expect(block->language[0] != '\0' && !same(block->language, "yml"), "%s:%d: mark the block as yaml or text",
                  p->path, block->line);
        if (same(block->language, "yaml")) {
            const item *root = parse(&d, format("%s:%d", p->path, block->line), block->body);
            whole = item_get(root, "domain") != NULL ? root : whole;
            cr_assert(whole != NULL, "%s:%d: no whole scenario above completes this one", p->path, block->line);
            const bool compares = item_get(root, "compare") != NULL || item_get(whole, "compare") != NULL;
            const char *yaml = root == whole ? block->body : completed(&d, whole, root);
            expect_clean(run_example(yaml, compares, block->options), p, block);
        }
    }
    pool_free(&d.memory);
    report_free(&messages);
}

/* These stand in for files that the reader would have: one ultraviolet pole each, with about KDP's indices. */
static void put_data_files(void) {
    static const char FORMULA[] = "DATA: [{type: formula 1, wavelength_range: 0.2 1.5, coefficients: 0 %g 0.09}]\n";
    put_file("KDP-o.yml", format(FORMULA, 1.24));
    put_file("KDP-e.yml", format(FORMULA, 1.13));
}

Test(manual, slow_examples_run) {
    put_data_files();
    for (const char **path = manual_paths(); *path != NULL; path++) {
        const page p = read_page(*path);
        if (!is_to_be_followed(&p)) {
            run_examples(&p);
        }
    }
    cr_expect(path_exists("out"), "no example was run");
}

/* A hundredth of its time; but resonances cannot be found in that, and some scenarios choose their own end. */
static const char *shortening(const char *yaml, const item *root) {
    const item *end = item_get(item_get(root, "time"), "end");
    if (end == NULL) {
        return "accuracy=0.1";
    }
    return strstr(yaml, "type: resonances") != NULL ? "method.m=1" : format("time.end=(%s) / 100", end->text);
}

static void start_shipped_scenario(const char *path) {
    report messages = {0};
    document d = {.messages = &messages};
    const char *yaml = get_file(in_source(path)).data;
    const item *root = parse(&d, path, yaml);
    const char *const *changes = WORDS("--force", "output.times=null", shortening(yaml, root));
    const char *command = item_get(root, "compare") != NULL ? "compare" : "run";
    const outcome result = finish(start_run(WORDS(in_build("hermax"), command), in_source(path), "out", changes));
    cr_expect_eq(result.status, 0, "%s: %s", path, result.err);
    pool_free(&d.memory);
    report_free(&messages);
}

Test(manual, slow_the_gallerys_scenarios_run) {
    const char *gallery = read_page("docs/gallery.md").prose;
    for (const char *at = gallery; (at = strstr(at, ".yaml`")) != NULL; at++) {
        const char *name = (const char *)memrchr(gallery, ' ', (size_t)(at - gallery)) + 1,
                   *path = format("configs/gallery/%.*s.yaml", (int)(at - name), name);
        start_shipped_scenario(path_exists(in_source(path)) ? path : format("configs/%s", path_name(path)));
    }
    start_shipped_scenario("configs/soliton.yaml"); /* the README's demo */
}
