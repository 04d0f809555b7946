#include "syntax/grok/pieces.h"

#include "syntax/lexer.h"
#include "syntax/parser.h"

#include <stdlib.h>

// How many bytes of a name a message quotes.
#define LONGEST_QUOTE 100

// The two Perl flags that change how a pattern is cut up and numbered.
struct flags {
    bool x; // # starts a comment
    bool n; // only named groups capture
};

// A parenthesis that has not been closed yet.
struct open_group {
    struct piece start; // its number is NO_GROUP unless the group captures
    struct flags outer_flags;
    uint32_t groups_before;
    uint32_t most_groups; // in a branch reset: the highest count at the end of a branch
};

struct scanner {
    const struct definition *definition;
    const struct dictionary *dictionary;
    struct pieces *pieces;
    struct grok_error *error;
    struct bytes text;
    size_t at;
    bool is_perl;
    bool has_failed;
    struct flags flags;
    uint32_t groups; // the number of the last group that was opened
    struct {
        VECTOR_OF(struct open_group);
    } open;
};

// A way to write a group's name or number between two fixed texts.
struct spelling {
    const char *before;
    const char *after;
    enum piece_kind kind;
};

// Where one `before` starts with another, the longer comes first.
static const struct spelling spellings[] = {
    {"\\g{", "}", PIECE_BACK_REFERENCE},
    {"\\k{", "}", PIECE_BACK_REFERENCE},
    {"\\k<", ">", PIECE_BACK_REFERENCE},
    {"\\k'", "'", PIECE_BACK_REFERENCE},
    {"(?P=", ")", PIECE_BACK_REFERENCE},
    {"\\g<", ">", PIECE_CALL},
    {"\\g'", "'", PIECE_CALL},
    {"(?P>", ")", PIECE_CALL},
    {"(?&", ")", PIECE_CALL},
    {"(?(R&", ")", PIECE_IF_IN_CALL},
    {"(?(<", ">)", PIECE_IF_SET},
    {"(?('", "')", PIECE_IF_SET},
    {"(?(", ")", PIECE_IF_SET},
    {"(?P<", ">", PIECE_GROUP_START},
    {"(?<", ">", PIECE_GROUP_START},
    {"(?'", "'", PIECE_GROUP_START},
};

SPECIALISED bool sees(const struct scanner *scanner, const char *text) {
    return bytes_start_with(bytes_from(scanner->text, scanner->at), bytes_of(text));
}

SPECIALISED bool is_one_of(struct bytes text, size_t at, const char *set) {
    for (; at < text.size && *set != '\0'; set++) {
        if (text.data[at] == (uint8_t)*set) {
            return true;
        }
    }
    return false;
}

// Whether `text` is next, and after it one of the bytes of `set`.
SPECIALISED bool sees_then(const struct scanner *scanner, const char *text, const char *set) {
    return sees(scanner, text) && is_one_of(scanner->text, scanner->at + strlen(text), set);
}

// The offset of the first `wanted` at or after `from`, or the size of the text.
static size_t find_text(struct bytes text, size_t from, const char *wanted) {
    size_t at = bytes_find(text, from, (uint8_t)wanted[0]);
    while (at < text.size && !bytes_start_with(bytes_from(text, at), bytes_of(wanted))) {
        at = bytes_find(text, at + 1, (uint8_t)wanted[0]);
    }
    return at;
}

static size_t skip_all(struct bytes text, size_t at, const char *set) {
    while (is_one_of(text, at, set)) {
        at++;
    }
    return at;
}

#define DIGITS "0123456789"

// The end of the digits at an offset, which may have a sign. It is the offset if there are none.
static size_t skip_number(struct bytes text, size_t at) {
    const size_t digits = is_one_of(text, at, "+-") ? at + 1 : at;
    const size_t end = skip_all(text, digits, DIGITS);
    return end > digits ? end : at;
}

PRINTF_LIKE(3) static void fail(struct scanner *scanner, size_t offset, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&scanner->error->message, format, arguments);
    va_end(arguments);
    scanner->error->at = (struct definition_offset){scanner->definition, offset};
    scanner->has_failed = true;
}

// A piece from the cursor to `end`. Moves the cursor there.
static struct piece take_piece(struct scanner *scanner, enum piece_kind kind, size_t end) {
    const struct piece piece = {.kind = kind,
                                .number = NO_GROUP,
                                .span = {scanner->at, end},
                                .name = bytes_of(""),
                                .has_x_flag = scanner->flags.x};
    scanner->at = end;
    return piece;
}

static void add_piece(struct scanner *scanner, struct piece piece) {
    VECTOR_PUSH(scanner->pieces, piece);
}

// Whether the text between two braces is that of a repeat, such as 2 or 2,5.
static bool is_repeat(struct bytes inside) {
    const size_t first_end = skip_all(inside, 0, DIGITS);
    const bool has_comma = is_one_of(inside, first_end, ",");
    const size_t end = has_comma ? skip_all(inside, first_end + 1, DIGITS) : first_end;
    return end == inside.size && end > (has_comma ? 1 : 0);
}

// The cursor is at a %{.
static void scan_use(struct scanner *scanner) {
    const size_t start = scanner->at;
    const size_t close = bytes_find(scanner->text, start, '}');
    if (close == scanner->text.size) {
        fail(scanner, start, "this %%{ has no }; write %%\\{ for the two characters");
        return;
    }
    const struct bytes inside = bytes_slice(scanner->text, start + 2, close);
    const struct bytes name = bytes_slice(inside, 0, definition_name_size(inside));
    const bool has_field = is_one_of(inside, name.size, ":");
    const size_t field_start = has_field ? name.size + 1 : name.size;
    const struct bytes field =
        bytes_slice(inside, field_start, bytes_find(inside, field_start, ':'));
    const bool has_right_end = has_field ? field.size > 0 : name.size == inside.size;
    const bool is_well_formed = name.size > 0 && has_right_end;
    const uint32_t index =
        is_well_formed ? dictionary_find(scanner->dictionary, name) : NO_DEFINITION;
    if (index != NO_DEFINITION) {
        struct piece use = take_piece(scanner, PIECE_USE, close + 1);
        use.number = index;
        use.name = field;
        add_piece(scanner, use);
    } else if (is_repeat(inside)) {
        scanner->at = close + 1;
    } else if (is_well_formed) {
        fail(scanner, start, "%%{%.*s} is not defined", (int)MIN(name.size, LONGEST_QUOTE),
             (const char *)name.data);
    } else {
        fail(
            scanner, start,
            "this is not %%{NAME}, %%{NAME:field} or %%{NAME:field:type}; write %%\\{ for the two characters");
    }
}

// The offset past one element of a bracket expression. It may be past the pattern's end.
static size_t skip_bracket_element(const struct scanner *scanner, size_t at) {
    const struct bytes text = scanner->text;
    if (scanner->is_perl) {
        const struct token token = lex_perl_bracket(text, at);
        if (token.kind == TOKEN_QUOTE) {
            return find_text(text, token.end, "\\E") + 2;
        }
        return token.kind == TOKEN_CHARACTER ? token.end + 1 : token.end;
    }
    if (text.data[at] == '[' && is_one_of(text, at + 1, ":.=")) {
        const char closer[] = {(char)text.data[at + 1], ']', '\0'};
        return find_text(text, at + 2, closer) + 2;
    }
    return at + 1;
}

static void scan_bracket(struct scanner *scanner) {
    const size_t first = scanner->at + (sees(scanner, "[^") ? 2 : 1);
    size_t at = first;
    while (at < scanner->text.size && (at == first || scanner->text.data[at] != ']')) {
        at = skip_bracket_element(scanner, at);
    }
    if (at < scanner->text.size) {
        scanner->at = at + 1;
    } else {
        fail(scanner, scanner->at, "this [ has no ]");
    }
}

static void open_group(struct scanner *scanner, struct piece start) {
    const struct open_group group = {start, scanner->flags, scanner->groups, scanner->groups};
    VECTOR_PUSH(&scanner->open, group);
}

// Opens a group that does not capture, and whose start is kept as it is written.
static void open_other_group(struct scanner *scanner, size_t end) {
    open_group(scanner, take_piece(scanner, PIECE_GROUP_START, end));
}

static void open_capture(struct scanner *scanner, size_t end, struct bytes name) {
    struct piece start = take_piece(scanner, PIECE_GROUP_START, end);
    start.number = ++scanner->groups;
    start.name = name;
    add_piece(scanner, start);
    open_group(scanner, start);
}

static void scan_close(struct scanner *scanner) {
    if (scanner->open.count == 0 && scanner->is_perl) {
        fail(scanner, scanner->at, "this ) has no (");
        return;
    }
    if (scanner->open.count == 0) {
        add_piece(scanner, take_piece(scanner, PIECE_LONE_CLOSE, scanner->at + 1));
        return;
    }
    const struct open_group *group = &scanner->open.items[--scanner->open.count];
    struct piece end = take_piece(scanner, PIECE_GROUP_END, scanner->at + 1);
    if (group->start.kind == PIECE_GROUP_START && group->start.number != NO_GROUP) {
        end.number = group->start.number;
        end.name = group->start.name;
        add_piece(scanner, end);
    }
    scanner->flags = group->outer_flags;
    scanner->groups = MAX(scanner->groups, group->most_groups);
}

// Each branch of a (?| numbers its groups from the same start.
static void scan_bar(struct scanner *scanner) {
    scanner->at++;
    if (scanner->open.count == 0) {
        return;
    }
    struct open_group *group = &scanner->open.items[scanner->open.count - 1];
    if (group->start.kind == PIECE_BRANCH_RESET) {
        group->most_groups = MAX(group->most_groups, scanner->groups);
        scanner->groups = group->groups_before;
    }
}

// The group that a number means at the cursor. One with a sign counts from there.
static uint32_t group_of(const struct scanner *scanner, struct bytes number) {
    if (!is_one_of(number, 0, "+-")) {
        return parser_number(number, 10);
    }
    const uint32_t distance = parser_number(bytes_from(number, 1), 10);
    if (distance == 0) {
        return NO_GROUP;
    }
    if (number.data[0] == '+') {
        return scanner->groups + distance;
    }
    return distance <= scanner->groups ? scanner->groups + 1 - distance : NO_GROUP;
}

// `target` is the name or the number of a group, and is not empty.
static void add_reference(struct scanner *scanner, enum piece_kind kind, struct bytes target,
                          size_t end) {
    struct piece reference = take_piece(scanner, kind, end);
    if (skip_number(target, 0) == target.size) {
        reference.number = group_of(scanner, target);
    } else {
        reference.name = target;
    }
    if (reference.number == 0 && kind != PIECE_CALL) {
        reference.number = NO_GROUP;
    }
    add_piece(scanner, reference);
    if (kind == PIECE_IF_SET || kind == PIECE_IF_IN_CALL) {
        open_group(scanner, reference);
    }
}

// Takes what is written in one of the spellings. Returns false if none is next.
static bool scan_spelling(struct scanner *scanner) {
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        const struct spelling *spelling = &spellings[i];
        if (!sees(scanner, spelling->before)) {
            continue;
        }
        const size_t start = scanner->at + strlen(spelling->before);
        const size_t after = find_text(scanner->text, start, spelling->after);
        const struct bytes target = bytes_slice(scanner->text, start, after);
        const size_t end = after + strlen(spelling->after);
        if (after == scanner->text.size || target.size == 0) {
            fail(scanner, scanner->at, "%s needs a name, and then %s", spelling->before,
                 spelling->after);
        } else if (spelling->kind == PIECE_GROUP_START) {
            open_capture(scanner, end, target);
        } else {
            add_reference(scanner, spelling->kind, target, end);
        }
        return true;
    }
    return false;
}

// Takes the prefix, a number and a ), as in (?-1). Returns false if they are not next.
static bool scan_number_in_parentheses(struct scanner *scanner, const char *prefix,
                                       enum piece_kind kind) {
    if (!sees(scanner, prefix)) {
        return false;
    }
    const size_t start = scanner->at + strlen(prefix);
    const size_t end = skip_number(scanner->text, start);
    if (end == start || !is_one_of(scanner->text, end, ")")) {
        return false;
    }
    add_reference(scanner, kind, bytes_slice(scanner->text, start, end), end + 1);
    return true;
}

static bool scan_perl_name_or_number(struct scanner *scanner) {
    const bool is_lookaround = sees_then(scanner, "(?<", "=!*") || sees_then(scanner, "(?(", "?*");
    if (is_lookaround) {
        return false;
    }
    if (scan_number_in_parentheses(scanner, "(?", PIECE_CALL)) {
        return true;
    }
    if (scan_number_in_parentheses(scanner, "(?(R", PIECE_IF_IN_CALL)) {
        return true;
    }
    return scan_spelling(scanner);
}

static void scan_flags(struct scanner *scanner, struct token token) {
    const struct bytes letters = bytes_slice(scanner->text, token.start, token.end);
    if (letters.data[letters.size - 1] == ':') {
        open_other_group(scanner, token.end);
    }
    scanner->at = token.end;
    const size_t minus = bytes_find(letters, 0, '-');
    for (size_t at = 0; at < letters.size; at++) {
        if (letters.data[at] == '^') {
            scanner->flags = (struct flags){0};
        } else if (letters.data[at] == 'x') {
            scanner->flags.x = at < minus;
        } else if (letters.data[at] == 'n') {
            scanner->flags.n = at < minus;
        }
    }
}

// Whether a comment, a callout or a verb is next. Each is mere text up to the first ).
static bool sees_text_in_parentheses(const struct scanner *scanner) {
    return sees_then(scanner, "(?", "#C") ||
           sees_then(scanner, "(*", ":ABCDEFGHIJKLMNOPQRSTUVWXYZ");
}

// Whether a condition is next that is a word, and no group's name.
static bool sees_fixed_condition(const struct scanner *scanner) {
    return sees(scanner, "(?(R)") || sees(scanner, "(?(DEFINE)") ||
           sees_then(scanner, "(?(VERSION", ">=");
}

// The cursor is at a (? or a (*.
static void scan_perl_extension(struct scanner *scanner) {
    const struct token token = lex_perl(scanner->text, scanner->at);
    if (token.kind == TOKEN_FLAGS || sees(scanner, "(?:")) {
        scan_flags(scanner, token);
    } else if (sees_text_in_parentheses(scanner)) {
        open_other_group(scanner, bytes_find(scanner->text, scanner->at, ')'));
    } else if (sees_fixed_condition(scanner)) {
        open_other_group(scanner, bytes_find(scanner->text, scanner->at, ')') + 1);
    } else if (sees(scanner, "(?|")) {
        const struct piece start = take_piece(scanner, PIECE_BRANCH_RESET, token.end);
        add_piece(scanner, start);
        open_group(scanner, start);
    } else if (sees(scanner, "(?R)")) {
        add_reference(scanner, PIECE_CALL, bytes_of("0"), scanner->at + strlen("(?R)"));
    } else if (!scan_perl_name_or_number(scanner)) {
        open_other_group(scanner, scanner->at + 2);
    }
}

static void scan_open(struct scanner *scanner) {
    if (scanner->is_perl && sees_then(scanner, "(", "?*")) {
        scan_perl_extension(scanner);
    } else if (scanner->flags.n) {
        open_other_group(scanner, scanner->at + 1);
    } else {
        open_capture(scanner, scanner->at + 1, bytes_of(""));
    }
}

// PCRE2 reads \12 as a back-reference only where that many groups precede it.
static void scan_perl_digits(struct scanner *scanner) {
    const struct bytes rest = bytes_from(scanner->text, scanner->at + 1);
    const struct bytes digits = bytes_slice(rest, 0, skip_all(rest, 0, DIGITS));
    if (digits.size == 1 || digits.data[0] >= '8' || parser_number(digits, 10) <= scanner->groups) {
        add_reference(scanner, PIECE_BACK_REFERENCE, digits, scanner->at + 1 + digits.size);
        return;
    }
    const size_t size = MIN(skip_all(digits, 0, "01234567"), 3);
    struct piece octal = take_piece(scanner, PIECE_OCTAL, scanner->at + 1 + size);
    octal.number = parser_number(bytes_slice(digits, 0, size), 8);
    add_piece(scanner, octal);
}

static void scan_quote(struct scanner *scanner) {
    scanner->at = find_text(scanner->text, scanner->at + 2, "\\E");
    if (scanner->at == scanner->text.size) {
        add_piece(scanner, take_piece(scanner, PIECE_OPEN_QUOTE, scanner->at));
    }
}

static void scan_perl_escape(struct scanner *scanner) {
    const size_t after = scanner->at + 2;
    const size_t number_end = skip_number(scanner->text, after);
    if (sees_then(scanner, "\\", "123456789")) {
        scan_perl_digits(scanner);
    } else if (sees(scanner, "\\Q")) {
        scan_quote(scanner);
    } else if (sees(scanner, "\\g") && number_end > after) {
        add_reference(scanner, PIECE_BACK_REFERENCE, bytes_slice(scanner->text, after, number_end),
                      number_end);
    } else if (sees_then(scanner, "\\", "gk")) {
        if (!scan_spelling(scanner)) {
            scanner->at = after;
        }
    } else {
        scanner->at = sees(scanner, "\\c") ? after + 1 : after;
    }
}

static void scan_escape(struct scanner *scanner) {
    const size_t start = scanner->at;
    if (scanner->is_perl) {
        scan_perl_escape(scanner);
    } else if (sees_then(scanner, "\\", "123456789")) {
        add_reference(scanner, PIECE_BACK_REFERENCE,
                      bytes_slice(scanner->text, start + 1, start + 2), start + 2);
    } else {
        scanner->at += 2;
    }
    if (scanner->at > scanner->text.size) {
        fail(scanner, start, "the pattern ends in the middle of an escape");
    }
}

// The offset of the first byte at or after `at` that scan_next may have a use for.
static size_t skip_ordinary(struct bytes text, size_t at) {
    static const bool is_special[UINT8_MAX + 1] = {
        ['\\'] = true, ['['] = true, ['('] = true, [')'] = true,
        ['|'] = true,  ['%'] = true, ['#'] = true};
    while (at < text.size && !is_special[text.data[at]]) {
        at++;
    }
    return at;
}

static void scan_next(struct scanner *scanner) {
    const uint8_t byte = scanner->text.data[scanner->at];
    if (byte == '\\') {
        scan_escape(scanner);
    } else if (byte == '[') {
        scan_bracket(scanner);
    } else if (byte == '(') {
        scan_open(scanner);
    } else if (byte == ')') {
        scan_close(scanner);
    } else if (byte == '|') {
        scan_bar(scanner);
    } else if (byte == '%' && sees(scanner, "%{")) {
        scan_use(scanner);
    } else if (byte == '#' && scanner->flags.x) {
        const size_t end = bytes_find(scanner->text, scanner->at, '\n');
        add_piece(scanner, take_piece(scanner, PIECE_COMMENT, end));
    } else {
        scanner->at = skip_ordinary(scanner->text, scanner->at + 1);
    }
}

bool pieces_find(struct pieces *pieces, const struct definition *definition,
                 const struct dictionary *dictionary, enum dialect dialect,
                 struct grok_error *error) {
    struct scanner scanner = {.definition = definition,
                              .dictionary = dictionary,
                              .pieces = pieces,
                              .error = error,
                              .text = definition->pattern,
                              .is_perl = dialect == DIALECT_PERL};
    while (scanner.at < scanner.text.size && !scanner.has_failed) {
        scan_next(&scanner);
    }
    if (scanner.open.count > 0 && !scanner.has_failed) {
        fail(&scanner, scanner.open.items[scanner.open.count - 1].start.span.start,
             "this ( has no )");
    }
    free(scanner.open.items);
    return !scanner.has_failed;
}
