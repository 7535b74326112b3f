/* Finding and loading plugins. */
#ifndef HERMAX_PHYSICS_MEDIUM_CATALOG_H
#define HERMAX_PHYSICS_MEDIUM_CATALOG_H

#include <hermax/plugin.h>
#include <sys/types.h>

#include "foundation/base/report.h"

typedef struct {
    char *path;
    dev_t device; /* With the inode, it tells when two paths lead to one file. */
    ino_t inode;
    char *problem; /* why the file cannot be used, or NULL */
    int folder;    /* its rank on the search path */
    bool outside;  /* of the installation */
    bool loaded;
    hx_plugin about;
    hx_parameter *parameters; /* in this version's layout */
} plugin;

typedef struct {
    plugin **plugins;
    int count;
} catalog;

/* Every .so on the search path, which starts with plugins/ in `scenario_folder`. */
catalog catalog_scan(const char *scenario_folder);
void catalog_free(catalog *all);

/* Loads one file. The result may have a problem. */
const plugin *catalog_load(catalog *all, const char *path);

/* The installation's own plugins are loaded only when catalog_has needs them, or by this. */
void catalog_complete(catalog *all);

bool catalog_has(catalog *all, const char *name);
/* The same, but of the installation's plugins it loads NAME.so alone. */
bool catalog_has_at_hand(catalog *all, const char *name);
void catalog_offer(const catalog *all, suggestion *hint);
/* The first plugin of this name, which exists. Rivals are reported. */
const plugin *catalog_choose(const catalog *all, const char *name, place where, report *messages);

#endif
