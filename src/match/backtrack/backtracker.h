// The two backtrackers that do what automata cannot, behind one interface.
//
// PCRE2 gives Perl's irregular constructs. libc's regex, which GNU grep uses for the same purpose,
// gives back-references and unusual locales. Both see only the lines that the automata have let
// through.
#ifndef PDGREP_MATCH_BACKTRACK_BACKTRACKER_H
#define PDGREP_MATCH_BACKTRACK_BACKTRACKER_H

#include "syntax/syntax.h"

#define NO_MATCH ((struct span){SIZE_MAX, SIZE_MAX})

// The match that POSIX prefers. Either may be NO_MATCH.
static inline struct span leftmost_longest(struct span a, struct span b) {
    const bool prefers_b = b.start < a.start || (b.start == a.start && b.end > a.end);
    return prefers_b ? b : a;
}

// A backtracker that stands in for something must give that thing's answers. So it does without the
// optimisations that PCRE2 gets wrong, and is made ready only when it is first needed.
enum backtracker_role {
    ROLE_DECIDING,
    ROLE_FOR_AUTOMATA, // it also reaches its limits early, once it is far from linear
    ROLE_FOR_LIBC,
    ROLE_FOR_CAPTURES // it looks for a match only at the offset that it is given
};

// Shared by all threads. Each backtracker's own structure starts with this one.
struct backtracker {
    const struct backtracker_methods *methods;
    enum backtracker_role role;
};

// One thread's scratch space. Each backtracker's own scratch structure starts with this one.
struct backtracker_scratch {
    const struct backtracker *backtracker;
    const char *error;   // a constant, set when a search reaches a limit
    size_t match_origin; // where the last match began: its start, unless \K has moved that
    // The caller sets this if the next search is in another text, which may lie where the last one
    // did, and need not start at its first byte.
    bool has_new_text;
};

struct backtracker_methods {
    // Does the work that only searching needs. Called once, before any thread shares the
    // backtracker.
    void (*prepare)(struct backtracker *backtracker);
    void (*free)(struct backtracker *backtracker);
    struct backtracker_scratch *(*new_scratch)(const struct backtracker *backtracker);
    void (*free_scratch)(struct backtracker_scratch *scratch);
    // Finds the first match at or after `from` in a line that has no terminator. With the option
    // `crlf`, $ and -x also hold before a CR that ends the line. Returns false if there is no
    // match. A search that fails finds none, and sets the scratch's error.
    bool (*find)(struct backtracker_scratch *scratch, struct bytes line, size_t from,
                 struct span *match);
    // Optional: a faster way to tell whether `find` would find a match from the line's start.
    bool (*matches)(struct backtracker_scratch *scratch, struct bytes line);
};

// NULL if the backtracker is NULL.
static inline struct backtracker_scratch *
backtracker_new_scratch(const struct backtracker *backtracker) {
    return backtracker ? backtracker->methods->new_scratch(backtracker) : NULL;
}

static inline void backtracker_free_scratch(struct backtracker_scratch *scratch) {
    if (scratch) {
        scratch->backtracker->methods->free_scratch(scratch);
    }
}

// Whether a line that has no terminator has a match. A search that fails sets the scratch's error.
static inline bool backtracker_matches(struct backtracker_scratch *scratch, struct bytes line) {
    const struct backtracker_methods *methods = scratch->backtracker->methods;
    struct span match;
    return methods->matches ? methods->matches(scratch, line)
                            : methods->find(scratch, line, 0, &match);
}

// Compiles a pattern with PCRE2. Returns NULL if it is refused; pcre_check_all says why.
struct backtracker *pcre_compile_one(struct bytes pattern, const struct syntax_options *options);
// Has PCRE2 judge each pattern alone. If one is refused, fills in `error`, whose text may lie in
// `message`. If `too_large` is not NULL, one that is only too large is listed there instead.
void pcre_check_all(struct pattern_list patterns, const struct syntax_options *options,
                    struct u32_list *too_large, struct remark *error, struct buffer *message);

// The pcre_group functions are for the scratch of a PCRE2 backtracker with ROLE_FOR_CAPTURES.

// How many groups the pattern has. They count from one.
uint32_t pcre_group_count(const struct backtracker_scratch *scratch);

// The name of a group, which is empty if it has none.
struct bytes pcre_group_name(const struct backtracker_scratch *scratch, uint32_t group);

// What a group took in the last match, or NO_MATCH.
struct span pcre_group_span(const struct backtracker_scratch *scratch, uint32_t group);

// Compiles the patterns with libc's regex. If one is refused, returns NULL and fills in `error`.
struct backtracker *libc_compile_all(struct pattern_list patterns,
                                     const struct syntax_options *options, struct remark *error);

// Takes over libc's backtracker for one POSIX pattern. Returns one that has PCRE2 select the lines,
// or the same one if that might give other answers.
struct backtracker *posix_by_pcre(struct backtracker *libc, struct bytes pattern,
                                  const struct syntax_options *options);

// Lists the characters of a Unicode property for the parser, as PCRE2 sees them.
property_resolver pcre_resolve_property;

// Whether the pattern may need a line that ends in a CR to be treated specially.
static inline bool backtracker_looks_for_crlf(const struct syntax_options *options,
                                              struct bytes pattern) {
    return options->crlf && (options->whole_lines || bytes_find(pattern, 0, '$') < pattern.size);
}

static inline bool backtracker_line_ends_in_cr(struct bytes line) {
    return line.size > 0 && line.data[line.size - 1] == '\r';
}

#endif
