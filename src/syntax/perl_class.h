// The parts of Perl syntax that stand for one character. Private to this layer.
#ifndef PDGREP_SYNTAX_PERL_CLASS_H
#define PDGREP_SYNTAX_PERL_CLASS_H

#include "syntax/lexer.h"
#include "syntax/parser.h"

// Gives the character that a token stands for, with the cursor past the token. Returns false if the
// token is not one character that the encoding has.
bool perl_character(struct parser *parser, struct token token, uint32_t *code);
// Adds the characters of \d, \p{L}, [:alpha:] and the like to the set. Returns false if the token
// is no class that it knows.
bool perl_class(struct parser *parser, struct token token, bool ignore_case, struct u32_list *set);
// As perl_class, for a class that only PCRE2's tables of Unicode properties can give.
bool perl_unicode_class(const struct parser *parser, struct bytes spelling, bool ignore_case,
                        struct u32_list *set);
// Reads a bracket expression, with the cursor past its opening bracket. Returns false if that has
// an item that it does not know.
bool perl_bracket(struct parser *parser, bool ignore_case, node_id *node);

#endif
