#include "results/output/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/sendfile.h>
#include <unistd.h>

#include "foundation/base/paths.h"
#include "foundation/base/report.h"
#include "foundation/base/status.h"

static const char MANIFEST[] = ".hermax-files";
enum { LARGEST_MANIFEST = 1 << 24 };

const char *folder_path(folder *f, const char *name) {
    return pool_adopt(&f->memory, path_join(f->path, name));
}

const char *folder_name(folder *f, const char *format, ...) {
    text name = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&name, format, arguments);
    va_end(arguments);
    return pool_adopt(&f->memory, name.data);
}

static bool stays_inside(const char *name) {
    return name[0] != '/' && name[0] != '.' && strstr(name, "/.") == NULL;
}

static void read_manifest(folder *f) {
    text list = {0};
    read_file(folder_path(f, MANIFEST), LARGEST_MANIFEST, &list);
    char *rest = NULL;
    for (char *name = list.data ? strtok_r(list.data, "\n", &rest) : NULL; name != NULL;
         name = strtok_r(NULL, "\n", &rest)) {
        if (stays_inside(name)) {
            *APPEND(f->names, f->count) = name;
        }
    }
    pool_adopt(&f->memory, list.data);
}

/* A file system without locks is used without one. */
int folder_open(folder *f, const char *path) {
    *f = (folder){.manifest = -1};
    f->path = pool_adopt(&f->memory, string_copy(path));
    if (!make_folders(path)) {
        return fail_system("make the folder", path);
    }
    f->manifest = open(folder_path(f, MANIFEST), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (f->manifest < 0 || access(path, W_OK) != 0) {
        return fail_system("write in the folder", path);
    }
    if (flock(f->manifest, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        return fail(STATUS_SYSTEM,
                    "the folder %s is in use by another run of hermax; wait for it, or choose another with -o", path);
    }
    read_manifest(f);
    return STATUS_DONE;
}

void folder_close(folder *f) {
    if (f->path != NULL && f->manifest >= 0) {
        close(f->manifest);
    }
    free(f->names);
    pool_free(&f->memory);
    *f = (folder){0};
}

bool folder_holds_results(const char *path) {
    char *manifest = path_join(path, MANIFEST);
    const bool holds = path_exists(manifest);
    free(manifest);
    return holds;
}

bool folder_owns(const folder *f, const char *name) {
    for (int i = 0; i < f->count; i++) {
        if (same(f->names[i], name)) {
            return true;
        }
    }
    return false;
}

int folder_check(folder *f, const char *name) {
    if (ends_with(name, "/") || folder_owns(f, name) || !path_exists(folder_path(f, name))) {
        return STATUS_DONE;
    }
    return fail(STATUS_SYSTEM,
                "%s exists and hermax did not write it, so it is left alone; move it, or choose another folder with -o",
                folder_path(f, name));
}

int folder_claim(folder *f, const char *name) {
    if (folder_owns(f, name)) {
        return STATUS_DONE;
    }
    if (folder_check(f, name) != STATUS_DONE) {
        return STATUS_SYSTEM;
    }
    const char *line = folder_name(f, "%s\n", name);
    const char *parent = pool_adopt(&f->memory, path_folder(folder_path(f, name)));
    errno = ENOSPC; /* for a short write, which sets none */
    if (write(f->manifest, line, strlen(line)) != (ssize_t)strlen(line) || !make_folders(parent)) {
        return fail_system("write in the folder", f->path);
    }
    *APPEND(f->names, f->count) = pool_adopt(&f->memory, string_copy(name));
    return STATUS_DONE;
}

int folder_write(folder *f, const char *name, const text *contents) {
    const int status = folder_claim(f, name);
    if (status == STATUS_DONE && !write_file(folder_path(f, name), contents)) {
        return fail_system("write", folder_path(f, name));
    }
    return status;
}

void folder_remove(folder *f, const char *name) {
    if (folder_owns(f, name)) {
        unlink(folder_path(f, name));
    }
}

int folder_synchronise(folder *f) {
    for (int i = -1; i <= f->count; i++) {
        const char *path = i == f->count ? f->path : folder_path(f, i < 0 ? MANIFEST : f->names[i]);
        if (path_exists(path) && !synchronise(path)) {
            return fail_system("write", path);
        }
    }
    return STATUS_DONE;
}

static int empty_into(folder *f, folder *archive);

static int move_subfolder(folder *f, folder *archive, const char *name) {
    folder inner = {0}, inner_archive = {0};
    int status = folder_open(&inner, folder_path(f, name));
    if (status == STATUS_DONE && archive != NULL) {
        status = folder_open(&inner_archive, folder_path(archive, name));
    }
    status = status ? status : empty_into(&inner, archive ? &inner_archive : NULL);
    if (status == STATUS_DONE) {
        unlink(folder_path(&inner, MANIFEST));
        rmdir(inner.path);
    }
    folder_close(&inner);
    folder_close(&inner_archive);
    return status;
}

int folder_remove_inner(folder *f) {
    int status = STATUS_DONE;
    for (int i = 0; i < f->count && status == STATUS_DONE; i++) {
        const bool inner = ends_with(f->names[i], "/") && path_exists(folder_path(f, f->names[i]));
        status = inner ? move_subfolder(f, NULL, f->names[i]) : STATUS_DONE;
    }
    return status;
}

static bool copy_file(const char *from, const char *to) {
    const int source = open(from, O_RDONLY | O_CLOEXEC), copy = open(to, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    ssize_t sent = 1;
    while (sent > 0) {
        sent = sendfile(copy, source, NULL, (size_t)1 << 30);
    }
    const int error = errno;
    close(source);
    const bool closed = close(copy) == 0;
    errno = sent < 0 ? error : errno;
    return sent == 0 && closed;
}

int folder_share_from(folder *f, const char *inner_path) {
    folder inner;
    int status = folder_open(&inner, inner_path);
    for (int i = 0; i < inner.count && status == STATUS_DONE; i++) {
        const char *name = inner.names[i], *from = folder_path(&inner, name), *to = folder_path(f, name);
        status = folder_claim(f, name);
        if (status == STATUS_DONE && !same(name, "summary.json") &&
            strncmp(name, "checkpoint.", strlen("checkpoint.")) != 0 && path_exists(from)) {
            unlink(to);
            status = link(from, to) == 0 || copy_file(from, to) ? STATUS_DONE : fail_system("write", to);
        }
    }
    folder_close(&inner);
    return status;
}

static int move_entry(folder *f, folder *archive, const char *name) {
    const char *path = folder_path(f, name);
    unlink(folder_name(f, "%s.partial", path));
    if (!path_exists(path)) {
        return STATUS_DONE;
    }
    if (archive != NULL && folder_claim(archive, name) != STATUS_DONE) {
        return STATUS_SYSTEM;
    }
    if (ends_with(name, "/")) {
        return move_subfolder(f, archive, name);
    }
    if (archive ? rename(path, folder_path(archive, name)) != 0 : unlink(path) != 0) {
        return fail_system(archive ? "move" : "delete", path);
    }
    if (strchr(name, '/') != NULL) {
        rmdir(pool_adopt(&f->memory, path_folder(path))); /* once it is empty */
    }
    return STATUS_DONE;
}

static int empty_into(folder *f, folder *archive) {
    for (int i = 0; i < f->count; i++) {
        if (move_entry(f, archive, f->names[i]) != STATUS_DONE) {
            return STATUS_SYSTEM;
        }
    }
    f->count = 0;
    return ftruncate(f->manifest, 0) == 0 ? STATUS_DONE : fail_system("write in the folder", f->path);
}

int folder_clear(folder *f, bool force, bool quiet) {
    bool occupied = false;
    for (int i = 0; i < f->count; i++) {
        occupied |= path_exists(folder_path(f, f->names[i]));
    }
    if (force || !occupied) {
        return empty_into(f, NULL);
    }
    const char *path = NULL;
    for (int number = 1; path == NULL || path_exists(path); number++) {
        path = folder_path(f, folder_name(f, "previous-%d", number));
    }
    folder archive;
    int status = folder_open(&archive, path);
    status = status ? status : empty_into(f, &archive);
    folder_close(&archive);
    if (status == STATUS_DONE && !quiet) {
        fprintf(stderr, "note: the earlier results are now in %s\n", path);
    }
    return status;
}
