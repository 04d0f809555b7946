#include "match/backtrack/byte_pattern.h"

#include "base/u32_sort.h"
#include "syntax/classes.h"
#include "syntax/syntax.h"

#include <stdlib.h>

#define FIRST_WIDE_BYTE 0x80
#define WIDE_BYTES 0x80
#define NO_SYMBOL UINT32_MAX
#define NO_BYTE 256
// A larger pattern, with its sets spelled out, would be too large for PCRE2.
#define LARGEST_PATTERN 2000

struct speller {
    const struct tree *tree;
    struct byte_pattern *pattern;
    unsigned doubtful_groups; // a bit for each that glibc may get wrong a reference to
    bool is_safe;
};

// Where a node stands. glibc misses matches where repeats, groups and empty matches come together,
// and such a pattern stays with it, to give what GNU grep does.
struct place {
    bool is_repeated; // more than once
    bool is_optional; // in a repeat or an alternative
    bool is_in_group;
};

static void spell_node(struct speller *speller, node_id id, struct place place);

static void add(struct speller *speller, const char *text) {
    buffer_add(&speller->pattern->source, bytes_of(text));
}

static bool has_byte(const struct byte_pattern *pattern, uint32_t set, unsigned byte) {
    return byte < 256 && pattern->symbols[byte] != NO_SYMBOL &&
           alphabet_in_set(pattern->alphabet, set, pattern->symbols[byte]);
}

// No line has a newline, so that keeps a class from being empty.
static void spell_set(struct speller *speller, uint32_t set) {
    struct byte_pattern *pattern = speller->pattern;
    add(speller, "[");
    const size_t start = pattern->source.count;
    for (unsigned first = 0; first < 256; first++) {
        unsigned end = first;
        while (has_byte(pattern, set, end)) {
            end++;
        }
        if (end > first) {
            buffer_printf(&pattern->source, "\\x%02x-\\x%02x", first, end - 1);
            first = end;
        }
    }
    add(speller, pattern->source.count == start ? "\\n]" : "]");
}

static void spell_word_test(struct speller *speller, const char *opening) {
    add(speller, opening);
    spell_set(speller, tree_node(speller->tree, speller->tree->word_set)->set);
    add(speller, ")");
}

// An assertion looks either for an edge or for word characters.
static void spell_assertion(struct speller *speller, assertion pairs) {
    if (assertion_after(pairs, SIDE_EDGE) != assertion_after(pairs, SIDE_OTHER)) {
        add(speller, "\\A");
        return;
    }
    if (assertion_holds(pairs, SIDE_OTHER, SIDE_EDGE) !=
        assertion_holds(pairs, SIDE_OTHER, SIDE_OTHER)) {
        add(speller, "\\z");
        return;
    }
    const char *separator = "(?:";
    for (unsigned pair = 0; pair < 4; pair++) {
        const bool follows_word = pair & 1;
        const bool precedes_word = pair & 2;
        if (assertion_holds(pairs, follows_word ? SIDE_WORD : SIDE_OTHER,
                            precedes_word ? SIDE_WORD : SIDE_OTHER)) {
            add(speller, separator);
            spell_word_test(speller, follows_word ? "(?<=" : "(?<!");
            spell_word_test(speller, precedes_word ? "(?=" : "(?!");
            separator = "|";
        }
    }
    add(speller, ")");
}

static void spell_repeat(struct speller *speller, const struct node *node, struct place place) {
    const bool is_set = tree_node(speller->tree, node->repeat.child)->kind == NODE_SET;
    speller->is_safe &= !tree_node(speller->tree, node->repeat.child)->may_be_empty;
    place.is_repeated |= node->repeat.max > 1;
    place.is_optional = true;
    add(speller, is_set ? "" : "(?:");
    spell_node(speller, node->repeat.child, place);
    buffer_printf(&speller->pattern->source, "%s{%u,", is_set ? "" : ")", node->repeat.min);
    if (node->repeat.max != UNBOUNDED) {
        buffer_printf(&speller->pattern->source, "%u", node->repeat.max);
    }
    add(speller, "}");
}

static void spell_children(struct speller *speller, const struct node *node, struct place place) {
    const bool is_choice = node->kind == NODE_ALTERNATE;
    place.is_optional |= is_choice;
    add(speller, is_choice ? "(?:" : "");
    for (size_t i = 0; i < node->children.count; i++) {
        add(speller, is_choice && i > 0 ? "|" : "");
        spell_node(speller, tree_children(speller->tree, node).items[i], place);
    }
    add(speller, is_choice ? ")" : "");
}

static void spell_node(struct speller *speller, node_id id, struct place place) {
    const struct node *node = tree_node(speller->tree, id);
    switch (node->kind) {
    case NODE_SET:
        spell_set(speller, node->set);
        break;
    case NODE_ASSERT:
        speller->is_safe &= !place.is_repeated;
        spell_assertion(speller, node->pairs);
        break;
    case NODE_REPEAT:
        spell_repeat(speller, node, place);
        break;
    case NODE_GROUP:
        speller->doubtful_groups |=
            (unsigned)(place.is_repeated || (node->may_be_empty && place.is_optional))
            << node->group.number;
        place.is_in_group = true;
        buffer_printf(&speller->pattern->source, "(?<g%u>", node->group.number);
        spell_node(speller, node->group.child, place);
        add(speller, ")");
        break;
    case NODE_REFERENCE:
        speller->is_safe &= !(speller->doubtful_groups >> node->group.number & 1);
        speller->is_safe &= !(node->may_be_empty && place.is_in_group);
        buffer_printf(&speller->pattern->source, "\\k<g%u>", node->group.number);
        break;
    default:
        spell_children(speller, node, place);
    }
}

// The first of the bytes that are set aside for a symbol, or NO_BYTE if it has none.
static size_t first_byte_of(const struct byte_pattern *pattern, uint32_t symbol) {
    size_t byte = FIRST_WIDE_BYTE;
    while (byte < 256 && pattern->symbols[byte] != symbol) {
        byte += pattern->share;
    }
    return MIN(byte, NO_BYTE);
}

static void share_wide_bytes(struct byte_pattern *pattern) {
    const struct alphabet *alphabet = pattern->alphabet;
    const size_t first = alphabet_interval(alphabet, FIRST_WIDE_BYTE);
    struct u32_list wide = {0};
    u32_append(&wide, (struct u32_view){alphabet->symbols.items + first,
                                        alphabet_interval(alphabet, UTF8_INVALID - 1) + 1 - first});
    wide.count = u32_sort_unique(wide.items, wide.count);
    pattern->share = (uint32_t)MAX(WIDE_BYTES / wide.count, 1);
    for (size_t i = 0; i < WIDE_BYTES; i++) {
        const size_t owner = i / pattern->share;
        pattern->symbols[FIRST_WIDE_BYTE + i] = owner < wide.count ? wide.items[owner] : NO_SYMBOL;
    }
    free(wide.items);
}

// Returns false if an ASCII letter has a capital beyond ASCII, as in Turkish.
static bool describe_bytes(struct byte_pattern *pattern) {
    const uint32_t characters = pattern->encoding == ENCODING_UTF8 ? FIRST_WIDE_BYTE : 256;
    for (uint32_t byte = 0; byte < characters; byte++) {
        const uint32_t capital =
            pattern->ignores_case ? classes_upper(pattern->encoding, byte) : byte;
        if (capital >= characters) {
            return false;
        }
        pattern->capitals[byte] = (uint8_t)capital;
        pattern->symbols[byte] = pattern->alphabet->of_code[byte];
    }
    if (characters < 256) {
        share_wide_bytes(pattern);
    }
    return true;
}

// GNU grep cuts a line short to try shorter matches for -w, and so does the search before a final
// CR. An anchor may then hold at the cut, and an empty match is missed.
static bool cuts_are_safe(struct bytes posix, unsigned traits, bool may_be_empty,
                          const struct syntax_options *options) {
    const bool cuts_words = options->whole_words && !options->whole_lines;
    return !(cuts_words && (may_be_empty || traits & TRAIT_WORD_ANCHOR)) &&
           !syntax_may_have_escape(posix, '\'', '\'');
}

bool byte_pattern_init(struct byte_pattern *pattern, struct bytes posix,
                       const struct syntax_options *options) {
    struct syntax_options with_groups = *options;
    struct syntax_report report = {0};
    struct tree tree;
    with_groups.with_groups = true;
    with_groups.crlf = false;
    tree_init(&tree, options->encoding);
    const node_id root =
        syntax_parse(&tree, (struct pattern_list){&posix, 1}, &with_groups, &report);
    const unsigned traits = report.traits.items[0];
    *pattern = (struct byte_pattern){.alphabet = alphabet_new(&tree, NO_TERMINATOR),
                                     .encoding = options->encoding,
                                     .ignores_case = options->ignore_case};
    struct speller speller = {.tree = &tree, .pattern = pattern};
    speller.is_safe =
        !report.error.text &&
        !(traits & (TRAIT_IRREGULAR | TRAIT_SPANS_DIFFER | TRAIT_SPLITS_CHARACTERS)) &&
        cuts_are_safe(posix, traits, tree_node(&tree, root)->may_be_empty, options) &&
        posix.size <= LARGEST_PATTERN;
    if (speller.is_safe) {
        speller.is_safe = describe_bytes(pattern);
    }
    if (speller.is_safe) {
        spell_node(&speller, root, (struct place){0});
    }
    syntax_report_free(&report);
    tree_free(&tree);
    if (!speller.is_safe) {
        byte_pattern_free(pattern);
    }
    return speller.is_safe;
}

void byte_pattern_free(struct byte_pattern *pattern) {
    free(pattern->source.items);
    alphabet_free(pattern->alphabet);
}

// The byte for a character beyond ASCII, or NO_BYTE if none is left. `owners` has the character of
// each byte from FIRST_WIDE_BYTE on, or zero.
static size_t byte_for(const struct byte_pattern *pattern, uint32_t code,
                       uint32_t owners[WIDE_BYTES]) {
    const size_t first = first_byte_of(pattern, alphabet_symbol(pattern->alphabet, code));
    for (size_t tries = 0; tries < pattern->share && first != NO_BYTE; tries++) {
        const size_t byte = first + (code + tries) % pattern->share;
        uint32_t *owner = &owners[byte - FIRST_WIDE_BYTE];
        if (*owner == 0 || *owner == code) {
            *owner = code;
            return byte;
        }
    }
    return NO_BYTE;
}

bool byte_pattern_rewrite(const struct byte_pattern *pattern, struct bytes *line,
                          struct buffer *room) {
    const struct bytes text = *line;
    const bool decodes = pattern->encoding == ENCODING_UTF8 && !bytes_are_ascii(text);
    if (!decodes && !pattern->ignores_case) {
        return true;
    }
    uint32_t owners[WIDE_BYTES] = {0};
    room->count = 0;
    VECTOR_RESERVE(room, text.size);
    for (size_t at = 0; at < text.size;) {
        if (!decodes || text.data[at] < FIRST_WIDE_BYTE) {
            room->items[room->count++] = pattern->capitals[text.data[at++]];
            continue;
        }
        const struct character next = utf8_decode(bytes_from(text, at));
        const uint32_t code =
            pattern->ignores_case ? classes_upper(ENCODING_UTF8, next.code) : next.code;
        // glibc compares the bytes of capitals, and loses its place where one has another length.
        uint8_t spelled[UTF8_MAX_LENGTH];
        const bool is_plain = next.code < UTF8_INVALID && utf8_encode(code, spelled) == next.length;
        const size_t byte = is_plain ? byte_for(pattern, code, owners) : NO_BYTE;
        if (byte == NO_BYTE) {
            return false;
        }
        room->items[room->count++] = (uint8_t)byte;
        at += next.length;
    }
    *line = buffer_bytes(room);
    return true;
}
