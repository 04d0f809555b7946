// The bounds of all sets cut the codes into intervals. All intervals start as one symbol, and each
// set in turn splits the symbols that it covers in part.
#include "automata/alphabet.h"

#include "base/u32_sort.h"
#include "syntax/charset.h"

#include <stdlib.h>

#define CODE_LIMIT (UTF8_INVALID + 0x100)

// The intervals that one range of a set covers.
static struct span intervals_of(const struct alphabet *alphabet, const uint32_t *range) {
    const struct u32_view starts = u32_all(&alphabet->starts);
    return (struct span){u32_lower_bound(starts, range[0]), u32_lower_bound(starts, range[1])};
}

static void cut_intervals(struct alphabet *alphabet, const struct tree *tree,
                          struct u32_view singled_out) {
    struct u32_list *starts = &alphabet->starts;
    const size_t large = 64;
    u32_push(starts, 0);
    u32_append(starts, singled_out);
    for (uint32_t set = 0; set < interner_count(&tree->sets); set++) {
        if (interner_get(&tree->sets, set).count < large) {
            u32_append(starts, interner_get(&tree->sets, set));
        }
    }
    starts->count = u32_sort_unique(starts->items, starts->count);
    // Merging is several times faster than sorting for the few large Unicode classes.
    for (uint32_t set = 0; set < interner_count(&tree->sets); set++) {
        if (interner_get(&tree->sets, set).count >= large) {
            u32_merge(starts, interner_get(&tree->sets, set));
        }
    }
    starts->count = u32_lower_bound(u32_all(starts), CODE_LIMIT);
}

// Gives the intervals inside the set new groups, one for each old group that it touches.
static void split_by(struct alphabet *alphabet, struct u32_view set, struct u32_list *successors) {
    const uint32_t first_new = (uint32_t)successors->count;
    for (size_t i = 0; i < set.count; i += 2) {
        const struct span covered = intervals_of(alphabet, set.items + i);
        for (size_t interval = covered.start; interval < covered.end; interval++) {
            uint32_t *group = &alphabet->symbols.items[interval];
            if (successors->items[*group] < first_new) {
                successors->items[*group] = (uint32_t)successors->count;
                u32_push(successors, 0);
            }
            *group = successors->items[*group];
        }
    }
}

static void assign_symbols(struct alphabet *alphabet, const struct tree *tree,
                           struct u32_view singled_out, int terminator) {
    const size_t intervals = alphabet->starts.count;
    alphabet->symbols =
        (struct u32_list){allocate_zeroed(intervals, sizeof(uint32_t)), intervals, intervals};
    struct u32_list successors = {0};
    u32_push(&successors, 0);
    for (uint32_t set = 0; set < interner_count(&tree->sets); set++) {
        split_by(alphabet, interner_get(&tree->sets, set), &successors);
    }
    for (size_t i = 0; i < singled_out.count; i += 2) {
        split_by(alphabet, (struct u32_view){singled_out.items + i, 2}, &successors);
    }
    uint32_t *symbol_of_group = allocate_zeroed(successors.count, sizeof *symbol_of_group);
    alphabet->size = 1;
    for (size_t interval = 0; interval < intervals; interval++) {
        uint32_t *symbol = &symbol_of_group[alphabet->symbols.items[interval]];
        if (*symbol == SYMBOL_END && (int)alphabet->starts.items[interval] != terminator) {
            *symbol = alphabet->size++;
        }
        alphabet->symbols.items[interval] = *symbol;
    }
    free(symbol_of_group);
    free(successors.items);
}

static void fill_set_symbols(struct alphabet *alphabet, const struct tree *tree) {
    alphabet->row_words = bits_words(alphabet->size);
    alphabet->set_symbols =
        allocate_zeroed(interner_count(&tree->sets), alphabet->row_words * sizeof(uint64_t));
    for (uint32_t id = 0; id < interner_count(&tree->sets); id++) {
        const struct u32_view set = interner_get(&tree->sets, id);
        uint64_t *row = alphabet->set_symbols + id * alphabet->row_words;
        for (size_t i = 0; i < set.count; i += 2) {
            const struct span covered = intervals_of(alphabet, set.items + i);
            for (size_t interval = covered.start; interval < covered.end; interval++) {
                bits_set(row, alphabet->symbols.items[interval]);
            }
        }
        if (charset_has(set, '\r')) {
            bits_set(row, alphabet->crlf);
        }
        bits_clear(row, SYMBOL_END);
    }
}

// Gives the side to the symbols of a set. NODE_EMPTY stands for a set that the tree does not need.
static void give_side(struct alphabet *alphabet, const struct tree *tree, node_id set,
                      enum side side) {
    for (uint32_t symbol = 0; symbol < alphabet->size && set != NODE_EMPTY; symbol++) {
        if (alphabet_in_set(alphabet, tree_node(tree, set)->set, symbol)) {
            alphabet->sides[symbol] = (uint8_t)side;
        }
    }
}

static void fill_sides(struct alphabet *alphabet, const struct tree *tree) {
    alphabet->sides = memset(allocate(alphabet->size, 1), SIDE_OTHER, alphabet->size);
    give_side(alphabet, tree, tree->word_set, SIDE_WORD);
    give_side(alphabet, tree, tree->invalid_letter_set, SIDE_INVALID_LETTER);
    if (tree->sides & ON(SIDE_NEWLINE)) {
        alphabet->sides[alphabet->of_code['\n']] = SIDE_NEWLINE;
    }
    alphabet->sides[alphabet->crlf] = SIDE_CRLF;
    alphabet->sides[SYMBOL_END] = SIDE_EDGE;
}

bool alphabet_would_decode(const struct tree *tree) {
    bool needed = tree->sides & ON(SIDE_WORD) || tree->tests_inner_positions;
    for (uint32_t set = 0; set < interner_count(&tree->sets) && !needed; set++) {
        needed =
            charset_meets(interner_get(&tree->sets, set), (struct code_range){0x80, CODE_LIMIT});
    }
    return needed && tree->encoding == ENCODING_UTF8;
}

static void fill_lookup_tables(struct alphabet *alphabet) {
    size_t interval = 0;
    for (uint32_t code = 0; code < ALPHABET_DIRECT_CODES; code++) {
        if (interval + 1 < alphabet->starts.count && alphabet->starts.items[interval + 1] == code) {
            interval++;
        }
        alphabet->of_code[code] = alphabet->symbols.items[interval];
    }
    for (uint32_t byte = 0; byte < 256; byte++) {
        const bool undecided =
            (byte >= 0x80 && alphabet->decodes) || (byte == '\r' && alphabet->crlf != SYMBOL_END);
        alphabet->of_byte[byte] = undecided ? SYMBOL_UNDECIDED : alphabet->of_code[byte];
    }
}

struct alphabet *alphabet_new(const struct tree *tree, int terminator) {
    struct alphabet *alphabet = NEW(struct alphabet);
    struct u32_list singled_out = {0};
    if (terminator != NO_TERMINATOR) {
        charset_add(&singled_out, (uint32_t)terminator);
    }
    if (tree->sides & ON(SIDE_NEWLINE)) {
        charset_add(&singled_out, '\n');
    }
    cut_intervals(alphabet, tree, u32_all(&singled_out));
    assign_symbols(alphabet, tree, u32_all(&singled_out), terminator);
    free(singled_out.items);
    if (tree->sides & ON(SIDE_CRLF)) {
        alphabet->crlf = alphabet->size++;
    }
    alphabet->decodes = alphabet_would_decode(tree);
    fill_lookup_tables(alphabet);
    fill_set_symbols(alphabet, tree);
    fill_sides(alphabet, tree);
    return alphabet;
}

void alphabet_free(struct alphabet *alphabet) {
    if (alphabet) {
        free(alphabet->sides);
        free(alphabet->set_symbols);
        free(alphabet->starts.items);
        free(alphabet->symbols.items);
        free(alphabet);
    }
}

size_t alphabet_unfinished(const struct alphabet *alphabet, struct bytes text) {
    if (text.size > 0 && text.data[text.size - 1] == '\r') {
        return alphabet->crlf != SYMBOL_END ? 1 : 0;
    }
    return alphabet->decodes ? utf8_unfinished(text) : 0;
}

bool alphabet_has_byte_symbols(const struct alphabet *alphabet, struct bytes text, bool is_ascii) {
    if (alphabet->decodes && !is_ascii) {
        return false;
    }
    return alphabet->crlf == SYMBOL_END || !memchr(text.data, '\r', text.size);
}
