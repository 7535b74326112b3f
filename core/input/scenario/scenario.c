#include "input/scenario/scenario.h"

#include "foundation/base/paths.h"
#include "input/monitors/kind.h"
#include "input/monitors/monitors.h"
#include "input/reading/edits.h"
#include "input/scenario/bloch.h"
#include "input/scenario/brief_pulse.h"
#include "input/scenario/discretisation.h"
#include "input/scenario/fields.h"
#include "input/scenario/harmonics.h"
#include "input/scenario/open_end.h"
#include "input/scenario/recording.h"
#include "input/scenario/regions.h"
#include "input/sources/sources.h"
#include "physics/medium/conformance.h"
#include "physics/problem/grazing.h"

bool scenario_open(scenario_file *file, const char *path, const char *const *assignments, int count, report *messages) {
    *file = (scenario_file){.document.messages = messages};
    file->folder = pool_adopt(&file->document.memory, path_folder(path));
    file->root = document_load(&file->document, path);
    if (file->root != NULL && file->root->type != ITEM_MAP) {
        report_add(messages, ERROR, file->root->where,
                   "%s; a scenario is a mapping with keys such as domain, material and sources",
                   file->root->count > 0 || file->root->text[0] ? "this is no scenario" : "the file is empty");
    }
    if (file->root == NULL || file->root->type != ITEM_MAP) {
        return false;
    }
    for (int i = 0; i < count; i++) {
        document_set(&file->document, file->root, assignments[i]);
    }
    file->plugins = catalog_scan(file->folder);
    return true;
}

void scenario_close(scenario_file *file) {
    catalog_free(&file->plugins);
    pool_free(&file->document.memory);
}

int scenario_compared_count(const scenario_file *file) {
    const item *media = item_get(file->root, "compare");
    return media != NULL && media->type == ITEM_MAP ? media->count : 0;
}

const char *scenario_compared_name(const scenario_file *file, int index) {
    return item_get(file->root, "compare")->children[index]->key;
}

/* The first number with a unit, such as "800 nm" or "5/fs", outside what is only text. */
static const item *find_unit(const item *node, const item *constants) {
    static const char *const wordy[] = {"title", "checkpoint", "name", "model", "file"};
    for (int i = 0; i < COUNT_OF(wordy); i++) {
        if (same(node->key, wordy[i])) {
            return NULL;
        }
    }
    bool after_number = false;
    for (token t = next_token(node->text, 0); t.kind != TOKEN_END; t = next_token(node->text, t.end)) {
        double value = 0;
        dimension unit;
        if (after_number && t.kind == TOKEN_NAME && unit_lookup(t.name, &value, &unit) &&
            item_get(constants, t.name) == NULL) {
            return node;
        }
        after_number = t.kind == TOKEN_NUMBER;
    }
    const item *found = NULL;
    for (int i = 0; i < node->count && found == NULL; i++) {
        found = find_unit(node->children[i], constants);
    }
    return found;
}

static void bind_coordinates(reader *r) {
    problem *p = r->p;
    const item *domain = item_get(r->root, "domain"), *unit = find_unit(r->root, item_get(r->root, "constants"));
    p->dimensions = item_get(domain, "z") ? 3 : (item_get(domain, "y") ? 2 : 1);
    p->physical = r->names.units = unit != NULL;
    r->first_unit = unit ? unit->where : NOWHERE;
    for (int axis = 0; axis <= TIME_AXIS; axis++) {
        const dimension d = axis == TIME_AXIS ? DURATION : LENGTH;
        const term leaf = graph_leaf(p->g, OP_COORDINATE, axis);
        if (axis < p->dimensions || axis == TIME_AXIS) {
            scope_bind(&r->names, (char[]){"xyzt"[axis], '\0'}, scalar_quantity(leaf, p->physical ? d : DIMENSIONLESS));
        }
    }
}

static void read_constants(reader *r) {
    item *constants = read_map(r, item_get(r->root, "constants"), NULL);
    for (int i = 0; constants != NULL && i < constants->count; i++) {
        item *value = constants->children[i];
        formula read = {0};
        if (!formula_allows_name(value->key) || (value->key[1] == '\0' && strchr("xyzt", value->key[0]))) {
            report_add(r->messages, ERROR, value->key_where,
                       "'%s' cannot name a constant: use letters, digits and '_', and not x, y, z, t, pi or a function",
                       value->key);
        } else {
            const bool known = read_quantity(r, value, &read);
            scope_bind(&r->names, value->key, known ? read.value : scalar_quantity(ONE, DIMENSIONLESS));
        }
    }
}

static void read_vacuum(reader *r) {
    item *vacuum = read_map(r, item_get(r->root, "vacuum"), KEYS("epsilon", "mu"));
    if (vacuum != NULL && r->p->physical) {
        refuse(r, vacuum, "a scenario with physical units has the SI vacuum; remove this");
    }
    r->p->epsilon = read_number(r, item_get(vacuum, "epsilon"), DIMENSIONLESS, POSITIVE, 1);
    r->p->mu = read_number(r, item_get(vacuum, "mu"), DIMENSIONLESS, POSITIVE, 1);
}

/* What may change between a checkpoint and its resumption is left out. */
static void write_identity(reader *r, scenario *s) {
    item *kept = item_clone(&s->document, r->root);
    item_remove(kept, "title");
    item_remove(kept, "checkpoint");
    item_remove(item_get(kept, "time"), "end");
    item_remove(item_get(kept, "output"), "plots");
    item_remove(item_get(kept, "output"), "times");
    item_remove(item_get(kept, "output"), "every");
    item *media = item_get(kept, "compare");
    if (media != NULL) {
        media->children[0] = media->children[MAX(r->changes.compared, 1) - 1];
        media->count = 1;
    }
    document_flatten(kept, "", &s->identity);
    text_add(&s->identity, "%s", r->cover_harmonics ? HARMONICS_LINE : "");
    for (int i = 0; i < r->p->medium_count; i++) {
        placed_law sample = {r->p->g, &r->p->media[i].law, {0}};
        for (int axis = 0; axis < r->p->dimensions; axis++) {
            sample.coordinates[axis] = 0.59 * r->p->axes[axis].low + 0.41 * r->p->axes[axis].high;
        }
        text_add(&s->identity, "the law of medium %d (%s)=%.10g\n", i + 1, sample.law->source->about.name,
                 law_signature(&sample));
    }
    bool added = false;
    for (int i = 0; i < r->p->monitor_count; i++) {
        added |= r->p->monitors[i].drop_added_sums != NULL;
    }
    text_add(&s->identity, "%s", added ? ADDED_SUMS_LINE : "");
    text_add(&s->identity, "%s", axis_of_orders(r->p) >= 0 || r->p->bears_reflection ? ABSORBERS_LINE : "");
}

/* What comes back from the absorbers mostly misses a single object, and passes out of its cross section's box again. A
 * reflection that the scenario names is kept as it is. */
static bool bears_reflection(const reader *r) {
    const problem *p = r->p;
    bool bears = p->monitor_count > 0 && p->source_count > 0 &&
                 item_get(item_get(r->root, "domain"), "absorber") == NULL && p->absorber_reflection > 0 &&
                 p->sources->layer_count == 1 && item_get(item_get(r->root, "output"), "fields") == NULL;
    for (int i = 0; i < p->monitor_count; i++) {
        bears &= p->monitors[i].kind->errs.phase_is_free;
    }
    return bears;
}

static void read_sections(reader *r, scenario *s, media_reader *read_its_media) {
    read_map(r, r->root,
             KEYS("title", "constants", "domain", "time", "method", "material", "compare", "regions", "initial",
                  "sources", "forcing", "exact", "vacuum", "monitors", "output", "checkpoint", "accuracy", "sweep"));
    s->title = read_text(r, item_get(r->root, "title"), "");
    bind_coordinates(r);
    read_constants(r);
    read_vacuum(r);
    read_accuracy(r, s);
    read_domain(r);
    read_time(r);
    read_method(r);
    read_sources(r);
    const int errors = r->messages->errors;
    read_its_media(r);
    r->media_known = r->messages->errors == errors;
    fit_sources(r);
    read_fields(r);
    plan_open_end(r, s);
    read_monitors(r);
    check_bloch_run(r);
    if (r->messages->errors == 0) {
        r->p->bears_reflection = bears_reflection(r);
        r->p->cut_offs = pool_adopt(&s->document.memory, find_cut_offs(r->p, &r->p->cut_off_count));
    }
    read_output(r, s);
}

static scenario *read_covering(scenario_file *file, variation changes, bool harmonics, bool *has_ranges,
                               report *messages) {
    scenario *s = NEW(scenario, 1);
    s->document.messages = messages;
    s->problem.g = graph_new();
    reader r = {&s->document,
                &s->problem,
                file->folder,
                &file->plugins,
                item_clone(&s->document, file->root),
                changes,
                messages,
                {.g = s->problem.g},
                .next_variable = FIRST_STATE,
                .cover_harmonics = harmonics};
    s->document.items = -MOST_ITEMS; /* The limit has held for the file; copies of it do not count. */
    document_write(r.root, &s->resolved);
    read_sections(&r, s, file->read_media ? file->read_media : read_media);
    scope_free(&r.names);
    if (messages->errors > 0) {
        scenario_free(s);
        return NULL;
    }
    write_identity(&r, s);
    plan_brief_pulse(&r, s);
    *has_ranges = r.has_ranges;
    return s;
}

/* Only the media tell which harmonics there will be, so a scenario whose materials must cover some is read again. */
scenario *scenario_read(scenario_file *file, variation changes, report *messages) {
    report first = {.errors = messages->errors};
    bool has_ranges = false;
    scenario *s = read_covering(file, changes, false, &has_ranges, &first);
    if (s != NULL && has_ranges && !file->omits_harmonics && makes_harmonics(&s->problem)) {
        scenario_free(s);
        s = read_covering(file, changes, true, &has_ranges, messages);
    } else {
        report_merge(messages, &first);
    }
    report_free(&first);
    if (s != NULL) {
        s->document.messages = messages;
    }
    return s;
}

void scenario_free(scenario *s) {
    if (s == NULL) {
        return;
    }
    for (int i = 0; i < s->problem.medium_count; i++) {
        law_free(&s->problem.media[i].law);
    }
    graph_free(s->problem.g);
    free(s->resolved.data);
    free(s->identity.data);
    pool_free(&s->document.memory);
    free(s);
}
