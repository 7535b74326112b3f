#include <stdio.h>
#include <strings.h>

#include "cli/commands.h"
#include "foundation/base/paths.h"
#include "foundation/base/status.h"
#include "input/dispersion/index_file.h"
#include "input/scenario/library.h"

static const char *range_of(const hx_parameter *row) {
    if (row->flags & HX_FRACTION) {
        return "; 0 to 1";
    }
    return row->flags & HX_POSITIVE ? "; > 0" : (row->flags & HX_NONNEGATIVE ? "; >= 0" : "");
}

static void print_indented(const char *lines) {
    for (; lines != NULL && *lines != '\0'; lines += *lines == '\n') {
        const int length = (int)strcspn(lines, "\n");
        say("  %.*s\n", length, lines);
        lines += length;
    }
}

static void print_plugin(const plugin *p) {
    say("%s: %s\n(%s)\n\n", p->about.name, p->about.summary, p->path);
    print_indented(p->about.equations);
    say("\nParameters (any may vary in space; a unit is needed only in a physical scenario):\n");
    for (const hx_parameter *row = p->parameters; row < p->parameters + p->about.parameter_count; row++) {
        char *name = string_format("%s%s%s", row->list ? row->list : "", row->list ? "[]." : "", row->name);
        say("  %-16s %-8s %s%s", name, row->unit ? row->unit : "", row->meaning, range_of(row));
        say("%s%s\n", row->fallback ? "; default " : "",
            row->fallback ? row->fallback : (row->flags & HX_OPTIONAL ? "" : "; required"));
        free(name);
    }
}

static const char *text_under(const item *map, const char *key) {
    const item *value = item_get(map, key);
    return value ? value->text : NULL;
}

static void print_index(document *d, const char *of, const item *set) {
    index_data data;
    if (item_get(set, "DATA") == NULL || !read_index_data(d, set, &data)) {
        return;
    }
    say("  %s: valid range of wavelengths, in um: %g %g\n", of, data.range.from, data.range.to);
    if (data.formula == 0) {
        say("    a table of %d points, which is fitted over the band in use\n", data.n.count);
    } else {
        const item *entry = item_get(set, "DATA")->children[0];
        say("    %s%s: %s\n", data.formula <= 2 ? "Sellmeier " : "", text_under(entry, "type"),
            text_under(entry, "coefficients"));
    }
}

static void print_set(document *d, const item *set) {
    const item *material = item_get(set, "material");
    for (int i = 0; material != NULL && i < material->count; i++) {
        const item *value = material->children[i];
        if (value->type == ITEM_TEXT) {
            say("  %s: %s\n", value->key, value->text);
        }
        print_index(d, value->key, value);
    }
    print_index(d, "index", set);
}

static void print_named(document *d, library_entry named) {
    const item *aliases = item_get(named.file, "aliases"), *other = item_get(named.file, "otherwise");
    say("%s: %s\n", named.name, text_under(named.file, "summary"));
    for (int i = 0; aliases != NULL && i < aliases->count; i++) {
        say("%s%s%s", i ? ", " : "Also named ", aliases->children[i]->text, i + 1 < aliases->count ? "" : "\n");
    }
    say("\n");
    print_set(d, named.file);
    if (other != NULL) {
        say("\nBeyond that range, and without the parameters above unless a source lies in it:\n");
        print_set(d, other);
    }
    say("%s", text_under(named.file, "sources") ? "\nSources:\n" : "");
    print_indented(text_under(named.file, "sources"));
}

static const char CONDUCTOR_SUMMARY[] = "A perfect electric conductor, with no field inside and no loss";

static void list_all(const catalog *all, document *d) {
    report *messages = d->messages;
    say("Laws (material: {model: NAME, ...}):\n");
    for (int i = 0; i < all->count; i++) {
        const plugin *p = all->plugins[i];
        if (p->problem != NULL) {
            report_add(messages, WARNING, NOWHERE, "%s is passed over: %s", p->path, p->problem);
        } else if (catalog_choose(all, p->about.name, NOWHERE, messages) == p) {
            say("  %-23s %s%s%s\n", p->about.name, p->about.summary, p->outside ? "; from " : "",
                p->outside ? p->path : "");
        }
    }
    say("\nMaterials (material: NAME):\n");
    for (const char **name = library_names(d); *name != NULL; name++) {
        say("  %-23s %s\n", *name, text_under(library_find(d, *name).file, "summary"));
    }
    say("  %-23s %s\n", "pec", CONDUCTOR_SUMMARY);
    say("\nFor a law and its parameters: hermax materials NAME\n");
}

static int describe(catalog *all, const char *name, document *d) {
    const plugin *p =
        ends_with(name, ".so") ? catalog_load(all, name) : catalog_choose(all, name, NOWHERE, d->messages);
    if (p != NULL && p->problem != NULL) {
        return fail(STATUS_INPUT, "%s cannot be used: %s", p->path, p->problem);
    }
    if (p != NULL) {
        print_plugin(p);
        return STATUS_DONE;
    }
    const library_entry named = library_find(d, name);
    if (named.file != NULL) {
        print_named(d, named);
        return STATUS_DONE;
    }
    if (strcasecmp(name, "pec") == 0) {
        say("pec: %s\n", CONDUCTOR_SUMMARY);
        return STATUS_DONE;
    }
    suggestion hint = {.wrong = name};
    catalog_offer(all, &hint);
    for (const char **other = library_names(d); *other != NULL; other++) {
        suggestion_offer(&hint, *other);
    }
    char *advice = suggestion_finish(&hint);
    const int status = fail(STATUS_INPUT, "no medium is named '%s'; %s", name, advice);
    free(advice);
    return status;
}

static int command_materials(const options *o) {
    catalog all = catalog_scan(".");
    report messages = {0};
    document d = {.messages = &messages};
    int status = STATUS_DONE;
    catalog_complete(&all);
    if (o->operand == NULL) {
        list_all(&all, &d);
    } else {
        status = describe(&all, o->operand, &d);
    }
    fflush(stdout);
    report_show(&messages, NOTICE);
    report_free(&messages);
    pool_free(&d.memory);
    catalog_free(&all);
    return status;
}

const command materials_command = {
    .name = "materials",
    .usage = "materials [NAME]",
    .purpose = "list the media, or one's law and parameters",
    .alone = command_materials,
};
