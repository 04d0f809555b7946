// Collects the patterns of -e, -f, --rules, --dfa and the first operand, and those of a query.
#ifndef PDGREP_CLI_PATTERNS_H
#define PDGREP_CLI_PATTERNS_H

#include "cli/grok.h"
#include "search/options.h"
#include "syntax/capture_pattern.h"
#include "syntax/named_pattern.h"
#include "syntax/syntax.h"

// What patterns are for, in the order in which they are kept.
enum pattern_role {
    FOR_MAIN,
    FOR_AND,
    FOR_AND_NOT,
    FOR_ENTRY_START
};

// One argument or file that holds patterns.
struct pattern_source {
    enum pattern_role role;
    const char *argument; // the text itself, or the name of a file
    bool is_file;
    bool has_rules;              // the file is from --rules
    size_t grok_file;            // with `has_rules`: its index among grok's files
    struct buffer contents;      // of a file of -f or --dfa, once it is loaded
    struct named_patterns named; // the patterns of a FASTA or prosite.dat file
    size_t first;                // the index of the source's first pattern
};

struct texts {
    VECTOR_OF(struct bytes);
};

// The sources by role, and then in the order of the command line. After patterns_load, also their
// patterns.
struct pattern_sources {
    VECTOR_OF(struct pattern_source);
    bool skips_frequent; // --skip-frequent
    struct grok grok;
    struct texts patterns; // with each %{NAME} expanded
    struct texts names;    // for each pattern, what its hits are called
    struct u32_list lines; // for each pattern, the line of its file or argument on which it starts
    struct {
        VECTOR_OF(struct buffer);
    } rewritten; // owns the patterns that --normalize has put in form C
    struct capture_pattern *capture_patterns; // by pattern, or NULL
    struct capture_pattern *outlines;         // by pattern, or NULL: see `struct outlines`
};

// Adds an argument that holds patterns, one a line.
void patterns_add_text(struct pattern_sources *sources, enum pattern_role role, const char *text);

// Adds a file of patterns, which is not read until patterns_load.
void patterns_add_file(struct pattern_sources *sources, enum pattern_role role, const char *path);

// Adds a rule file, which is not read until patterns_load.
void patterns_add_rules(struct pattern_sources *sources, const char *path);
// Reads the files, and cuts every source into patterns. Exits if a file cannot be read. Returns
// the main patterns, which are valid until patterns_free.
struct pattern_list patterns_load(struct pattern_sources *sources, struct invocation *invocation,
                                  const struct syntax_options *syntax,
                                  const struct search_options *search);
void patterns_free(struct pattern_sources *sources);

// The indexes of the sources that have a role.
struct span patterns_sources_for(const struct pattern_sources *sources, enum pattern_role role);

static inline size_t patterns_count_sources(const struct pattern_sources *sources,
                                            enum pattern_role role) {
    const struct span own = patterns_sources_for(sources, role);
    return own.end - own.start;
}

// The indexes of the patterns of some sources. Call it after patterns_load.
struct span patterns_of_sources(const struct pattern_sources *sources, struct span some);

// These fill in `capture_patterns` and `outlines`. Call them after patterns_load.
void patterns_prepare_captures(struct pattern_sources *sources, bool normalizes);
void patterns_prepare_outlines(struct pattern_sources *sources, bool normalizes);

// Where the pattern with this index came from.
const struct pattern_source *patterns_source_of(const struct pattern_sources *sources,
                                                size_t pattern);
// The file in which the pattern with this index was written, or NULL for the command line. For a
// rule that a later file has replaced, it is that file.
const char *patterns_path_of(const struct pattern_sources *sources, size_t pattern);

// What each pattern is called as a rule: by its name if it is from --rules, by FILE:LINE if it is
// from another file, and else by its text as it was typed.
struct rule_names {
    struct bytes *items; // by the pattern's index
    size_t count;
    struct buffer places; // owns each FILE:LINE
};

// Call it after patterns_load. The names are valid until patterns_free or rule_names_free.
struct rule_names patterns_rule_names(const struct pattern_sources *sources);
void rule_names_free(struct rule_names *names);

#endif
