#include "results/output/pictures/series.h"

#include "foundation/expression/graph.h"

static const char *csv_path(script *s, const char *inner, const char *name) {
    return folder_name(s->out, "./%s%s%s.csv", inner ? inner : "", inner ? "/" : "", name);
}

void add_energy_panel(script *s, const char *const *folders, int count, int dimensions) {
    static const char *const units[] = {"", "J/m^2", "J/m", "J"};
    script_add(s, "set xlabel %s\nset ylabel %s\nset format y '%%.12g'\nset autoscale xfix\nplot", time_label(s),
               quantity_label(s, "energy", s->units.physical && dimensions <= AXES ? units[dimensions] : ""));
    for (int i = 0; i < count; i++) {
        script_add(s, "%s %s skip 1 using ($1*%g):2 with lines title %s", i ? "," : "",
                   quoted(s, csv_path(s, folders[i], "energy")), s->units.time.factor,
                   quoted(s, folders[i] ? folders[i] : ""));
    }
    script_add(s, "\nset format y '%%g'\n");
}

int write_convergence_script(folder *out, const char *title, const char *across, bool logarithmic, int order) {
    script s = script_begin(out, "converge", title, (picture_units){.physical = false}, 1, 2, 600, 480);
    script_add(&s,
               "set key inside left top\nset logscale y\nset format y '%%.0e'\nset ylabel 'relative error'\nset grid\n"
               "set offsets graph 0.05, graph 0.05\n%sset xlabel '%s'\n",
               logarithmic ? "set logscale x\n" : "set xtics 1\n", across);
    if (order > 0) {
        script_add(&s, "stats 'converge.csv' using (log(column('error')) - %d * log(column('%s'))) nooutput\n", order,
                   across);
    }
    script_add(&s, "plot 'converge.csv' using '%s':'error' with linespoints pointtype 7 title 'error'", across);
    if (order > 0) {
        script_add(&s,
                   ", '' using '%s':(exp(STATS_median) / 3 * column('%s')**%d) with lines dashtype 2 title 'order %d'",
                   across, across, order, order);
    }
    script_add(&s, "\nset logscale x\nset xtics autofreq\nset xlabel 'degrees of freedom'\n"
                   "plot 'converge.csv' using 'degrees_of_freedom':'error' with linespoints pointtype 7 notitle\n");
    return script_finish(&s);
}
