// The one way from a search to its output.
//
// A search finds lines, matches, hits and verdicts, and hands them over as plain values. A format
// turns those into text. It never calls the matcher, and keeps no state between two results. So a
// worker can format its own chunk, through a copy of `struct results` whose sink is in memory.
//
// A new output format is one more `struct format`, in a file beside grep_format.c. choose_format in
// cli/derived_settings.c picks it.
#ifndef PDGREP_OUTPUT_RESULTS_H
#define PDGREP_OUTPUT_RESULTS_H

#include "base/encoding.h"
#include "base/expected.h"
#include "base/flow.h"
#include "output/colors.h"
#include "output/replacement.h"
#include "output/sink.h"

// What the command line says about the look of the output.
struct format_options {
    bool only_matches;              // -o
    bool line_numbers;              // -n
    bool columns;                   // --column
    bool byte_offsets;              // -b
    bool initial_tab;               // -T
    bool nul_after_name;            // -Z
    bool shows_rules;               // --show-rule
    bool names_checks;              // --member with --rules: each rule is a check of its own
    const struct bytes *rule_names; // by rule, if any result needs them
    size_t rule_count;              // of the names
    const char *group_separator;    // or NULL
    struct replacement replacement;
    struct colors colors;
};

// Under --multiline, which selected lines make one result.
enum line_joining {
    JOIN_NO_LINES,   // a match is cut to each line, or if only matches are shown, is with its first
    JOIN_BY_MATCHES, // those of one match, and the next if that match takes the last one's newline
    JOIN_NEIGHBOURS  // all in a row
};

// What a format wants to know about lines. It is asked once, before the pattern is compiled, and
// the search finds out no more than this.
struct line_needs {
    bool numbers;
    bool matches_of_selected_lines;
    bool matches_of_context_lines;
    bool only_matches; // the rest of a line's text is not shown
    bool only_first_match;
    bool empty_matches;
    enum wanted_captures captures;
    bool all_text_at_once; // a line's first result has all of its text, and its first match
    bool rules_of_line;    // those that `enum rule_naming` asks for: the first, unless `every_rule`
    bool every_rule;
    bool rules_of_matches;
    enum line_joining joining;
    bool any_bytes; // can be shown, so no file is binary and no line is hidden
    size_t growth;  // how many times its size a line may plausibly become
    // Nothing but a file name and a number is ever added to a line, so `plain_lines` can take many
    // at once. Otherwise that function may be NULL.
    bool only_text;
};

static inline bool needs_any_matches(struct line_needs needs) {
    return needs.matches_of_selected_lines || needs.matches_of_context_lines;
}

// A selected line, or a line of context.
//
// A line can have millions of matches, and be too long to keep, so it may come as several results.
// Their portions follow one another, from the line's start to its terminator.
struct line_result {
    struct bytes text; // the whole line with its terminator, or a part of it
    uint64_t offset;   // of the text, in the file
    uint8_t terminator;
    uint64_t number; // from one, if the format needs numbers
    bool is_selected;
    bool is_ascii;         // false is always safe
    bool lacks_terminator; // in the file, where it is the last line
    struct u32_view rules; // that match a selected line, if the format needs them

    struct span portion; // of the text
    // The text's length in UTF-16 up to the portion, if the format needs such columns.
    size_t utf16_before_portion;
    bool starts_line;
    bool ends_line;     // the portion then has at least the last three bytes after the last match
    bool continues_gap; // the portion before ended with text that is in no match
    const struct span *matches;       // in order, and all within the portion
    const uint32_t *rules_of_matches; // by match, if the format needs them
    size_t match_count;
    struct captures captures; // if the format needs them, a result has at most one match
};

// Some whole lines in a row, all selected or all context.
struct plain_lines_result {
    struct bytes text;
    uint8_t terminator;
    bool is_selected;
    uint64_t first_number; // if the format needs numbers
};

// A match of a motif in a FASTA record.
struct hit_result {
    struct bytes record_id;
    struct bytes motif_name;
    uint64_t start; // the offset of the first residue in the record's sequence
    struct bytes residues;
};

// A place between two bytes of a file. Each number counts from one. Zeroed, it is no place.
struct position {
    uint64_t line;
    uint64_t column;       // in bytes
    uint64_t utf16_column; // in UTF-16's code units, without a byte-order mark
};

enum failure_kind {
    FAILS_AT_PLACE,
    // Under --member=contains.
    LACKS_MATCH,
    LACKS_REQUIRED_MATCH, // of --and
    HAS_EXCLUDED_MATCH    // of --and-not
};

enum likely_cause {
    CAUSE_UNKNOWN,
    CAUSE_CRLF,
    CAUSE_BOM,
    CAUSE_BASIC_SYNTAX, // -E is missing
    CAUSE_EMPTY_LINE    // which has passed as the one line ending too many that `whole` allows
};

// So many bytes of a line, on each side of a failure, fill the widest excerpt that is shown.
#define EXPLANATION_REACH 512

// Why a text is no member. The fields after the kind are for FAILS_AT_PLACE.
struct explanation {
    enum failure_kind kind;
    enum encoding encoding; // in which the pattern reads the text
    struct bytes before;    // the line up to the character that was found, within the reach
    struct bytes after;     // the line from there on, with its ending; empty at the end of the text
    const struct expected *expected;
    const struct bytes *definitions; // that the text was in, from the innermost outwards
    size_t definition_count;
    enum likely_cause cause;
};

// Whether a file, or a FASTA record, is a member of the pattern's language.
struct verdict_result {
    const struct bytes *record_id; // NULL for a file
    bool is_member;
    bool is_selected; // it is what the test asks for: a member, or under -v none
    // The other fields are for a text that is no member.
    uint32_t check;                // that it fails, as the index of a rule
    struct position position;      // where it fails; or no place
    const struct explanation *why; // or NULL
};

// What line search has done, in one file or in all.
struct search_counts {
    double seconds;
    uint64_t files;
    uint64_t selected_files;
    uint64_t bytes_searched;
    uint64_t bytes_printed;
    uint64_t selected_lines; // that were printed
    uint64_t matches;        // in those lines
};

static inline void search_counts_add(struct search_counts *sum, const struct search_counts *more) {
    sum->seconds += more->seconds;
    sum->files += more->files;
    sum->selected_files += more->selected_files;
    sum->bytes_searched += more->bytes_searched;
    sum->bytes_printed += more->bytes_printed;
    sum->selected_lines += more->selected_lines;
    sum->matches += more->matches;
}

struct file_end_result {
    struct search_counts counts;
    bool has_nul;
    uint64_t first_nul; // its offset
};

// Where the results of one file go.
struct results {
    const struct format *format;
    const struct format_options *options;
    struct sink *sink;
    struct bytes file_name;
    bool shows_name;
    uint64_t file_size; // or UINT64_MAX if that is not known
};

// Each function writes one result to the sink. A format may leave out the functions for the kinds
// of search that it is never used with.
struct format {
    bool needs_utf16_columns; // see `struct position`

    // Optional, both or neither. They stand around all results of a run, even if there are none.
    void (*run_begin)(const struct results *results);
    void (*run_end)(const struct results *results, bool had_error);
    // Optional: appends a file's name to a message, where standard error is not just text.
    void (*name_in_message)(struct buffer *message, struct bytes file_name);

    // For line search.
    struct line_needs (*line_needs)(const struct format_options *options);
    void (*line)(const struct results *results, const struct line_result *line);
    // Returns how many lines it has numbered.
    uint64_t (*plain_lines)(const struct results *results, const struct plain_lines_result *lines);
    void (*group_break)(const struct results *results); // between two groups of lines with context

    // Optional, all three or none. The first two stand around the lines of a file that has any.
    void (*file_begin)(const struct results *results);
    void (*file_end)(const struct results *results, const struct file_end_result *end);
    void (*summary)(const struct results *results, const struct search_counts *counts,
                    double seconds);

    // For FASTA.
    void (*hit)(const struct results *results, const struct hit_result *hit);
    void (*listed_record)(const struct results *results, struct bytes record_id);

    // For membership.
    void (*verdict)(const struct results *results, const struct verdict_result *verdict);
    bool names_every_check; // it needs `rule_names` also for a pattern that is not from --rules

    // For -l, -L and -c.
    void (*listed_file)(const struct results *results);
    void (*count)(const struct results *results, uint64_t count);

    // For --count-rules, after the last file.
    void (*rule_count)(const struct results *results, uint32_t rule, uint64_t count);
};

// A search hands over its results through the functions below. Each returns the sink's flow, which
// lasts: a caller with no loop to leave may ignore it, and the chunk loop then sees it.

static inline enum flow results_add_line(const struct results *results,
                                         const struct line_result *line) {
    results->format->line(results, line);
    return sink_flow(results->sink);
}

static inline enum flow results_add_group_break(const struct results *results) {
    results->format->group_break(results);
    return sink_flow(results->sink);
}

static inline enum flow results_add_hit(const struct results *results,
                                        const struct hit_result *hit) {
    results->format->hit(results, hit);
    return sink_flow(results->sink);
}

static inline enum flow results_add_listed_record(const struct results *results,
                                                  struct bytes record_id) {
    results->format->listed_record(results, record_id);
    return sink_flow(results->sink);
}

static inline enum flow results_add_verdict(const struct results *results,
                                            const struct verdict_result *verdict) {
    results->format->verdict(results, verdict);
    return sink_flow(results->sink);
}

static inline enum flow results_add_listed_file(const struct results *results) {
    results->format->listed_file(results);
    return sink_flow(results->sink);
}

static inline enum flow results_add_count(const struct results *results, uint64_t count) {
    results->format->count(results, count);
    return sink_flow(results->sink);
}

static inline enum flow results_add_rule_count(const struct results *results, uint32_t rule,
                                               uint64_t count) {
    results->format->rule_count(results, rule, count);
    return sink_flow(results->sink);
}

#endif
