// Rewrites a Perl pattern, for what PCRE2 has no option for.
#ifndef PDGREP_SYNTAX_PERL_REWRITE_H
#define PDGREP_SYNTAX_PERL_REWRITE_H

#include "base/bytes.h"

struct perl_rewrite {
    // $ also holds before a CR that ends the line. Searching the line a second time without its CR
    // is no substitute, because a negative lookaround would then miss the CR.
    bool allows_crlf;
    bool has_many_lines; // such a CR may then stand before any newline
    bool whole_lines;    // the anchors of -x are built in. Only with `allows_crlf`
    // \W, \D and \S are put in brackets. Bare, the JIT of PCRE2 10.42 lets them miss the characters
    // beyond ASCII when it must allow for invalid UTF-8.
    bool brackets_classes;
};

// Adds the new pattern to the text. The old one must be one that PCRE2 accepts.
void perl_rewrite(struct buffer *text, struct bytes pattern, struct perl_rewrite changes);

#endif
