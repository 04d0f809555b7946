// Finds where the matches of a line are, for -o and colours.
//
// A run backwards marks every position where a match starts. From the first, a run forwards finds
// the end: the last that there is for POSIX, and the one that Perl prefers for -P. And so on. That
// is linear in the line, unless each run forwards goes on far beyond its match.
//
// A backtracker finds the spans of a pattern that is not regular. PCRE2 also stands in for automata
// that keep needing new states: see plan_lazy_work. A span finder belongs to one thread.
#ifndef PDGREP_MATCH_SPANS_SPAN_FINDER_H
#define PDGREP_MATCH_SPANS_SPAN_FINDER_H

#include "automata/lazy.h"
#include "automata/perl_dfa.h"

#include "match/spans/reverse_dfa.h"

// Another way to find matches, which a rule set has. Each kind starts with this structure.
struct span_source {
    // The line has its terminator.
    void (*begin)(struct span_source *source, struct bytes line);
    // As span_finder_find.
    struct span (*find)(struct span_source *source, size_t from);
    void (*free)(struct span_source *source);
    uint32_t rule; // that made the last match
    size_t origin; // where that match began, before any \K moved its start
};

// A bit for each offset of a text where a match may start.
struct start_marks {
    VECTOR_OF(uint64_t);
    const uint8_t *text;
};

struct span_finder {
    const struct plan *plan;
    size_t workers;                          // that share the memory
    struct backtracker_scratch *backtracker; // borrowed
    struct span_source *source;              // or NULL. The finder frees it

    struct lazy *starts;
    struct lazy *ends; // for POSIX
    struct perl_dfa *perl_ends;
    struct reverse_dfa *dfa;
    uint64_t bytes_offered; // to span_finder_prepare
    struct last_try last_try;

    uint64_t bytes_seen; // in lines
    size_t work_limit;   // of the automata, past which PCRE2 stands in
    // One character tells where a Perl match starts, so the line is read forwards, and nothing is
    // marked.
    bool reads_starts;
    bool uses_automata; // for the line in hand

    struct start_marks of_block;
    struct start_marks of_line;
    const struct start_marks *marks; // one of those two, for the line in hand
    bool is_prepared;                // there are marks for the block in hand
    bool checks_lines; // some lines of that block have symbols that those marks are wrong for

    struct bytes line; // with its terminator, and without any byte-order mark that is passed over
    size_t base;       // the size of the byte-order mark that is passed over, or zero
    size_t at;         // where the search for the next match starts
    size_t last_end;   // of the last match of span_finder_next_or_empty, or SIZE_MAX
    size_t origin;     // in `line`: where span_finder_find's last match began, before any \K
};

void span_finder_init(struct span_finder *finder, const struct plan *plan,
                      struct backtracker_scratch *backtracker, size_t workers);
void span_finder_free(struct span_finder *finder);

// Optional, and only a matter of speed: says that the lines to come are those in these spans of the
// block, until span_finder_release.
void span_finder_prepare(struct span_finder *finder, struct block block, const struct spans *lines);
void span_finder_release(struct span_finder *finder);

// Starts on a line. It has its terminator, and starts with a byte-order mark of `bom_size` bytes.
void span_finder_begin(struct span_finder *finder, struct bytes line, size_t bom_size);
// Finds the line's next match that is not empty. Returns false if there is none.
bool span_finder_next(struct span_finder *finder, struct span *match);

// Finds the line's next match, empty or not. As in ripgrep, an empty one directly after another
// does not count. Do not mix it with span_finder_next on a line.
bool span_finder_next_or_empty(struct span_finder *finder, struct span *match);

// The first match, empty or not, that starts at or after an offset; or NO_MATCH. The offsets must
// not fall from one call to the next.
struct span span_finder_find(struct span_finder *finder, size_t from);

// Whether the last match that span_finder_find gave was sure to be Perl's choice at its start
// without a look at the line's terminator. In doubt, the answer is no.
bool span_finder_stopped_early(const struct span_finder *finder);

// The rule that made the last match, if the pattern is a rule set or has just one.
static inline uint32_t span_finder_rule(const struct span_finder *finder) {
    return finder->source ? finder->source->rule : 0;
}

#endif
