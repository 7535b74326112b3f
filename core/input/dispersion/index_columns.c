#include "input/dispersion/index_columns.h"

#include <ctype.h>
#include <math.h>

typedef enum { AXIS, INDEX, EXTINCTION, EPS_REAL, EPS_IMAGINARY, ROLES } role;

static const char *const HEADS[ROLES] = {
    [AXIS] = "wavelength|wavelengths|wl|lambda|\u03bb|wvl|energy|frequency|wavenumber|nm|um|\u00b5m|\u03bcm|ev|thz",
    [INDEX] = "n|index|n_real|nr|n'",
    [EXTINCTION] = "k|kappa|\u03ba|extinction|n_imag|ni|n''|im(n)|imag(n)",
    [EPS_REAL] = "e1|eps1|eps_1|eps_r|eps_re|eps_real|eps'|epsilon1|\u03b51|\u03b5\u2081|\u03b5'|re(eps)|re(epsilon)",
    [EPS_IMAGINARY] =
        "e2|eps2|eps_2|eps_i|eps_im|eps_imag|eps''|epsilon2|\u03b52|\u03b5\u2082|\u03b5''|im(eps)|im(epsilon)"};

typedef struct {
    int column[ROLES]; /* or -1 */
} column_roles;

static role role_of(const char *head) {
    static const role by_precedence[] = {EPS_IMAGINARY, EPS_REAL, AXIS, EXTINCTION, INDEX};
    for (int i = 0; i < ROLES; i++) {
        if (has_word(head, HEADS[by_precedence[i]])) {
            return by_precedence[i];
        }
    }
    return ROLES;
}

/* Returns NULL, or what is unclear. */
static const char *assign_roles(const column_block *block, column_roles *roles) {
    int *column = roles->column, named = 0;
    *roles = (column_roles){{-1, -1, -1, -1, -1}};
    for (int i = 0; i < block->columns; i++) {
        const role found = role_of(block->heads[i]);
        if (found != ROLES && found != AXIS && column[found] >= 0) {
            return "two columns have the same kind of head; keep one n and one k";
        }
        if (found != ROLES && column[found] < 0) {
            column[found] = i;
            named += found != AXIS;
        }
    }
    column[AXIS] = MAX(column[AXIS], 0);
    if (named > 0) {
        const bool halved = column[INDEX] < 0 && (column[EPS_REAL] < 0) != (column[EPS_IMAGINARY] < 0);
        const bool unnamed = named == 1 && block->columns > 2;
        return halved || unnamed ? "name each column, as in: wavelength (nm), n, k" : NULL;
    }
    const bool permittivity = has_word(block->preamble, "e1e2|e1|eps1");
    if (block->columns > 3 || column[AXIS] > 0 || has_word(block->preamble, "psi|\u03c8|\u03a8")) {
        return "its columns need heads that hermax knows, as in: wavelength (nm), n, k";
    }
    column[permittivity ? EPS_REAL : INDEX] = 1;
    column[permittivity ? EPS_IMAGINARY : EXTINCTION] = block->columns > 2 ? 2 : -1;
    return NULL;
}

/* Optical wavelengths in metres, micrometres and nanometres lie far apart. Photon energies are like micrometres. */
static const spectral_unit *guess_unit(document *d, const column_block *block, int column, place where) {
    double least = INFINITY, most = 0;
    for (int i = 0; i < block->count; i++) {
        least = fmin(least, block->rows[i].cells[column]);
        most = fmax(most, block->rows[i].cells[column]);
    }
    const char *head = block->heads[column];
    if (has_word(head, "frequency|energy|omega|f")) {
        report_add(d->messages, ERROR, where, "the column '%s' needs its unit, in its head or as in 'unit: eV'", head);
        return NULL;
    }
    const char *name = most < 1e-2 ? "m" : (least >= 100 ? "nm" : "um");
    const bool unclear =
        least >= 2000 || (least < 100 && most > 100) || (!has_word(head, HEADS[AXIS]) && least > 0.45 && least < 100);
    report_add(d->messages, unclear ? WARNING : NOTICE, (place){.file = where.file},
               "the table has no unit, so its wavelengths are taken in %s; else put the unit in the header, as in "
               "'wavelength (nm)' or 'energy (eV)'",
               name);
    return spectral_unit_in(name);
}

static const spectral_unit *given_unit(document *d, const char *name, place where) {
    char *lower = pool_adopt(&d->memory, string_copy(name));
    for (char *c = lower; *c != '\0'; c++) {
        *c = (char)tolower((unsigned char)*c);
    }
    const spectral_unit *unit = spectral_unit_in(lower);
    if (unit == NULL) {
        report_add(d->messages, ERROR, where, "the unit '%s' is none of nm, um, m, angstrom, eV, THz and 1/cm", name);
    }
    return unit;
}

static double cell_of(const number_row *row, const column_roles *roles, role which) {
    return roles->column[which] < 0 ? NAN : row->cells[roles->column[which]];
}

static bool read_row(const number_row *row, const column_roles *roles, const spectral_unit *unit, index_data *data) {
    double n = cell_of(row, roles, INDEX), k = cell_of(row, roles, EXTINCTION);
    if (roles->column[INDEX] < 0 && roles->column[EPS_REAL] >= 0) {
        const double loss = roles->column[EPS_IMAGINARY] < 0 ? 0 : cell_of(row, roles, EPS_IMAGINARY);
        const double complex index = csqrt(cell_of(row, roles, EPS_REAL) + I * fabs(loss));
        n = creal(index);
        k = isfinite(loss) ? copysign(cimag(index), loss) : INFINITY;
    }
    const double wavelength = to_micrometres(unit, cell_of(row, roles, AXIS));
    if (!isfinite(cell_of(row, roles, AXIS)) || isinf(n) || isinf(k) || (isnan(n) && isnan(k))) {
        return false;
    }
    if (!isnan(n)) {
        data->n.points[data->n.count++] = (table_point){wavelength, n};
    }
    if (!isnan(k)) {
        data->k.points[data->k.count++] = (table_point){wavelength, k};
    }
    return true;
}

/* The database's own CSV files have a block for n, and one for k. */
bool read_index_columns(document *d, const column_file *file, const char *unit_name, index_data *data) {
    int rows = 0;
    for (int i = 0; i < file->count; i++) {
        rows += file->blocks[i].count;
    }
    *data = (index_data){.n.points = POOL_NEW(&d->memory, table_point, rows),
                         .k.points = POOL_NEW(&d->memory, table_point, rows)};
    const spectral_unit *unit = NULL;
    for (const column_block *block = file->blocks; block < file->blocks + file->count; block++) {
        place where = {file->path, block->rows[0].line, 1};
        column_roles roles;
        const char *unclear = assign_roles(block, &roles);
        if (unclear == NULL && block > file->blocks && data->n.count > 0 &&
            (roles.column[INDEX] >= 0 || data->k.count > 0)) {
            unclear = "a second table starts here, after a line that is no row of numbers";
        }
        if (unclear != NULL) {
            report_add(d->messages, ERROR, where, "this table of %d columns is unclear: %s", block->columns, unclear);
            return false;
        }
        const spectral_unit *stated = spectral_unit_of(block, roles.column[AXIS]);
        unit = unit_name ? given_unit(d, unit_name, where)
                         : (stated ? stated : (unit ? unit : guess_unit(d, block, roles.column[AXIS], where)));
        for (int i = 0; i < block->count; i++) {
            where.line = block->rows[i].line;
            if (unit != NULL && !read_row(&block->rows[i], &roles, unit, data)) {
                report_add(d->messages, ERROR, where, "a cell of this row is missing, or is no number");
                return false;
            }
        }
        if (unit == NULL) {
            return false;
        }
    }
    return settle_index_tables(d, (place){.file = file->path}, data);
}

/* Some write the index as n - i k. Otherwise a k below 0 is noise, since a medium here has no gain. */
static void settle_sign(document *d, place where, index_table *k) {
    double least = 0, most = 0;
    for (int i = 0; i < k->count; i++) {
        least = fmin(least, k->points[i].value);
        most = fmax(most, k->points[i].value);
    }
    const double sign = -least > most ? -1 : 1;
    for (int i = 0; i < k->count; i++) {
        k->points[i].value = fmax(0, sign * k->points[i].value);
    }
    if (sign < 0) {
        report_add(d->messages, NOTICE, where, "k is negative here, so the index is taken as n - i k, with loss");
    }
    if (fmin(-least, most) > 0.01) {
        report_add(d->messages, WARNING, where, "k changes its sign; where it would give gain, it is taken as 0");
    }
}

static bool is_sound(const index_table *table, double least_value) {
    bool sound = true;
    for (int i = 0; i < table->count; i++) {
        const table_point p = table->points[i];
        sound &= p.wavelength > 1e-9 && p.wavelength < 1e12 && p.value >= least_value && fabs(p.value) < 1e9;
    }
    return sound;
}

bool settle_index_tables(document *d, place where, index_data *data) {
    if (!is_sound(&data->n, 0) || !is_sound(&data->k, -INFINITY)) {
        report_add(d->messages, ERROR, where,
                   "in a table the wavelengths must be positive, and n must not be negative");
        return false;
    }
    index_table_settle(&data->n);
    index_table_settle(&data->k);
    settle_sign(d, where, &data->k);
    if (data->formula == 0 && data->n.count < 2) {
        report_add(d->messages, ERROR, where, "a table needs n at two wavelengths or more; for one, write {n: 1.5}");
        return false;
    }
    if (data->formula == 0) {
        data->range = (waveband){data->n.points[0].wavelength, data->n.points[data->n.count - 1].wavelength};
    }
    return true;
}
