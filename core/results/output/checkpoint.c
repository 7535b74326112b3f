#include "results/output/checkpoint.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "foundation/base/communicator.h"
#include "foundation/base/paths.h"
#include "foundation/base/status.h"
#include "numerics/solver/saving.h"

static const char *const NAMES[] = {"checkpoint.bin", "checkpoint.old"};
static const char MAGIC[8] = {'H', 'E', 'R', 'M', 'A', 'X', 'C', 'P'};

static uint32_t checksum(const text *block) {
    return (uint32_t)crc32_z(0, (const unsigned char *)text_string(block), (size_t)block->length);
}

typedef struct {
    FILE *file;
    int error; /* the first errno */
} sink;

static void put(sink *to, const void *bytes, size_t count) {
    if (to->file != NULL && to->error == 0 && fwrite(bytes, 1, count, to->file) != count) {
        to->error = errno;
    }
}

static void put_block(sink *to, const text *block) {
    if (to->file != NULL) {
        put(to, &block->length, sizeof block->length);
        put(to, text_string(block), (size_t)block->length);
        put(to, &(uint32_t){checksum(block)}, sizeof(uint32_t));
    }
}

/* Between a tile's owner and the root, in either direction. */
static void pass_block(text *block, int from, int to) {
    if (from != to && comm_rank() == from) {
        comm_send(block, to);
    } else if (from != to && comm_rank() == to) {
        comm_receive(block, from);
    }
    comm_wait();
}

static void put_contents(sink *to, solver *s, checkpoint_head *head) {
    text block = {0};
    stream bytes = stream_writing(&block);
    put(to, MAGIC, sizeof MAGIC);
    put(to, (uint32_t[]){CHECKPOINT_FORMAT, (uint32_t)solver_part_count(s)}, 2 * sizeof(uint32_t));
    put_block(to, &head->identity);
    put_block(to, &head->output);
    solver_transfer_state(s, &bytes);
    put_block(to, &block);
    for (int t = 0; t < solver_part_count(s); t++) {
        block.length = 0;
        if (solver_part_owner(s, t) == comm_rank()) {
            solver_transfer_part(s, t, &bytes);
        }
        pass_block(&block, solver_part_owner(s, t), 0);
        put_block(to, &block);
    }
    free(block.data);
}

static bool close_sink(sink *to) {
    if (to->file != NULL && fclose(to->file) != 0 && to->error == 0) {
        to->error = errno;
    }
    errno = to->error;
    return to->error == 0;
}

/* The results that a checkpoint counts on must reach the disk before it takes the old one's place. */
static int install(folder *out, sink *to, const char *partial, bool last, bool durable) {
    const char *path = folder_path(out, NAMES[0]), *spare = folder_path(out, NAMES[1]);
    int status =
        close_sink(to) && (!durable || synchronise(partial)) ? STATUS_DONE : fail_system("write the checkpoint", path);
    status = status || !durable ? status : folder_synchronise(out);
    if (status == STATUS_DONE && !last) {
        rename(path, spare);
    }
    if (status == STATUS_DONE && (rename(partial, path) != 0 || (durable && !synchronise(out->path)))) {
        status = fail_system("write the checkpoint", path);
    }
    unlink(status == STATUS_DONE && last ? spare : partial);
    return status;
}

int checkpoint_save(folder *out, solver *s, checkpoint_head *head, bool last, bool durable) {
    sink to = {0};
    const char *partial = NULL;
    if (comm_agree(comm_is_root() && (folder_claim(out, NAMES[0]) || folder_claim(out, NAMES[1])))) {
        return STATUS_SYSTEM;
    }
    if (comm_is_root()) {
        partial = folder_name(out, "%s.partial", folder_path(out, NAMES[0]));
        to.file = fopen(partial, "wbe");
        to.error = to.file ? 0 : errno;
    }
    put_contents(&to, s, head);
    return comm_agree(partial ? install(out, &to, partial, last, durable) : STATUS_DONE);
}

typedef struct {
    FILE *file;
    int64_t left; /* bytes */
    uint32_t tiles;
    const char *fault;
} tap;

static bool take(tap *from, void *bytes, int64_t count) {
    if (from->fault == NULL &&
        (count < 0 || count > from->left || fread(bytes, 1, (size_t)count, from->file) != (size_t)count)) {
        from->fault = "it is cut short or damaged";
    }
    from->left -= from->fault ? 0 : count;
    return from->fault == NULL;
}

static void take_block(tap *from, text *block) {
    int64_t length = 0;
    uint32_t sum = 0;
    take(from, &length, sizeof length);
    text_resize(block, length >= 0 && length <= from->left ? length : 0);
    if (take(from, block->data, length) && take(from, &sum, sizeof sum) && sum != checksum(block)) {
        from->fault = "it is damaged: a checksum does not match";
    }
}

static tap open_tap(const char *path, checkpoint_head *head) {
    struct stat status = {0};
    tap from = {.file = fopen(path, "rbe")};
    from.fault = from.file == NULL || fstat(fileno(from.file), &status) != 0 ? strerror(errno) : NULL;
    from.left = status.st_size;
    char magic[sizeof MAGIC];
    if (take(&from, magic, sizeof magic) && memcmp(magic, MAGIC, sizeof magic) != 0) {
        from.fault = "it is damaged, or is no checkpoint";
    }
    if (take(&from, &head->format, sizeof head->format) &&
        (head->format < FIRST_CHECKPOINT_FORMAT || head->format > CHECKPOINT_FORMAT)) {
        from.fault = "its format is unknown, so it is damaged or comes from a later hermax";
    }
    take(&from, &from.tiles, sizeof from.tiles);
    take_block(&from, &head->identity);
    take_block(&from, &head->output);
    return from;
}

static const char *verify(const char *path, checkpoint_head *head) {
    tap from = open_tap(path, head);
    text block = {0};
    for (int64_t i = 0; i <= from.tiles && from.fault == NULL; i++) {
        take_block(&from, &block);
    }
    free(block.data);
    if (from.file != NULL) {
        fclose(from.file);
    }
    return from.fault == NULL && from.left != 0 ? "it is damaged: it goes on past its end" : from.fault;
}

checkpoint checkpoint_peek(const char *folder_path) {
    checkpoint found = {0};
    for (int i = 0; i < COUNT_OF(NAMES) && found.name == NULL; i++) {
        char *path = path_join(folder_path, NAMES[i]);
        const tap from = open_tap(path, &found.head);
        found.name = from.fault == NULL ? NAMES[i] : NULL;
        if (from.file != NULL) {
            fclose(from.file);
        }
        free(path);
    }
    return found;
}

enum { NONE = COUNT_OF(NAMES), UNUSABLE };

static int choose(folder *out, checkpoint_head *head) {
    int outcome = NONE;
    for (int i = 0; i < COUNT_OF(NAMES); i++) {
        const char *path = folder_path(out, NAMES[i]);
        if (!path_exists(path)) {
            continue;
        }
        const char *fault = verify(path, head);
        if (fault == NULL) {
            if (outcome == UNUSABLE) {
                fail(STATUS_DONE, "resuming from the checkpoint before it, %s", path);
                unlink(folder_path(out, NAMES[0])); /* or it would become the next spare */
            }
            return i;
        }
        outcome = fail(UNUSABLE, "the checkpoint %s cannot be used: %s", path, fault);
    }
    return outcome;
}

checkpoint checkpoint_find(folder *out) {
    checkpoint c = {0};
    const int choice = comm_agree(comm_is_root() ? choose(out, &c.head) : 0);
    if (choice == UNUSABLE) {
        c.status = fail(STATUS_SYSTEM, "the results are left as they are; to start again, run without --resume");
    } else if (choice != NONE) {
        c.name = NAMES[choice];
        c.head.format = (uint32_t)comm_agree((int)c.head.format);
        comm_broadcast(&c.head.identity, 0);
        comm_broadcast(&c.head.output, 0);
    }
    return c;
}

/* The value of the key that starts `line`, in other lines of "key=value"; or NULL. */
static const char *value_in(const char *lines, const char *line) {
    const size_t length = strcspn(line, "=") + 1;
    for (; *lines != '\0'; lines += strcspn(lines, "\n") + 1) {
        if (strncmp(lines, line, length) == 0) {
            return lines + length;
        }
    }
    return NULL;
}

static int line_length(const char *line) {
    return (int)strcspn(line, "\n");
}

int checkpoint_compare(const checkpoint *c, const text *identity) {
    const char *before = text_string(&c->head.identity), *now = text_string(identity);
    text changes = {0};
    for (const char *line = before; *line != '\0'; line += line_length(line) + 1) {
        const char *old = value_in(line, line), *changed = value_in(now, line);
        if (changed == NULL || strncmp(old, changed, (size_t)line_length(old) + 1) != 0) {
            changed = changed ? changed : "absent";
            text_add(&changes, "\n  %.*s was %.*s, and is now %.*s", (int)(old - line - 1), line, line_length(old), old,
                     line_length(changed), changed);
        }
    }
    for (const char *line = now; *line != '\0'; line += line_length(line) + 1) {
        if (value_in(before, line) == NULL) {
            text_add(&changes, "\n  %.*s is new", (int)strcspn(line, "="), line);
        }
    }
    const int status = changes.length == 0
                           ? STATUS_DONE
                           : fail(STATUS_INPUT,
                                  "cannot resume, as the scenario or its law has changed since the checkpoint:%s\n"
                                  "Undo the change, or run without --resume.",
                                  changes.data);
    free(changes.data);
    return status;
}

/* At the block of the solver's common state. Only the root reads. */
static tap open_past_head(const checkpoint *c, folder *out) {
    checkpoint skipped = {0};
    const tap from =
        comm_is_root() ? open_tap(folder_path(out, c->name), &skipped.head) : (tap){.fault = "not the root"};
    checkpoint_free(&skipped);
    return from;
}

static int close_loaded(tap *from, solver *s, bool broken) {
    if (from->file != NULL) {
        fclose(from->file);
    }
    solver_spread_tiles(s);
    return comm_agree(broken) ? fail(STATUS_INPUT, "the checkpoint does not fit this scenario's mesh and variables")
                              : STATUS_DONE;
}

int checkpoint_load(const checkpoint *c, folder *out, solver *s) {
    tap from = open_past_head(c, out);
    text block = {0};
    take_block(&from, &block);
    comm_broadcast(&block, 0);
    stream bytes = stream_reading(&block);
    solver_transfer_state(s, &bytes);
    bool broken = bytes.broken;
    for (int t = 0; t < solver_part_count(s); t++) {
        take_block(&from, &block);
        pass_block(&block, 0, solver_part_owner(s, t));
        if (solver_part_owner(s, t) == comm_rank() && !broken) {
            bytes = stream_reading(&block);
            solver_transfer_part(s, t, &bytes);
            broken = bytes.broken || bytes.at != block.length;
        }
    }
    free(block.data);
    return close_loaded(&from, s, broken);
}

int checkpoint_convert(const checkpoint *c, folder *out, solver *s, block_converter *convert, void *context) {
    tap from = open_past_head(c, out);
    const int tiles = comm_agree((int)from.tiles);
    text block = {0};
    bool broken = false;
    for (int t = COMMON_STATE; t < tiles && !broken; t++) {
        take_block(&from, &block);
        comm_broadcast(&block, 0);
        stream bytes = stream_reading(&block);
        convert(context, t, &bytes);
        broken = comm_agree(bytes.broken || bytes.at != block.length);
    }
    free(block.data);
    return close_loaded(&from, s, broken);
}

void checkpoint_free(checkpoint *c) {
    free(c->head.identity.data);
    free(c->head.output.data);
}
