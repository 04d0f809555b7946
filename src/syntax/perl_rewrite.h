// Rewrites a Perl pattern so that $ also holds before a CR that ends the line.
//
// PCRE2 has no option that does only this. Searching the line a second time without its CR is no
// substitute, because a negative lookaround would then miss the CR.
#ifndef PDGREP_SYNTAX_PERL_REWRITE_H
#define PDGREP_SYNTAX_PERL_REWRITE_H

#include "base/bytes.h"

// Adds the new pattern to the text. The old one must be one that PCRE2 accepts. With `whole_lines`,
// the new pattern has the anchors of -x built in.
void perl_rewrite_for_crlf(struct buffer *text, struct bytes pattern, bool whole_lines);

#endif
