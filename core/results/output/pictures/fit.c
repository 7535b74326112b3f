#include "results/output/pictures/fit.h"

#include "foundation/base/status.h"
#include "results/output/pictures/script.h"

static text table_of(const material_fit *fit, bool published_only) {
    text csv = {0};
    text_add(&csv, "wavelength,n,k,n_fit,k_fit\n");
    for (const fit_row *row = fit->rows; row < fit->rows + fit->count; row++) {
        if (row->published || !published_only) {
            text_add(&csv, "%.12g,%.12g,%.12g,%.12g,%.12g\n", row->wavelength / 1e6, row->n, row->k, row->n_fit,
                     row->k_fit);
        }
    }
    return csv;
}

static int write_script(folder *out, const char *name, const material_fit *fit) {
    bool absorbs = false;
    int published = 0;
    for (int i = 0; i < fit->count; i++) {
        absorbs |= fit->rows[i].k > 0 || fit->rows[i].k_fit > 0;
        published += fit->rows[i].published;
    }
    const char *title = folder_name(out, "%s by %d pole%s, within %.2g%% of |n + ik|", fit->name, fit->poles,
                                    fit->poles == 1 ? "" : "s", 100 * fit->error);
    script s = script_begin(out, name, title, (picture_units){.physical = true}, absorbs ? 3 : 2, 1, 860, 250);
    text fine = table_of(fit, false);
    const char *curve = script_extract(&s, "csv", &fine), *points = quoted(&s, folder_name(out, "./%s.csv", name));
    free(fine.data);
    const double from = fit->rows[0].wavelength, to = fit->rows[fit->count - 1].wavelength;
    const double size = published > 60 ? 0.4 : 0.9;
    script_add(&s, "set xrange [%.9g:%.9g]\n%sset lmargin 12\nset rmargin 12\n", from, to,
               to > 8 * from ? "set logscale x\n" : "");
    for (int part = 0; part <= absorbs; part++) {
        script_add(&s,
                   "set ylabel '%c'\nplot %s skip 1 using (1e6*$1):%d with lines linewidth 2 title 'fit', "
                   "%s skip 1 using (1e6*$1):%d with points pointtype 7 pointsize %g title 'data'\n",
                   "nk"[part], curve, 4 + part, points, 2 + part, size);
    }
    script_add(&s,
               "set xlabel 'wavelength (\u00b5m)'\nset ylabel 'error (%% of |n + ik|)'\nset yrange [0:*]\n"
               "plot %s skip 1 using (1e6*$1):(100*sqrt((($4-$2)**2+($5-$3)**2)/($2**2+$3**2))) "
               "with linespoints linetype 3 pointtype 7 pointsize %g notitle\n",
               points, size);
    return script_finish(&s);
}

int write_fit(folder *out, const char *name, const material_fit *fit, bool plots) {
    text csv = table_of(fit, true);
    const int status = folder_write(out, folder_name(out, "%s.csv", name), &csv);
    free(csv.data);
    return status == STATUS_DONE && plots ? write_script(out, name, fit) : status;
}

int write_fits(folder *out, const problem *p, bool plots) {
    int status = STATUS_DONE;
    for (int i = 0; i < p->fit_count && status == STATUS_DONE; i++) {
        status = write_fit(out, folder_name(out, "material-fit-%d", i + 1), &p->fits[i], plots);
    }
    return status;
}
