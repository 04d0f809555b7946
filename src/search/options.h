// What a search is asked to do, apart from the pattern.
#ifndef PDGREP_SEARCH_OPTIONS_H
#define PDGREP_SEARCH_OPTIONS_H

#include "input/code_pages.h"
#include "input/source.h"
#include "input/walk.h"
#include "output/printer.h"
#include "search/ranks/partition.h"

#define NO_LIMIT UINT64_MAX

enum search_kind {
    SEARCH_LINES,
    SEARCH_MEMBER
};

enum listing {
    LIST_RESULTS, // lines, or verdicts
    LIST_COUNTS,
    LIST_SELECTED_FILES,
    LIST_OTHER_FILES,
    LIST_NOTHING,
};

enum binary_action {
    BINARY_REPORT,
    BINARY_AS_TEXT,
    BINARY_SKIP
};
enum naming {
    NAMES_IF_SEVERAL,
    NAMES_ALWAYS,
    NAMES_NEVER
};

// Whether to give hints about files, and what those need to know about the patterns.
struct hint_options {
    bool are_wanted;
    bool pattern_is_ascii;
    bool pattern_is_utf8;
    bool pattern_is_decomposed; // form C would change it
    bool minds_crlf;            // the pattern names a CR, and looks for the end of a line
    code_page_set code_pages;   // those worth trying
    // With `minds_crlf`: the same pattern, with a $ that does not hold before a CR. Or NULL.
    const struct plan *without_crlf;
};

struct search_options {
    const char *program; // starts each message
    enum search_kind kind;
    bool reads_fasta; // the job is done for each record
    enum listing listing;
    bool exits_on_match;
    bool inverts;
    bool only_matches;
    bool has_context; // even if that is no lines: groups are then separated
    uint64_t before;
    uint64_t after;
    uint64_t max_count;
    enum binary_action binary;
    enum naming naming;
    const char *stdin_label;
    bool hides_file_errors;
    bool flushes_lines;
    bool knows_bom; // ^ also holds after a byte-order mark
    bool shows_stats;
    struct hint_options hints;
    enum progress_choice progress;
    struct capacities weights; // of a team's workers; with none, they are measured
    struct format format;
    struct walk_options walk;
    struct source_options source; // a chunk size of zero leaves it to the search
};

#endif
