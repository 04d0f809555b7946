// The parts of Perl syntax that stand for one character. Private to this layer.
#ifndef PDGREP_SYNTAX_PERL_CLASS_H
#define PDGREP_SYNTAX_PERL_CLASS_H

#include "syntax/lexer.h"
#include "syntax/parser.h"

// All of these start with the cursor past the token, and return false for what they do not know.

// Gives the character that a token stands for.
bool perl_character(struct parser *parser, struct token token, uint32_t *code);
// Adds the members of \d, \p{L}, [:alpha:] and the like to the set.
bool perl_class(struct parser *parser, struct token token, bool ignore_case, struct u32_list *set);
// Reads the rest of a bracket expression.
bool perl_bracket(struct parser *parser, bool ignore_case, node_id *node);

#endif
