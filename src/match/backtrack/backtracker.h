// The two backtracking engines that do what automata cannot, behind one interface.
//
// PCRE2 gives Perl's spans and its irregular constructs. libc's regex, which GNU grep uses for the
// same purpose, gives back-references and unusual locales. Both see only the lines that the
// automata have let through.
#ifndef PDGREP_MATCH_BACKTRACK_BACKTRACKER_H
#define PDGREP_MATCH_BACKTRACK_BACKTRACKER_H

#include "syntax/syntax.h"

#define NO_MATCH ((struct span){SIZE_MAX, SIZE_MAX})

// The match that POSIX prefers. Either may be NO_MATCH.
static inline struct span leftmost_longest(struct span a, struct span b) {
    return b.start < a.start || (b.start == a.start && b.end > a.end) ? b : a;
}

// Shared by all threads. Each engine's own structure starts with this one.
struct backtracker {
    const struct backtracker_methods *methods;
};

// One thread's scratch space. Likewise.
struct backtracker_scratch {
    const struct backtracker *backtracker;
    const char *error; // a constant, set when a search hits a limit
};

struct backtracker_methods {
    const char *name;
    // Does the work that only searching needs. Called once, before any thread shares the
    // backtracker.
    void (*prepare)(struct backtracker *backtracker);
    void (*free)(struct backtracker *backtracker);
    struct backtracker_scratch *(*new_scratch)(const struct backtracker *backtracker);
    void (*free_scratch)(struct backtracker_scratch *scratch);
    // Finds the first match at or after `from` in a line that has no terminator. With the option
    // `crlf`, $ and -x also hold before a CR that ends the line.
    bool (*find)(struct backtracker_scratch *scratch, struct bytes line, size_t from,
                 struct span *match);
};

// These return NULL and fill in `error`, whose text may lie in `message`.
struct backtracker *pcre_compile_all(struct pattern_list patterns,
                                     const struct syntax_options *options, struct remark *error,
                                     struct buffer *message);
struct backtracker *libc_compile_all(struct pattern_list patterns,
                                     const struct syntax_options *options, struct remark *error,
                                     struct buffer *message);

property_resolver pcre_resolve_property;

// Whether a line that ends in a CR may need other treatment than the rest.
static inline bool backtracker_looks_for_crlf(const struct syntax_options *options,
                                              struct bytes pattern) {
    return options->crlf && (options->whole_lines || bytes_find(pattern, 0, '$') < pattern.size);
}

static inline bool backtracker_line_ends_in_cr(struct bytes line) {
    return line.size > 0 && line.data[line.size - 1] == '\r';
}

#endif
