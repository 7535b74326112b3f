#include "results/output/pictures/script.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "foundation/base/paths.h"
#include "foundation/base/status.h"
#include "foundation/expression/units.h"

void script_add(script *s, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&s->lines, format, arguments);
    va_end(arguments);
}

/* Within single quotes gnuplot leaves backquotes, macros and backslashes alone. Its escape for a quote
 * is unreliable beside the string's own ends, so quotes are joined on as strings of their own. */
const char *quoted(script *s, const char *raw) {
    text result = {0};
    text_add(&result, "'");
    for (const char *c = raw; *c != '\0'; c++) {
        if (*c == '\'') {
            text_add(&result, "'.\"\\047\".'");
        } else {
            text_add_bytes(&result, (unsigned char)*c < ' ' ? " " : c, 1);
        }
    }
    text_add(&result, "'");
    return pool_adopt(&s->out->memory, result.data);
}

/* The line colours are Okabe and Ito's, which stay apart for colour-blind readers. */
script script_begin(folder *out, const char *name, const char *title, picture_units units, int rows, int columns,
                    int width, int height) {
    static const char *const colours[] = {"0072b2", "d55e00", "009e73", "cc79a7", "e69f00", "56b4e9", "000000"};
    script s = {out, name, .units = units};
    script_add(&s, "# Edit this script at will, then run `hermax plot` on its folder, or gnuplot on it from there.\n");
    script_add(&s, "set encoding utf8\nset terminal pngcairo noenhanced size %d,%d font 'sans,11'\n", columns * width,
               rows * height + 30);
    script_add(&s, "set output %s\n", quoted(&s, folder_name(out, "./%s.png", name)));
    for (int i = 0; i < COUNT_OF(colours); i++) {
        script_add(&s, "set linetype %d linecolor rgb '#%s' linewidth 1.3\n", i + 1, colours[i]);
    }
    script_add(&s, "set linetype cycle %d\nset datafile separator ','\nset tics out nomirror\nset format '%%g'\n",
               COUNT_OF(colours));
    script_add(&s, "set key outside right top samplen 2 Left reverse\nset multiplot layout %d,%d title %s\n", rows,
               columns, quoted(&s, title[0] ? title : " "));
    return s;
}

const char *script_extract(script *s, const char *suffix, const text *data) {
    const char *name = folder_name(s->out, "plot-data/%s-%d.%s", s->name, ++s->extracts, suffix);
    s->status = s->status ? s->status : folder_write(s->out, name, data);
    return quoted(s, name);
}

int script_finish(script *s) {
    script_add(s, "unset multiplot\n");
    s->status = s->status ? s->status : folder_claim(s->out, folder_name(s->out, "%s.png", s->name));
    s->status = s->status ? s->status : folder_write(s->out, folder_name(s->out, "%s.gp", s->name), &s->lines);
    free(s->lines.data);
    return s->status;
}

picture_units picture_units_for(bool physical, double size, double end) {
    return (picture_units){physical, fitting_unit(physical, size, "m"), fitting_unit(physical, fabs(end), "s")};
}

double solver_length_factor(const script *s) {
    return s->units.physical ? s->units.length.factor * dimension_scale(LENGTH) : 1;
}

const char *length_label(script *s, int axis) {
    return quantity_label(s, folder_name(s->out, "%c", 'x' + axis), s->units.length.name.text);
}

const char *time_label(script *s) {
    return quantity_label(s, "t", s->units.time.name.text);
}

const char *quantity_label(script *s, const char *name, const char *unit) {
    return quoted(s, unit[0] ? folder_name(s->out, "%s (%s)", name, unit) : name);
}

typedef enum { DRAWN, FAILED, NO_GNUPLOT } drawing;

/* No shell is involved, and the "./" keeps a name from being read as an option or a pipe. */
static drawing run_gnuplot(folder *out, const char *name, bool silent) {
    char program[] = "gnuplot", defaults[] = "--default-settings", *path = string_format("./%s", name);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, out->path);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (silent) {
        posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    }
    pid_t child = 0;
    int status = 1;
    const int error = posix_spawnp(&child, program, &actions, NULL, (char *[]){program, defaults, path, NULL}, environ);
    while (error == 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    posix_spawn_file_actions_destroy(&actions);
    free(path);
    return error != 0 ? NO_GNUPLOT : (status == 0 ? DRAWN : FAILED);
}

static drawing draw_one(folder *out, const char *name) {
    const drawing result = run_gnuplot(out, name, true);
    if (result == FAILED) {
        fprintf(stderr, "warning: gnuplot fails on %s:\n", folder_path(out, name));
        run_gnuplot(out, name, false);
    }
    return result;
}

static drawing draw_folder(folder *out, bool deep) {
    drawing worst = DRAWN;
    for (int i = 0; i < out->count && worst != NO_GNUPLOT; i++) {
        const char *name = out->names[i], *path = folder_path(out, name);
        drawing result = DRAWN;
        if (ends_with(name, ".gp") && path_exists(path)) {
            result = draw_one(out, name);
        } else if (deep && ends_with(name, "/") && folder_holds_results(path)) {
            folder inner;
            result = folder_open(&inner, path) == STATUS_DONE ? draw_folder(&inner, true) : FAILED;
            folder_close(&inner);
        }
        worst = MAX(worst, result);
    }
    return worst;
}

static bool conclude(const folder *out, drawing result) {
    if (result == NO_GNUPLOT) {
        fprintf(stderr,
                "note: gnuplot was not found, so there are no pictures yet. Install it (on Debian, gnuplot-nox), "
                "then run: hermax plot %s\n",
                out->path);
    }
    return result == DRAWN;
}

bool draw_pictures(folder *out, bool deep) {
    return conclude(out, draw_folder(out, deep));
}

bool draw_picture(folder *out, const char *script_name) {
    return conclude(out, draw_one(out, script_name));
}
