// The tokens of the POSIX, Perl and PROSITE dialects. Private to this layer.
//
// A lexer only names the token at an offset and says where it ends. What a token means in its
// place, and what numbers it holds, is for the parser to work out.
#ifndef PDGREP_SYNTAX_LEXER_H
#define PDGREP_SYNTAX_LEXER_H

#include "base/bytes.h"

enum token_kind {
    TOKEN_END,
    TOKEN_CHARACTER, // ends where the character starts, which is past any backslash
    TOKEN_DOT,
    TOKEN_BRACKET, // an opening [
    TOKEN_CLASS,   // \w and the like
    TOKEN_ANCHOR,  // \b and the like
    TOKEN_CARET,
    TOKEN_DOLLAR,
    TOKEN_OR,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_STAR,
    TOKEN_PLUS,
    TOKEN_QUESTION,
    TOKEN_INTERVAL,
    TOKEN_BACK_REFERENCE,
    TOKEN_CONTROL, // \n and the like

    // POSIX only
    TOKEN_BAD_INTERVAL, // ends after the opening brace
    TOKEN_LONE_BRACE,   // an opening brace that starts no interval
    TOKEN_LONE_BACKSLASH,

    // Perl only
    TOKEN_CARET_CONTROL, // \cX
    TOKEN_HEX,
    TOKEN_OCTAL,
    TOKEN_PROPERTY,
    TOKEN_POSIX_CLASS, // [:alpha:], inside brackets
    TOKEN_QUOTE,       // \Q
    TOKEN_IGNORED,     // a comment or a stray \E
    TOKEN_FLAGS,       // (?i) or (?i:
    TOKEN_LOOKAROUND,
    TOKEN_ATOMIC,
    TOKEN_UNKNOWN, // left to PCRE2, or an error in PROSITE

    // PROSITE only
    TOKEN_ANY_OF, // a residue, or a whole list in square brackets
    TOKEN_NONE_OF,
};

struct token {
    enum token_kind kind;
    size_t start;
    size_t end;
};

// Whether the token is *, +, ? or a well-formed interval.
static inline bool token_is_quantifier(enum token_kind kind) {
    return kind == TOKEN_STAR || kind == TOKEN_PLUS || kind == TOKEN_QUESTION ||
           kind == TOKEN_INTERVAL;
}

struct token lex_basic(struct bytes text, size_t at);
struct token lex_extended(struct bytes text, size_t at);
struct token lex_perl(struct bytes text, size_t at);
struct token lex_perl_bracket(struct bytes text, size_t at);
struct token lex_prosite(struct bytes text, size_t at);

#endif
