#include "cli/pattern_hints.h"

#include "base/complain.h"
#include "cli/fatal.h"
#include "cli/pattern_crs.h"
#include "input/compression/decompress.h"
#include "input/normalize.h"
#include "kernel/odd_utf8.h"
#include "match/motif/plain_pattern.h"
#include "syntax/prosite_file.h"
#include "syntax/tree_facts.h"

#include <stdlib.h>

// How many bytes of a pattern a hint quotes.
#define LONGEST_QUOTE 60

// Whether form C would change the pattern.
static bool is_decomposed(struct bytes pattern) {
    if (!utf8_looks_odd(pattern)) {
        return false;
    }
    const unsigned steps = normalize_steps_of_locale() & NORMALIZE_FORM_C;
    struct buffer composed = {0};
    const bool succeeded = normalize_text(pattern, steps, &composed, NULL);
    const bool changes = succeeded && !bytes_equal(pattern, buffer_bytes(&composed));
    free(composed.items);
    return changes;
}

void describe_patterns(struct settings *settings, struct pattern_list patterns) {
    const struct syntax_options *syntax = &settings->pattern.syntax;
    struct hint_options *hints = &settings->search.hints;
    hints->pattern_is_ascii = true;
    hints->pattern_is_utf8 = true;
    hints->code_pages = CODE_PAGE_LATIN1;
    if (!hints->are_wanted) {
        return;
    }
    for (size_t i = 0; i < patterns.count; i++) {
        const struct bytes pattern = patterns.items[i];
        if (!bytes_are_ascii(pattern)) {
            hints->pattern_is_ascii = false;
            hints->pattern_is_utf8 &= utf8_is_valid(pattern);
            hints->pattern_is_decomposed |=
                syntax->dialect != DIALECT_GRAIL && is_decomposed(pattern);
            hints->code_pages |= code_pages_for(pattern);
        }
    }
}

bool minds_crlf(const struct settings *settings, const struct pattern *pattern,
                struct pattern_list patterns) {
    if (!settings->search.hints.are_wanted || !pattern->names_cr) {
        return false;
    }
    for (size_t i = 0; i < patterns.count; i++) {
        if (backtracker_looks_for_crlf(&settings->pattern.syntax, patterns.items[i])) {
            return true;
        }
    }
    return false;
}

// What one pattern is like, when it is parsed alone.
struct pattern_facts {
    bool is_valid;
    bool matches_everything;
    bool needs_non_letter;
};

static struct pattern_facts examine(struct bytes pattern, struct syntax_options syntax) {
    if (has_plain_form(pattern, syntax.dialect)) {
        return (struct pattern_facts){.is_valid = true};
    }
    struct syntax_report report = {0};
    struct tree tree;
    tree_init(&tree, syntax.encoding);
    const node_id root = syntax_parse(&tree, (struct pattern_list){&pattern, 1}, &syntax, &report);
    struct pattern_facts found = {.is_valid = !report.error.text};
    if (found.is_valid) {
        found.matches_everything = report.traits.items[0] & TRAIT_MATCHES_EVERYTHING;
        found.needs_non_letter = tree_needs_non_letter(&tree, root);
    }
    syntax_report_free(&report);
    tree_free(&tree);
    return found;
}

static bool looks_like_prosite(struct bytes pattern) {
    const struct syntax_options prosite = {.dialect = DIALECT_PROSITE, .encoding = ENCODING_BYTES};
    return examine(pattern, prosite).is_valid;
}

// Prints a hint about one pattern, and names the pattern by its place in a file, or else by its
// text.
static void hint_at(const struct pattern_sources *sources, size_t index, const char *text) {
    const char *path = patterns_path_of(sources, index);
    const struct bytes pattern = sources->patterns.items[index];
    if (path) {
        complain(program_name(), "%s:%u: this pattern %s", path, sources->lines.items[index], text);
    } else {
        complain(program_name(), "the pattern '%.*s' %s", (int)MIN(pattern.size, LONGEST_QUOTE),
                 (const char *)pattern.data, text);
    }
}

// Whether a match anywhere in the text is enough.
static bool matches_anywhere(const struct settings *settings) {
    const struct syntax_options *syntax = &settings->pattern.syntax;
    return settings->pattern.goal == GOAL_CONTAINS && !syntax->whole_lines && !syntax->whole_words;
}

static bool matches_everything(const struct settings *settings, struct bytes pattern,
                               struct bytes traits, size_t index) {
    if (index < traits.size) {
        return traits.data[index] & TRAIT_MATCHES_EVERYTHING;
    }
    const struct syntax_options *syntax = &settings->pattern.syntax;
    const bool is_motif =
        settings->search.selection.reads_fasta && syntax->dialect != DIALECT_PROSITE;
    return pattern.size == 0 || (is_motif && examine(pattern, *syntax).matches_everything);
}

static const char *describe_matching_everything(const struct pattern_sources *sources,
                                                size_t index) {
    const struct pattern_source *source = patterns_source_of(sources, index);
    const bool is_empty = sources->patterns.items[index].size == 0;
    if (source->role == FOR_AND_NOT) {
        return is_empty
                   ? "is empty, and so rules out every line; --and-not-file takes each line as one"
                   : "rules out every line; --and-not-file takes each line as one";
    }
    if (source->has_rules) {
        return "matches everything; --grok-file, or a _ before its name, makes it a definition only";
    }
    return is_empty ? "is empty, and so matches everything; -f takes each line as one"
                    : "matches everything; -f takes each line as one";
}

// Only a pattern in a file gets this hint. On the command line, a pattern that matches everything
// is there for all to see, and often meant.
static void hint_at_matching_everything(const struct settings *settings,
                                        struct pattern_list patterns, struct bytes traits) {
    const struct pattern_sources *sources = &settings->patterns;
    for (size_t i = 0; i < patterns.count; i++) {
        if (matches_everything(settings, patterns.items[i], traits, i) &&
            patterns_source_of(sources, i)->is_file) {
            hint_at(sources, i, describe_matching_everything(sources, i));
            return;
        }
    }
}

// For a pattern that needs a non-letter: the end of the hint, which names the option that would
// make a motif of the pattern. It is empty if no option would.
static const char *advise_syntax(const struct settings *settings, size_t index) {
    const struct pattern_sources *sources = &settings->patterns;
    const struct bytes pattern = sources->patterns.items[index];
    const struct bytes file = buffer_bytes(&patterns_source_of(sources, index)->contents);
    if (looks_like_prosite(pattern) || prosite_file_detect(file)) {
        return "; --prosite reads PROSITE notation";
    }
    struct syntax_options extended = settings->pattern.syntax;
    extended.dialect = DIALECT_EXTENDED;
    const struct pattern_facts as_extended = examine(pattern, extended);
    if (as_extended.is_valid && !as_extended.needs_non_letter) {
        return "; -E reads it as an extended regex";
    }
    return "";
}

static void hint_at_non_letters(const struct settings *settings, struct pattern_list patterns) {
    for (size_t i = 0; i < patterns.count; i++) {
        if (examine(patterns.items[i], settings->pattern.syntax).needs_non_letter) {
            struct buffer text = {0};
            buffer_printf(&text,
                          "needs a character that is no letter, and --fasta keeps only letters%s",
                          advise_syntax(settings, i));
            hint_at(&settings->patterns, i, buffer_string(&text));
            free(text.items);
            return;
        }
    }
}

// Returns whether a file of patterns is compressed, and so has got the hint.
static bool hint_at_compressed_file(const struct pattern_sources *sources) {
    for (size_t i = 0; i < sources->count; i++) {
        const struct signature *format =
            compression_signature(buffer_bytes(&sources->items[i].contents));
        if (format && decompression_reads(format)) {
            complain(program_name(),
                     "%s: it is compressed with %s; --decompress reads the patterns inside it",
                     sources->items[i].argument, format->name);
            return true;
        }
    }
    return false;
}

static void hint_at_inner_cr(const struct settings *settings, struct pattern_list patterns) {
    for (size_t i = 0; i < patterns.count; i++) {
        const struct bytes pattern = patterns.items[i];
        const bool has_inner_cr = bytes_find(pattern, 0, '\r') + 1 < pattern.size;
        if (has_inner_cr && patterns_source_of(&settings->patterns, i)->is_file &&
            !pattern_looks_for_cr(pattern, settings->pattern.syntax.dialect)) {
            hint_at(
                &settings->patterns, i,
                "has a CR in it, which ends a line only in a file with no LF; -U says that it is meant");
            return;
        }
    }
}

static bool wants_hints(const struct settings *settings) {
    return settings->search.hints.are_wanted && !settings->invocation->is_repeated;
}

void hint_at_patterns(const struct settings *settings, struct pattern_list patterns,
                      struct bytes traits) {
    const enum dialect dialect = settings->pattern.syntax.dialect;
    if (!wants_hints(settings) || settings->action != ACTION_SEARCH || dialect == DIALECT_GRAIL) {
        return;
    }
    if (hint_at_compressed_file(&settings->patterns)) {
        return;
    }
    if (settings->search.forbids && patterns.count == 0) {
        complain(program_name(), "--forbid has no pattern; look at the files of -f and --rules");
    }
    hint_at_inner_cr(settings, patterns);
    if (matches_anywhere(settings)) {
        hint_at_matching_everything(settings, patterns, traits);
    }
    if (settings->search.selection.reads_fasta && dialect != DIALECT_PROSITE) {
        hint_at_non_letters(settings, patterns);
    }
}

void hint_at_lost_fields(const struct settings *settings) {
    const struct pattern_sources *sources = &settings->patterns;
    for (size_t i = 0; wants_hints(settings) && i < sources->patterns.count; i++) {
        if (sources->capture_patterns[i].groups.count > 0) {
            complain(program_name(), "-E captures no fields; -P does");
            return;
        }
    }
}
