// How patterns are to be parsed, and the limits that they must keep to.
#ifndef PDGREP_SYNTAX_OPTIONS_H
#define PDGREP_SYNTAX_OPTIONS_H

#include "base/encoding.h"

#define SYNTAX_MAX_NESTING 1000
#define SYNTAX_MAX_REPEAT 32767 // RE_DUP_MAX
// NFA states that repeat counts may add to what the patterns' own length explains.
#define SYNTAX_MAX_EXPANSION ((size_t)4 << 20)
// What each pattern of a list adds to that, for those after it.
#define SYNTAX_EXPANSION_PER_PATTERN 1000

enum dialect {
    DIALECT_BASIC,
    DIALECT_EXTENDED,
    DIALECT_FIXED,
    DIALECT_PERL,
    DIALECT_PROSITE,
    DIALECT_GRAIL, // each pattern is the whole text of an automaton
};

// Adds the characters of a Perl class such as [\p{Greek}] or (*UCP)[\w]. Returns false if it
// cannot.
typedef bool property_resolver(struct u32_list *set, struct bytes escape, enum encoding encoding,
                               bool ignore_case);

struct syntax_options {
    enum dialect dialect;
    enum encoding encoding;
    bool ignore_case;
    bool whole_words;
    bool whole_lines;
    bool multiline;         // the text is a whole file, in which newline is an ordinary character
    bool matches_to_end;    // only a match that ends where the whole file does is of any use
    bool crlf;              // $ also holds before the CR of a CRLF
    bool strict;            // refuse what GNU grep refuses, even where the meaning is plain
    bool keeps_perl_limits; // as in GNU grep, -P takes one pattern, which must fit into PCRE2
    bool for_spans;         // see TRAIT_SPANS_DIFFER
    // Groups and back-references become nodes, and lookarounds and atomic groups are left out. For
    // one pattern only.
    bool with_groups;
    bool with_all_groups; // beside `with_groups`: also those from NUMBERED_GROUPS on
    property_resolver *resolve_property;
};

#endif
