#include <ctype.h>
#include <sys/stat.h>

#include "cli/commands.h"
#include "foundation/base/paths.h"
#include "foundation/base/status.h"

static bool is_model_name(const char *name) {
    bool valid = isalpha((unsigned char)name[0]) && strlen(name) <= LONGEST_NAME;
    for (const char *c = name; *c != '\0'; c++) {
        valid &= isalnum((unsigned char)*c) || *c == '_' || *c == '-';
    }
    return valid;
}

/* The headers' folder as one word for the shell, inside a Makefile. */
static char *include_word(void) {
    char *path = path_home(HOME_INCLUDE);
    text word = {0};
    for (const char *c = path; *c != '\0'; c++) {
        const bool plain = isalnum((unsigned char)*c) || strchr("/._-+", *c) || (unsigned char)*c > 127;
        text_add(&word, "%s%s%c", plain ? "" : "\\", *c == '$' ? "$" : "", *c);
    }
    free(path);
    return word.data;
}

static int copy_template(const char *template_name, const char *name, const char *suffix) {
    pool memory = {0};
    const char *const stand_ins[] = {"my_law", "../../include"}, *const values[] = {
                                                                     name, pool_adopt(&memory, include_word())};
    const char *from = pool_adopt(&memory, path_join(pool_adopt(&memory, path_home(HOME_TEMPLATE)), template_name));
    const char *to =
        pool_adopt(&memory, suffix ? string_format("%s/%s%s", name, name, suffix) : path_join(name, template_name));
    text original = {0}, filled = {0};
    int status = read_file(from, LARGEST_FILE, &original) ? STATUS_DONE : fail_system("read the template", from);
    for (const char *c = text_string(&original); *c != '\0';) {
        const int which = strncmp(c, stand_ins[0], strlen(stand_ins[0])) == 0 ? 0 : 1;
        const bool replaced = strncmp(c, stand_ins[which], strlen(stand_ins[which])) == 0;
        text_add_bytes(&filled, replaced ? values[which] : c, replaced ? (int64_t)strlen(values[which]) : 1);
        c += replaced ? strlen(stand_ins[which]) : 1;
    }
    status = status || write_file(to, &filled) ? status : fail_system("write", to);
    free(original.data);
    free(filled.data);
    pool_free(&memory);
    return status;
}

static int command_plugin_new(const options *o) {
    const char *name = o->operand;
    if (!is_model_name(name)) {
        return fail(STATUS_INPUT, "'%s' cannot name a model: start with a letter, and use letters, digits, '_' and '-'",
                    name);
    }
    if (path_exists(name)) {
        return fail(STATUS_INPUT, "%s exists already, and is left alone; choose another name", name);
    }
    catalog all = catalog_scan(".");
    const bool taken = catalog_has(&all, name);
    catalog_free(&all);
    if (taken) {
        return fail(STATUS_INPUT, "a model named '%s' exists already; choose another name", name);
    }
    int status = mkdir(name, 0777) == 0 ? STATUS_DONE : fail_system("make the folder", name);
    status = status ? status : copy_template("my_law.c", name, ".c");
    status = status ? status : copy_template("my_law.yaml", name, ".yaml");
    status = status ? status : copy_template("Makefile", name, NULL);
    if (status == STATUS_DONE) {
        say("Wrote %s/. Edit the law in %s/%s.c, and then:\n  make -C %s\n  hermax plugin test %s/%s.so\n  hermax "
            "%s/%s.yaml\n",
            name, name, name, name, name, name, name, name);
    }
    return status;
}

const command plugin_new_command = {
    .name = "plugin",
    .second = "new",
    .operand = "a name",
    .usage = "plugin new NAME",
    .purpose = "write a folder with a working law to edit",
    .alone = command_plugin_new,
};
