#include "match/motif/plain_pattern.h"

#include "syntax/charset.h"
#include "syntax/syntax.h"

// PCRE2 refuses a pattern whose code passes 64 KiB, and must be the one to say so. A byte of a
// plain pattern makes at most 11 bytes of that code.
#define LONGEST_PERL_PATTERN (4 * KIB)

static bool may_be_plain(size_t size, enum dialect dialect) {
    if (dialect == DIALECT_PERL) {
#ifdef HAVE_PCRE2
        return size > 0 && size <= LONGEST_PERL_PATTERN;
#else
        return false;
#endif
    }
    return size > 0 && dialect != DIALECT_GRAIL;
}

// Where the place that starts at an offset ends, or that offset if no place starts there.
static inline size_t end_of_place(struct bytes text, size_t start, enum dialect dialect) {
    const uint8_t first = text.data[start];
    if (is_ascii_letter(first)) {
        return start + 1;
    }
    if (first == '.' && dialect != DIALECT_FIXED && dialect != DIALECT_PROSITE) {
        return start + 1;
    }
    if (first != '[' || dialect == DIALECT_FIXED) {
        return start;
    }
    size_t at = start + 1;
    while (at < text.size && is_ascii_letter(text.data[at])) {
        at++;
    }
    const bool is_list = at > start + 1 && at < text.size && text.data[at] == ']';
    return is_list ? at + 1 : start;
}

// Passes over the hyphen that PROSITE allows between two places.
static size_t start_of_next_place(struct bytes text, size_t end, enum dialect dialect) {
    const bool has_hyphen =
        dialect == DIALECT_PROSITE && end + 1 < text.size && text.data[end] == '-';
    return has_hyphen ? end + 1 : end;
}

// The number of places, or zero if the text does not have the form of a plain pattern.
static size_t count_places(struct bytes text, enum dialect dialect) {
    if (!may_be_plain(text.size, dialect)) {
        return 0;
    }
    size_t count = 0;
    for (size_t at = 0; at < text.size; count++) {
        const size_t end = end_of_place(text, at, dialect);
        if (end == at) {
            return 0;
        }
        at = start_of_next_place(text, end, dialect);
    }
    return count;
}

bool has_plain_form(struct bytes text, enum dialect dialect) {
    return count_places(text, dialect) > 0;
}

// What a pattern of this one character matches. The set is empty if the parser refuses it.
static residue_set parse_character(uint8_t character, const struct syntax_options *options) {
    const struct bytes text = {&character, 1};
    struct syntax_report report = {0};
    struct tree tree;
    tree_init(&tree, options->encoding);
    const node_id root = syntax_parse(&tree, (struct pattern_list){&text, 1}, options, &report);
    residue_set residues = 0;
    if (!report.error.text && tree_node(&tree, root)->kind == NODE_SET) {
        const struct u32_view set = interner_get(&tree.sets, tree_node(&tree, root)->set);
        for (uint32_t bit = 0; bit < RESIDUE_SET_SIZE; bit++) {
            residues |= (residue_set)charset_has(set, 'A' + bit) << bit;
        }
    }
    syntax_report_free(&report);
    tree_free(&tree);
    return residues;
}

void plain_reader_init(struct plain_reader *reader, const struct syntax_options *options) {
    *reader = (struct plain_reader){.dialect = options->dialect,
                                    .is_usable = !options->whole_lines && !options->whole_words,
                                    .of_dot = parse_character('.', options)};
    for (uint8_t letter = 'A'; letter <= 'z' && reader->is_usable; letter++) {
        if (is_ascii_letter(letter)) {
            reader->of_letter[letter - 'A'] = parse_character(letter, options);
            reader->is_usable = reader->of_letter[letter - 'A'] != 0;
        }
    }
}

static residue_set residues_of(const struct plain_reader *reader, struct bytes place) {
    if (place.size == 1) {
        return place.data[0] == '.' ? reader->of_dot : reader->of_letter[place.data[0] - 'A'];
    }
    residue_set residues = 0;
    for (size_t at = 1; at + 1 < place.size; at++) {
        residues |= reader->of_letter[place.data[at] - 'A'];
    }
    return residues;
}

bool plain_pattern_init(struct plain_pattern *plain, const struct plain_reader *reader,
                        struct bytes text) {
    const size_t length = reader->is_usable ? count_places(text, reader->dialect) : 0;
    if (length == 0) {
        return false;
    }
    *plain = (struct plain_pattern){allocate(length, sizeof(residue_set)), length};
    size_t at = 0;
    for (size_t i = 0; i < length; i++) {
        const size_t end = end_of_place(text, at, reader->dialect);
        plain->places[i] = residues_of(reader, bytes_slice(text, at, end));
        at = start_of_next_place(text, end, reader->dialect);
    }
    return true;
}
