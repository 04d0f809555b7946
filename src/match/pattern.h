// A compiled pattern. It never changes, so any number of threads may share it.
//
// Compiling stops at the NFA, and so never pays for the subset construction. DFAs and prefilters
// are built later, when the plan finds that the input is large enough to pay for them.
#ifndef PDGREP_MATCH_PATTERN_H
#define PDGREP_MATCH_PATTERN_H

#include "automata/nfa.h"
#include "match/backtrack/backtracker.h"
#include "match/rules/rule_set.h"

// When a list is compiled as a rule set, and not as one union.
enum splitting {
    SPLIT_IF_NEEDED, // only if the union would give other answers than the patterns do alone
    SPLIT_IF_FASTER,
    SPLIT_IF_SEVERAL, // so that the rules can be told apart
    SPLIT_ALWAYS,     // for tests
};

// Which of the rules that match a line are to be told.
enum rule_naming {
    NAME_NO_RULE,
    NAME_FIRST_RULE,
    NAME_EVERY_RULE
};

struct pattern_options {
    struct syntax_options syntax;
    enum goal goal;         // GOAL_CONTAINS for line search
    int terminator;         // of lines, or NO_TERMINATOR for membership and --multiline
    bool with_spans;        // -o or colours will ask where the matches are
    bool needs_only_starts; // the ends of spans are not used, so a match may be cut short
    // For motifs, which are tried from many starts: make `ends` for a regular pattern, and leave
    // Perl's spans and lookarounds to PCRE2.
    bool with_ends;
    enum splitting splitting;
    enum rule_naming naming; // needs SPLIT_IF_SEVERAL
};

struct pattern {
    struct pattern_options options;
    uint8_t line_terminator; // the options' terminator, or a newline if they have none
    struct tree tree;
    node_id root;
    node_id span_root;    // that spans come from, if there is `starts`
    bool spans_differ;    // see TRAIT_SPANS_DIFFER
    bool has_wider_root;  // it matches more than the NFA does, and serves only to find factors
    struct buffer source; // the text of a single pattern that may have back-references, or nothing
    struct alphabet *alphabet;
    struct nfa *nfa;
    bool is_regular;              // if not, the automata accept too much, and a backtracker decides
    bool decodes;                 // multibyte characters matter to it
    const char *backtracker_name; // of the one that it or one of its rules needs, or NULL
    bool names_cr;                // see syntax_report
    bool names_escape;            // see syntax_report
    bool names_raw_bytes;         // see syntax_report
    // Decides if the pattern is not regular. Otherwise it may stand in for automata that keep
    // needing new states. Or NULL.
    struct backtracker *backtracker;
    // Finds where matches start. NULL unless spans are wanted and the automata find them.
    struct nfa *starts;
    // The node that `starts` is made of: as much of the pattern as decides where a match starts.
    node_id start_root;
    // `starts` marks so many characters early, where the pattern begins with a lookbehind.
    uint32_t characters_before_start;
    // Finds the latest that a match can end: with POSIX's `starts`, or if `with_ends` asks. Or
    // NULL.
    struct nfa *ends;
    struct nfa *perl_ends; // for a Perl pattern whose spans automata can find, or NULL
    // NULL unless the list has been split. In line search the NFA then accepts every line. In
    // membership it is that of the branches that the set has left out, and either may match.
    struct rule_set *rules;
    // The rules are regular, their union gives the same answers, and nobody asks for their names.
    bool may_unite;
    size_t rule_count; // the patterns of the list, split or not
};

// What there is to tell the user. Zero it before compiling.
struct compile_report {
    struct syntax_report syntax; // `error` is the reason for a failure
    struct buffer message;       // holds that error's text, where it is not a constant
};

void compile_report_free(struct compile_report *report);

// Returns NULL if the patterns are refused.
struct pattern *pattern_compile(struct pattern_list patterns, const struct pattern_options *options,
                                struct compile_report *report);
void pattern_free(struct pattern *pattern);

// Whether its matches are sought in a whole file, across lines.
static inline bool pattern_is_multiline(const struct pattern *pattern) {
    const struct pattern_options *options = &pattern->options;
    return options->terminator == NO_TERMINATOR && options->with_spans && !options->with_ends;
}

// Whether patterns that are read with the option `multiline` may have other matches in a file than
// in each of its lines alone. In doubt, the answer is yes.
bool patterns_reach_across_lines(struct pattern_list patterns, struct syntax_options syntax);

#endif
