#include "physics/medium/catalog.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "foundation/base/memory.h"
#include "foundation/base/paths.h"
#include "foundation/expression/formula.h"

enum { MOST_PARAMETERS = 1000, SECONDS_TO_LOAD = 10, BY_PATH_ONLY = -1 };

static char *read_parameters(plugin *p) {
    const hx_plugin *about = &p->about;
    if (about->parameter_count > MOST_PARAMETERS || (about->parameter_count > 0 && about->parameters == NULL) ||
        about->parameter_size < offsetof(hx_parameter, flags) + sizeof(uint32_t)) {
        return string_copy("its table of parameters is damaged; declare the plugin with HX_PLUGIN");
    }
    p->parameters = NEW(hx_parameter, about->parameter_count);
    for (size_t i = 0; i < about->parameter_count; i++) {
        hx_parameter *row = &p->parameters[i];
        memcpy(row, (const char *)about->parameters + i * about->parameter_size,
               MIN(about->parameter_size, sizeof *row));
        if (row->name == NULL || !formula_allows_name(row->name) || same(row->name, "model")) {
            return string_format("its parameter %zu has no name that a formula can use", i + 1);
        }
        row->meaning = row->meaning ? row->meaning : "";
    }
    return NULL;
}

/* The library stays loaded until the program ends. */
static char *open_plugin(plugin *p) {
    char *explicit_path = string_format("%s%s", strchr(p->path, '/') ? "" : "./", p->path);
    void *library = dlopen(explicit_path, RTLD_NOW | RTLD_LOCAL);
    free(explicit_path);
    if (library == NULL) {
        return string_format("it does not load as a shared library (%s)", dlerror());
    }
    const hx_plugin *about = dlsym(library, "hermax_plugin");
    if (about == NULL) {
        return string_copy(
            "it is not a hermax plugin: the symbol 'hermax_plugin' is missing; declare it with HX_PLUGIN");
    }
    if (about->abi_version != HX_ABI_VERSION) {
        return string_format("it was built for plugin ABI version %u, and this hermax has version %d; rebuild it "
                             "with this hermax's headers",
                             about->abi_version, HX_ABI_VERSION);
    }
    memcpy(&p->about, about, MIN(about->size, sizeof p->about));
    if (p->about.name == NULL || p->about.name[0] == '\0' || p->about.define == NULL) {
        return string_copy("its 'hermax_plugin' lacks a name or a define function");
    }
    p->about.summary = p->about.summary ? p->about.summary : "";
    return read_parameters(p);
}

static _Noreturn void try_in_child(plugin **plugins, int count, int channel) {
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    for (int i = 0; i < count; i++) {
        alarm(SECONDS_TO_LOAD);
        free(open_plugin(plugins[i]));
        if (write(channel, "", 1) != 1) {
            break;
        }
    }
    _exit(0);
}

/* A cut file, or a library whose constructor crashes, kills the process that loads it, so a child goes
 * first. Returns how many of the files it survived. */
static int count_survived(plugin **plugins, int count) {
    int channel[2], survived = 0;
    if (pipe(channel) != 0) {
        return count;
    }
    const pid_t child = fork();
    if (child == 0) {
        try_in_child(plugins, count, channel[1]);
    }
    close(channel[1]);
    for (char byte = 0; survived < count && read(channel[0], &byte, 1) == 1;) {
        survived++;
    }
    close(channel[0]);
    return child > 0 && waitpid(child, NULL, 0) == child ? survived : count;
}

static void load_waiting(catalog *all, bool own_too) {
    plugin **waiting = NEW(plugin *, all->count);
    int count = 0;
    for (int i = 0; i < all->count; i++) {
        waiting[count] = all->plugins[i];
        count += !waiting[count]->loaded && (own_too || waiting[count]->outside);
    }
    for (int first = 0; first < count;) {
        const int end = first + count_survived(waiting + first, count - first);
        for (; first <= end && first < count; first++) {
            waiting[first]->loaded = true;
            waiting[first]->problem = first < end ? open_plugin(waiting[first])
                                                  : string_copy("it crashes or hangs when loaded; it may be cut short");
        }
    }
    free(waiting);
}

void catalog_complete(catalog *all) {
    load_waiting(all, true);
}

static plugin *enter(catalog *all, const char *path, int folder, bool outside) {
    struct stat file = {0};
    const bool exists = stat(path, &file) == 0;
    for (int i = 0; i < all->count && exists; i++) {
        if (all->plugins[i]->device == file.st_dev && all->plugins[i]->inode == file.st_ino) {
            return all->plugins[i];
        }
    }
    plugin *p = NEW(plugin, 1);
    *p = (plugin){
        .path = string_copy(path), .device = file.st_dev, .inode = file.st_ino, .folder = folder, .outside = outside};
    return *APPEND(all->plugins, all->count) = p;
}

static void enter_folder(catalog *all, char *folder, bool outside) {
    const int rank = all->count;
    char **names = list_folder(folder, ".so");
    for (char **name = names; *name != NULL; name++) {
        char *path = path_join(folder, *name);
        enter(all, path, rank, outside);
        free(path);
    }
    free_names(names);
    free(folder);
}

catalog catalog_scan(const char *scenario_folder) {
    catalog all = {0};
    enter_folder(&all, path_join(scenario_folder, "plugins"), true);
    for (const char *rest = getenv("HERMAX_PLUGIN_PATH"); rest != NULL && *rest != '\0';) {
        const int length = (int)strcspn(rest, ":");
        enter_folder(&all, string_format("%.*s", length, rest), true);
        rest += length + (rest[length] == ':');
    }
    enter_folder(&all, path_home(HOME_PLUGINS), false);
    enter_folder(&all, path_home(HOME_DROP_IN), true);
    load_waiting(&all, false);
    return all;
}

void catalog_free(catalog *all) {
    for (int i = 0; i < all->count; i++) {
        free(all->plugins[i]->path);
        free(all->plugins[i]->problem);
        free(all->plugins[i]->parameters);
        free(all->plugins[i]);
    }
    free(all->plugins);
    *all = (catalog){0};
}

const plugin *catalog_load(catalog *all, const char *path) {
    const plugin *p = enter(all, path, BY_PATH_ONLY, true);
    load_waiting(all, !p->outside);
    return p;
}

static bool answers_to(const plugin *p, const char *name) {
    return p->loaded && p->problem == NULL && p->folder != BY_PATH_ONLY && same(p->about.name, name);
}

static bool is_loaded(const catalog *all, const char *name) {
    bool found = false;
    for (int i = 0; i < all->count; i++) {
        found |= answers_to(all->plugins[i], name);
    }
    return found;
}

bool catalog_has_at_hand(catalog *all, const char *name) {
    for (int i = 0; i < all->count; i++) {
        plugin *p = all->plugins[i];
        const char *file = path_name(p->path);
        if (!p->loaded && strncmp(file, name, strlen(name)) == 0 && same(file + strlen(name), ".so")) {
            p->loaded = true;
            p->problem = open_plugin(p);
        }
    }
    return is_loaded(all, name);
}

/* A short run should not wait for all of the installation's plugins. */
bool catalog_has(catalog *all, const char *name) {
    if (!catalog_has_at_hand(all, name)) {
        catalog_complete(all);
    }
    return is_loaded(all, name);
}

void catalog_offer(const catalog *all, suggestion *hint) {
    for (int i = 0; i < all->count; i++) {
        if (answers_to(all->plugins[i], all->plugins[i]->about.name)) {
            suggestion_offer(hint, all->plugins[i]->about.name);
        }
    }
}

const plugin *catalog_choose(const catalog *all, const char *name, place where, report *messages) {
    const plugin *chosen = NULL;
    for (int i = 0; i < all->count; i++) {
        const plugin *p = all->plugins[i];
        if (answers_to(p, name) && chosen == NULL) {
            chosen = p;
        } else if (chosen != NULL && answers_to(p, name)) {
            const bool tied = p->folder == chosen->folder;
            report_add(messages, tied ? ERROR : WARNING, where, "two plugins are named '%s': %s and %s; %s", name,
                       chosen->path, p->path,
                       tied ? "remove one, or give a path as the model" : "the first is used, by the search order");
        }
    }
    return chosen;
}
