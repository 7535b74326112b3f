#include "input/reading/columns.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>

#include "foundation/base/paths.h"
#include "foundation/expression/lexer.h"
#include "input/reading/encoding.h"

enum { LONGEST_CELL = 96, LARGEST_TABLE = 16 << 20 };

typedef struct {
    char separator, decimal;
} dialect;

typedef struct {
    char cells[MOST_COLUMNS][LONGEST_CELL];
    int count;
} split_line;

/* Copies one cell, without quotes and outer spaces, and returns what follows it. */
static const char *take_cell(const char *at, char separator, char *cell) {
    int length = 0;
    bool quoted = false;
    for (; *at != '\0' && (quoted || !(*at == separator || (separator == ' ' && *at == '\t'))); at++) {
        quoted ^= *at == '"';
        if (*at != '"' && length < LONGEST_CELL - 1 && (length > 0 || !isspace((unsigned char)*at))) {
            cell[length++] = *at;
        }
    }
    while (length > 0 && isspace((unsigned char)cell[length - 1])) {
        length--;
    }
    cell[length] = '\0';
    return at;
}

/* Between spaces, "Wavelength (nm)" is one cell. */
static void split(const char *line, char separator, split_line *into) {
    into->count = 0;
    for (const char *at = line; *at != '\0' && into->count < MOST_COLUMNS; at += *at != '\0') {
        char *cell = into->cells[into->count];
        at = take_cell(at, separator, cell);
        if (separator == ' ' && into->count > 0 && (cell[0] == '(' || cell[0] == '[')) {
            char *before = into->cells[into->count - 1];
            const size_t used = strlen(before), added = MIN(strlen(cell), LONGEST_CELL - 1 - used);
            memmove(before + used, cell, added);
            before[used + added] = '\0';
        } else {
            into->count += separator != ' ' || cell[0] != '\0';
        }
    }
}

/* Any other mark before exactly three digits parts thousands. */
static double number_in(const char *cell, char decimal) {
    char plain[LONGEST_CELL] = {0};
    int length = 0;
    bool fraction = false;
    for (const char *c = cell; *c != '\0'; c++) {
        const bool mark = *c != decimal && strchr(".,' ", *c) != NULL;
        const bool leading_zero = length > 0 && plain[0] == '0';
        if (mark && (fraction || length == 0 || leading_zero || strspn(c + 1, "0123456789") != 3)) {
            return INFINITY;
        }
        fraction |= *c == decimal;
        if (!mark) {
            plain[length++] = (char)(*c == decimal ? '.' : *c);
        }
    }
    token t = next_token(plain, 0);
    const double sign = t.kind == '-' ? -1 : 1;
    t = t.kind == '-' || t.kind == '+' ? next_token(plain, t.end) : t;
    return cell[0] == '\0' ? NAN : (t.kind == TOKEN_NUMBER && plain[t.end] == '\0' ? sign * t.number : INFINITY);
}

static int numbers_among(const split_line *line, char decimal) {
    int count = 0;
    for (int i = 0; i < line->count; i++) {
        count += isfinite(number_in(line->cells[i], decimal));
    }
    return count;
}

static bool is_comment(const char *line) {
    const char *start = line + strspn(line, " \t\"");
    return *start != '\0' && strchr("#%!/", *start) != NULL;
}

/* The one that makes the most lines wholly numbers. */
static dialect find_dialect(char *const *lines, int count) {
    enum { LINES_TRIED = 400 };
    static const char separators[] = ";\t,| ";
    dialect best = {',', '.'};
    int best_score = 0;
    split_line line;
    for (int i = 0; i < 2 * (int)strlen(separators); i++) {
        const dialect tried = {separators[i / 2], i % 2 ? ',' : '.'};
        int score = 0;
        for (int k = 0; k < count; k += 1 + count / LINES_TRIED) {
            split(lines[k], tried.separator, &line);
            const int numbers = numbers_among(&line, tried.decimal);
            score += numbers >= 2 ? MOST_COLUMNS + numbers - line.count : 0;
        }
        best = score > best_score ? tried : best;
        best_score = MAX(score, best_score);
    }
    return best;
}

static char *lowered(document *d, char *owned) {
    for (char *c = owned; *c != '\0'; c++) {
        *c = (char)tolower((unsigned char)*c);
    }
    return pool_adopt(&d->memory, owned);
}

/* The header is the last line of text, or the last two if one has the names and the other the units. */
static void read_heads(document *d, column_block *block, char *const *lines, int end, char separator) {
    split_line line;
    for (int i = 0; i < MOST_COLUMNS; i++) {
        block->heads[i] = "";
    }
    for (int k = end - 1, taken = 0; k >= 0 && taken < 2; k--) {
        split(lines[k] + strspn(lines[k], "#%!/ "), separator, &line);
        const bool blank = lines[k][strspn(lines[k], " \t,;|-=")] == '\0';
        const bool fits = line.count == block->columns || (line.count > block->columns && separator != ' ');
        if (!blank && (!fits || numbers_among(&line, '.') > 0 || line.cells[block->columns - 1][0] == '\0') &&
            taken > 0) {
            return;
        }
        for (int i = 0; i < block->columns && fits && !blank; i++) {
            block->heads[i] =
                lowered(d, string_format("%s%s%s", line.cells[i], block->heads[i][0] ? " " : "", block->heads[i]));
        }
        taken += blank ? 0 : (fits ? 1 : 2);
    }
}

static void drop_empty_columns(column_block *block) {
    int kept = 0;
    for (int i = 0; i < block->columns; i++) {
        bool used = false;
        for (int k = 0; k < block->count; k++) {
            used |= !isnan(block->rows[k].cells[i]);
            block->rows[k].cells[kept] = block->rows[k].cells[i];
        }
        block->heads[kept] = block->heads[i];
        kept += used;
    }
    block->columns = kept;
}

/* Within the rows, one number is enough, so that a faulty row is not taken for a header. */
static bool is_row(const char *whole, const split_line *line, dialect how, bool within) {
    const int numbers = is_comment(whole) ? 0 : numbers_among(line, how.decimal);
    int words = 0;
    for (int i = 0; i < line->count; i++) {
        words += isinf(number_in(line->cells[i], how.decimal)) != 0;
    }
    return within ? numbers > 0 : numbers >= 2 && words < numbers;
}

/* Reads the rows that start at lines[*at], and moves past them. */
static column_block read_rows(document *d, char *const *lines, int count, int *at, dialect how) {
    column_block block = {0};
    split_line line;
    int end = *at;
    for (; end < count; end++) {
        split(lines[end], how.separator, &line);
        if (is_row(lines[end], &line, how, true)) {
            block.count++;
            while (line.cells[line.count - 1][0] == '\0') {
                line.count--;
            }
            block.columns = MAX(block.columns, line.count);
        } else if (!is_comment(lines[end]) && lines[end][strspn(lines[end], " \t,;|\"")] != '\0') {
            break;
        }
    }
    block.rows = POOL_NEW(&d->memory, number_row, block.count);
    double *cells = POOL_NEW(&d->memory, double, (int64_t)block.count *block.columns);
    for (number_row *next = block.rows; *at < end; ++*at) {
        split(lines[*at], how.separator, &line);
        if (is_row(lines[*at], &line, how, true)) {
            *next++ = (number_row){cells, *at + 1};
            for (int i = 0; i < block.columns; i++) {
                *cells++ = i < line.count ? number_in(line.cells[i], how.decimal) : NAN;
            }
        }
    }
    return block;
}

static char **cut_into_lines(char *contents, int *count) {
    char **lines = NULL;
    for (char *at = contents; at != NULL && *at != '\0';) {
        *APPEND(lines, *count) = at;
        char *end = at + strcspn(at, "\r\n");
        at = end + (*end != '\0') + (end[0] == '\r' && end[1] == '\n');
        *end = '\0';
    }
    return lines;
}

column_file columns_parse(document *d, const char *path, text *bytes) {
    column_file file = {.path = pool_adopt(&d->memory, string_copy(path))};
    if (!decode_text(bytes)) {
        report_add(d->messages, ERROR, (place){.file = file.path}, "this is no text; save the table as CSV");
        return file;
    }
    int count = 0;
    char **lines = cut_into_lines(bytes->data, &count);
    const dialect how = find_dialect(lines, count);
    split_line line;
    for (int at = 0, first = 0; at < count;) {
        split(lines[at], how.separator, &line);
        if (!is_row(lines[at], &line, how, false)) {
            at++;
            continue;
        }
        text preamble = {0};
        for (int k = first; k < at; k++) {
            text_add(&preamble, "%s\n", lines[k]);
        }
        const int start = at;
        column_block block = read_rows(d, lines, count, &at, how);
        block.preamble = preamble.data ? lowered(d, preamble.data) : "";
        read_heads(d, &block, lines + first, start - first, how.separator);
        drop_empty_columns(&block);
        *APPEND(file.blocks, file.count) = block;
        first = at;
    }
    free(lines);
    if (file.count == 0) {
        report_add(d->messages, ERROR, (place){.file = file.path},
                   "no line of this file is a row of two or more numbers");
    } else {
        pool_adopt(&d->memory, file.blocks);
    }
    return file;
}

column_file columns_read(document *d, const char *path) {
    text bytes = {0};
    column_file file = {0};
    if (read_file(path, LARGEST_TABLE, &bytes)) {
        file = columns_parse(d, path, &bytes);
    } else {
        report_add(d->messages, ERROR, NOWHERE, "cannot read %s: %s", path, strerror(errno));
    }
    free(bytes.data);
    return file;
}

static bool is_letter(char c) {
    return isalnum((unsigned char)c) || (unsigned char)c >= 0x80 || c == '\'';
}

bool has_word(const char *head, const char *words) {
    for (const char *word = words; *word != '\0'; word += *word == '|') {
        const size_t length = strcspn(word, "|");
        for (const char *at = head; *at != '\0'; at++) {
            if (strncmp(at, word, length) == 0 && (at == head || !is_letter(at[-1])) && !is_letter(at[length])) {
                return true;
            }
        }
        word += length;
    }
    return false;
}

const spectral_unit *spectral_unit_in(const char *head) {
    static const struct {
        const char *spellings;
        spectral_unit unit;
    } units[] = {
        {"cm-1|cm^-1|1/cm|cm\u207b\u00b9|wavenumber|wavenumbers", {"1/cm", 1e4, true}},
        {"nm|nanometer|nanometers|nanometre|nanometres", {"nm", 1e-3, false}},
        {"um|\u00b5m|\u03bcm|micron|microns|micrometer|micrometers|micrometre|micrometres", {"um", 1, false}},
        {"angstrom|angstroms|\u00c5|\u00e5|\u212b|(a)|[a]", {"angstrom", 1e-4, false}},
        {"mev", {"meV", 1239.841984, true}},
        {"ev", {"eV", 1.239841984, true}},
        {"phz", {"PHz", 0.299792458, true}},
        {"thz", {"THz", 299.792458, true}},
        {"ghz", {"GHz", 299792.458, true}},
        {"hz", {"Hz", 299792458e6, true}},
        {"rad/s", {"rad/s", 2 * M_PI * 299792458e6, true}},
        {"rad/fs", {"rad/fs", 2 * M_PI * 0.299792458, true}},
        {"mm", {"mm", 1e3, false}},
        {"m|meter|meters|metre|metres", {"m", 1e6, false}},
    };
    for (int i = 0; i < COUNT_OF(units); i++) {
        if (has_word(head, units[i].spellings)) {
            return &units[i].unit;
        }
    }
    return NULL;
}

/* A title such as "30 nm of gold" does not give the unit. */
const spectral_unit *spectral_unit_of(const column_block *block, int column) {
    const spectral_unit *unit = spectral_unit_in(block->heads[column]);
    for (const char *at = block->preamble; unit == NULL && *at != '\0'; at += strcspn(at, "\n") + 1) {
        char *line = string_format("%.*s", (int)strcspn(at, "\n"), at);
        const bool alone = strpbrk(line, " 023456789") == NULL;
        unit =
            alone || has_word(line, "unit|units|wavelength|wavelengths|lambda|energy") ? spectral_unit_in(line) : NULL;
        free(line);
    }
    return unit;
}
