/* `hermax fit` */
#include <math.h>
#include <stdio.h>

#include "cli/commands.h"
#include "foundation/base/paths.h"
#include "foundation/base/status.h"
#include "input/dispersion/fit.h"
#include "input/dispersion/index_file.h"
#include "input/scenario/library.h"
#include "results/output/pictures/fit.h"
#include "results/output/pictures/script.h"

/* With no box to go by, loss counts if it shows over this many micrometres. */
static const double USUAL_PATH = 100;

/* A wavelength for `unit` LENGTH, which a frequency or a photon energy may stand for; else a pure number. */
static double read_option(const char *flag, const char *value, dimension unit, double fallback, report *messages) {
    if (value == NULL) {
        return fallback;
    }
    const scope names = {.g = graph_new(), .units = true};
    const formula read = formula_read(&names, value);
    double number = graph_number(names.g, read.value.component[0]);
    const bool frequency = dimension_equal(unit, LENGTH) && dimension_equal(read.value.unit, FREQUENCY);
    number = frequency ? (counts_radians(read.value.counts) ? 2 * M_PI : 1) / number : number;
    const bool wavelength = dimension_equal(unit, LENGTH);
    if (read.error != NULL || !(number > 0 && number < (wavelength ? 1e12 : 1)) ||
        !(frequency || dimension_equal(read.value.unit, unit))) {
        report_add(messages, ERROR, NOWHERE, "%s needs %s, not '%s'", flag,
                   wavelength ? "a wavelength with its unit, as in 400nm or 1.5eV" : "a share of |n + ik|, as in 0.01",
                   value);
    }
    free(read.error);
    graph_free(names.g);
    return number;
}

static fit_request request_from(const options *o, report *messages) {
    const double from = read_option("--from", o->from, LENGTH, 0, messages);
    const double to = read_option("--to", o->to, LENGTH, INFINITY, messages);
    return (fit_request){.band = {fmin(from, to), fmax(from, to)},
                         .band_stated = o->from != NULL && o->to != NULL,
                         .tolerance = read_option("--tolerance", o->tolerance, DIMENSIONLESS, 0, messages),
                         .path = USUAL_PATH};
}

static bool fit_operand(document *d, const options *o, fit_request *request, dispersion *found) {
    index_data data, other;
    request->name = pool_adopt(&d->memory, string_as_utf8(path_name(o->operand)));
    if (path_exists(o->operand)) {
        return read_index_file(d, o->operand, o->unit, &data) && find_dispersion(d, &data, NULL, request, found);
    }
    const library_entry named = library_find(d, o->operand);
    if (item_get(named.file, "DATA") == NULL) {
        report_add(d->messages, ERROR, NOWHERE, "%s is no file, and no material with one index; see hermax materials",
                   request->name);
        return false;
    }
    const library_sets sets = library_sets_for(d, named.file, request->band);
    const bool has_other = sets.second != NULL && read_index_data(d, sets.second, &other);
    return read_index_data(d, sets.first, &data) &&
           find_dispersion(d, &data, has_other ? &other : NULL, request, found);
}

static void print_material(document *d, const dispersion *found) {
    const material_fit *fit = &found->record;
    if (found->exact) {
        say("# The data's formula is exactly these poles.\n");
    } else {
        say("# From %.4g to %.4g um, within %.2g%% of |n + ik|.\n", fit->rows[0].wavelength,
            fit->rows[fit->count - 1].wavelength, 100 * fit->error);
    }
    const item *poles = pole_model_list(d, NOWHERE, &found->model);
    say("material:\n  model: lorentz\n  eps_inf: %.15g\n  poles:%s\n", found->model.eps_inf, poles->count ? "" : " []");
    for (int i = 0; i < poles->count; i++) {
        const item *pole = poles->children[i];
        for (int k = 0; k < pole->count; k++) {
            say("%s%s: %s", k ? ", " : "    - {", pole->children[k]->key, pole->children[k]->text);
        }
        say("}\n");
    }
}

static int write_results(const char *path, const material_fit *fit) {
    folder out;
    int status = folder_open(&out, path);
    status = status ? status : write_fit(&out, "fit", fit, true);
    if (status == STATUS_DONE) {
        draw_pictures(&out, false);
        fprintf(stderr, "The fit and the data are in %s\n", folder_path(&out, "fit.csv"));
    }
    folder_close(&out);
    return status;
}

static int command_fit(const options *o) {
    report messages = {0};
    document d = {.messages = &messages};
    fit_request request = request_from(o, &messages);
    dispersion found;
    const bool fitted = messages.errors == 0 && fit_operand(&d, o, &request, &found);
    report_show(&messages, NOTICE);
    int status = fitted ? STATUS_DONE : STATUS_INPUT;
    if (fitted) {
        print_material(&d, &found);
        fflush(stdout);
        status = found.record.count > 0 ? write_results(o->output, &found.record) : STATUS_DONE;
    }
    report_free(&messages);
    pool_free(&d.memory);
    return status;
}

const command fit_command = {
    .name = "fit",
    .operand = "a file of n and k, or a material's name",
    .usage = "fit FILE --from 400nm --to 1um",
    .purpose = "fit poles to n and k; print the material",
    .allowed = OUTPUT_OPTION | FIT_OPTIONS,
    .alone = command_fit,
};
