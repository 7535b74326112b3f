#include "foundation/base/paths.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "foundation/base/memory.h"

char *path_join(const char *folder, const char *name) {
    if (name[0] == '/' || same(folder, ".")) {
        return string_copy(name);
    }
    return string_format("%s%s%s", folder, ends_with(folder, "/") ? "" : "/", name);
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_folder(const char *path) {
    const int length = (int)(path_name(path) - path);
    return length == 0 ? string_copy(".") : string_format("%.*s", MAX(length - 1, 1), path);
}

bool path_exists(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0;
}

/* The program is BUILD/hermax with its plugins beside it, or PREFIX/bin/hermax. */
char *path_home(home_folder which) {
    static const char *const in_checkout[] = {NULL, "plugins", "include", "materials/named", "plugins/template"};
    static const char *const installed[] = {"lib/hermax/plugins", "lib/hermax/plugins", "include",
                                            "share/hermax/materials", "share/hermax/template"};
    char *program = realpath("/proc/self/exe", NULL);
    char *folder = path_folder(program ? program : ""), *root = path_folder(folder);
    char *path = path_join(folder, "plugins");
    const bool built = !same(path_name(folder), "bin");
    if (!built || which != HOME_PLUGINS) {
        free(path);
        path = path_join(root, built ? in_checkout[which] : installed[which]);
    }
    free(program);
    free(folder);
    free(root);
    return path;
}

static int by_name(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

char **list_folder(const char *folder, const char *suffix) {
    char **names = NULL;
    int count = 0;
    DIR *listing = opendir(folder);
    for (const struct dirent *entry = NULL; listing != NULL && (entry = readdir(listing)) != NULL;) {
        if (entry->d_name[0] != '.' && ends_with(entry->d_name, suffix)) {
            *APPEND(names, count) = string_copy(entry->d_name);
        }
    }
    if (listing != NULL) {
        closedir(listing);
    }
    *APPEND(names, count) = NULL;
    qsort(names, (size_t)count - 1, sizeof *names, by_name);
    return names;
}

void free_names(char **names) {
    for (char **name = names; *name != NULL; name++) {
        free(*name);
    }
    free(names);
}

bool read_open_file(FILE *file, int64_t limit, text *contents) {
    char block[4096];
    text_add_bytes(contents, "", 0);
    for (size_t got = 1; got > 0 && contents->length <= limit;) {
        got = fread(block, 1, sizeof block, file);
        text_add_bytes(contents, block, (int64_t)got);
    }
    errno = ferror(file) ? errno : (contents->length > limit ? EFBIG : 0);
    return errno == 0;
}

bool read_file(const char *path, int64_t limit, text *contents) {
    FILE *file = fopen(path, "rbe");
    if (file == NULL) {
        return false;
    }
    const int error = read_open_file(file, limit, contents) ? 0 : errno;
    fclose(file);
    errno = error;
    return error == 0;
}

/* Readers see the old file or the new one, never a part. */
bool write_file(const char *path, const text *contents) {
    char *partial = string_format("%s.partial", path);
    FILE *file = fopen(partial, "wbe");
    bool done = file != NULL;
    if (done) {
        done = fwrite(text_string(contents), 1, (size_t)contents->length, file) == (size_t)contents->length;
        done = fclose(file) == 0 && done && rename(partial, path) == 0;
    }
    const int error = errno;
    if (!done) {
        unlink(partial);
    }
    free(partial);
    errno = error;
    return done;
}

bool make_folders(const char *path) {
    struct stat status;
    if (stat(path, &status) == 0) {
        errno = ENOTDIR;
        return S_ISDIR(status.st_mode);
    }
    char *parent = path_folder(path);
    const bool made = (same(parent, path) || make_folders(parent)) && (mkdir(path, 0777) == 0 || errno == EEXIST);
    const int error = errno;
    free(parent);
    errno = error;
    return made;
}

/* Some file systems cannot do it, mostly for folders, and say so by EINVAL or ENOTSUP. */
bool synchronise(const char *path) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return false;
    }
    const int error = fsync(file) == 0 || errno == EINVAL || errno == ENOTSUP ? 0 : errno;
    close(file);
    errno = error;
    return error == 0;
}
