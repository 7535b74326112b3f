#include "results/output/released_columns.h"

static bool is_among(const char *name, const char *const *names) {
    while (*names != NULL && !same(*names, name)) {
        names++;
    }
    return *names != NULL;
}

#define IS_AMONG(name, ...) is_among(name, (const char *const[]){__VA_ARGS__, NULL})

static column_role role_of(const char *name, table_kind kind) {
    if (IS_AMONG(name, "t", "omega", "x", "y", "z", "side", "order_x", "order_y", "order_z")) {
        return kind == ROWS_OF_MODES ? COLUMN_RESULT : COLUMN_KEY;
    }
    if (same(name, "wavelength")) {
        return COLUMN_RESTATED;
    }
    if (same(name, "error") || ends_with(name, "_error")) {
        return COLUMN_ERROR;
    }
    return same(name, "of_peak") ? COLUMN_REMARK : COLUMN_RESULT;
}

void recognise_released_columns(result_table *table, bool physical) {
    const table_kind spectral = column_named(table, "Q") > 0 ? ROWS_OF_MODES : ROWS_BY_KEYS;
    table->kind = column_named(table, "t") == 0 ? ROWS_IN_TIME : spectral;
    for (column_facts *facts = table->facts; facts < table->facts + table->columns; facts++) {
        const char *name = facts->name.text;
        facts->role = role_of(name, table->kind);
        facts->number = ends_with(name, "_re") ? REAL_PART : (ends_with(name, "_im") ? IMAGINARY_PART : REAL_NUMBER);
        const bool is_field = table->kind == ROWS_IN_TIME || facts->number != REAL_NUMBER;
        facts->family = is_field ? (unsigned char)name[0] : !lists_modes(table);
        facts->keeps_digits = IS_AMONG(name, "R", "T", "scattering");
        facts->incidental = lists_modes(table) && same(name, "amplitude");
        const bool pure = IS_AMONG(name, "R", "T", "A", "Q", "efficiency");
        facts->unit = make_label("%s", physical && !pure ? "SI" : "");
        if (table->kind != ROWS_IN_TIME && IS_AMONG(name, "omega", "wavelength")) {
            const bool omega = same(name, "omega");
            const shown_unit unit = {make_label("%s", omega ? "rad/fs" : "nm"), omega ? 1e-15 : 1e9};
            facts->look =
                (column_look){physical ? unit : (shown_unit){.factor = 1}, .quantity = make_label("%s", name)};
        }
    }
}
