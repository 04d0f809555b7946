// What a search is asked to do, apart from the pattern. The options are grouped by the code that
// reads them, and line search, membership and FASTA see only the selection options.
#ifndef PDGREP_SEARCH_OPTIONS_H
#define PDGREP_SEARCH_OPTIONS_H

#include "input/code_pages.h"
#include "input/source.h"
#include "input/walk.h"
#include "match/plan.h"
#include "output/results.h"

#define NO_LIMIT UINT64_MAX

enum search_kind {
    SEARCH_MATCHES, // for the lines that match, or in FASTA for the hits of motifs
    SEARCH_MEMBER   // whether each file, or each FASTA record, is a member
};

enum listing_kind {
    LIST_RESULTS,        // lines, hits or verdicts
    LIST_COUNTS,         // -c
    LIST_RULE_COUNTS,    // --count-rules
    LIST_SELECTED_FILES, // -l
    LIST_OTHER_FILES,    // -L
    LIST_NOTHING,        // -q
};

struct listing_options {
    enum listing_kind kind;
    uint64_t max_count; // -m, or NO_LIMIT
};

struct context_options {
    bool is_on; // even with no lines of context, groups are then separated
    uint64_t before;
    uint64_t after;
};

enum binary_action {
    BINARY_REPORT,
    BINARY_AS_TEXT,
    BINARY_SKIP
};

// What is wanted of the failures of a membership test. All is false unless they are printed.
struct failure_options {
    bool explains;     // --why
    bool keeps_going;  // --keep-going
    bool counts_utf16; // the format needs a position's `utf16_column`
};

// What is selected in one file, and how much of that is wanted. It holds no pointer.
struct selection_options {
    enum search_kind kind;
    bool reads_fasta; // records take the place of lines, or in membership of files
    bool inverts;
    bool knows_bom; // ^ also holds after a byte-order mark
    enum binary_action binary;
    bool tells_of_nul; // a format that can show any bytes says where the first is, unless -a is
                       // given
    struct listing_options listing;
    struct context_options context;
    struct line_needs line_needs; // of the format; all false unless lines are printed
    struct failure_options failures;
};

static inline bool searches_lines(const struct selection_options *options) {
    return options->kind == SEARCH_MATCHES && !options->reads_fasta;
}

static inline bool tests_whole_files(const struct selection_options *options) {
    return options->kind == SEARCH_MEMBER && !options->reads_fasta;
}

enum naming {
    NAMES_IF_SEVERAL,
    NAMES_ALWAYS,
    NAMES_NEVER
};

// How results reach standard output.
struct output_options {
    const struct format *format;
    struct format_options format_options;
    enum naming naming;
    const char *stdin_label;
    bool flushes_lines;
};

// What goes to standard error, apart from hints.
struct message_options {
    const char *program;                                              // starts each message
    void (*add_name)(struct buffer *message, struct bytes file_name); // or NULL, to add it as it is
    bool hides_file_errors;
    bool shows_stats;
    enum progress_choice progress;
};

// Whether to give hints about files, and what those need to know about the patterns.
struct hint_options {
    bool are_wanted;
    bool pattern_is_ascii;
    bool pattern_is_utf8;
    bool pattern_is_decomposed; // form C would change it
    bool minds_crlf;            // the pattern names a CR, and looks for the end of a line
    code_page_set code_pages;   // the ones that are worth trying
    // With `minds_crlf`: the same pattern, with a $ that does not hold before a CR. Or NULL.
    const struct plan *without_crlf;
};

struct search_options {
    struct walk_options walk;
    struct source_options source; // a chunk size of zero leaves it to the search
    struct selection_options selection;
    struct output_options output;
    struct message_options messages;
    struct hint_options hints;
    bool exits_on_match; // the first selected line ends the whole search, with status 0
    bool forbids;        // a selected line gives status 1, and none gives status 0
};

#endif
