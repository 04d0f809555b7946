// The lexers of lexer.h, for re2c. Of the rules that match, the longest wins, and then the first.
#include "syntax/lexer.h"

#define TOKEN(kind) return (struct token){TOKEN_##kind, start, at}
#define TOKEN_OF_SIZE(kind, size) return (struct token){TOKEN_##kind, start, start + (size)}
#define BEGIN const size_t start = at; size_t marker = at; (void)marker

/*!re2c
    re2c:api = custom;
    re2c:api:style = free-form;
    re2c:yyfill:enable = 0;
    re2c:eof = 0;
    re2c:define:YYCTYPE = uint8_t;
    re2c:define:YYPEEK = "(at < text.size ? text.data[at] : 0)";
    re2c:define:YYSKIP = "at++;";
    re2c:define:YYBACKUP = "marker = at;";
    re2c:define:YYRESTORE = "at = marker;";
    re2c:define:YYLESSTHAN = "at >= text.size";

    digit = [0-9];
    octal = [0-7];
    hex = [0-9a-fA-F];
    counts = digit+ | digit* "," digit*;
    name = [A-Za-z_] [A-Za-z_0-9]*;
*/

/*!rules:re2c:posix
    $                   { TOKEN(END); }
    "."                 { TOKEN(DOT); }
    "["                 { TOKEN(BRACKET); }
    "^"                 { TOKEN(CARET); }
    "$"                 { TOKEN(DOLLAR); }
    "*"                 { TOKEN(STAR); }
    "\\" [wWsS]         { TOKEN(CLASS); }
    "\\" [bB<>`']       { TOKEN(ANCHOR); }
    "\\" [1-9]          { TOKEN(BACK_REFERENCE); }
    "\\" [nrt]          { TOKEN(CONTROL); }
    "\\" [^]            { TOKEN_OF_SIZE(CHARACTER, 1); }
    "\\"                { TOKEN(LONE_BACKSLASH); }
    *                   { TOKEN_OF_SIZE(CHARACTER, 0); }
*/

struct token lex_basic(struct bytes text, size_t at) {
    BEGIN;
    /*!re2c
        "\\|"                       { TOKEN(OR); }
        "\\("                       { TOKEN(OPEN); }
        "\\)"                       { TOKEN(CLOSE); }
        "\\+"                       { TOKEN(PLUS); }
        "\\?"                       { TOKEN(QUESTION); }
        "\\{" counts "\\}"          { TOKEN(INTERVAL); }
        "\\{" [^\\]* "\\}"          { TOKEN_OF_SIZE(BAD_INTERVAL, 2); }
        "\\{"                       { TOKEN(LONE_BRACE); }
        !use:posix;
    */
}

struct token lex_extended(struct bytes text, size_t at) {
    BEGIN;
    /*!re2c
        "|"                         { TOKEN(OR); }
        "("                         { TOKEN(OPEN); }
        ")"                         { TOKEN(CLOSE); }
        "+"                         { TOKEN(PLUS); }
        "?"                         { TOKEN(QUESTION); }
        "{" counts "}"              { TOKEN(INTERVAL); }
        "{}"
      | "{" digit* "," digit* ","   { TOKEN_OF_SIZE(BAD_INTERVAL, 1); }
        "{"                         { TOKEN(LONE_BRACE); }
        !use:posix;
    */
}

/*!rules:re2c:perl
    $                               { TOKEN(END); }
    "\\" [dDwWsShHvV]               { TOKEN(CLASS); }
    "\\" [aefnrt]                   { TOKEN(CONTROL); }
    "\\c" [ -~]                     { TOKEN(CARET_CONTROL); }
    "\\x" (hex{0,2} | "{" hex+ "}") { TOKEN(HEX); }
    "\\0" octal{0,2}
  | "\\o{" octal+ "}"               { TOKEN(OCTAL); }
    "\\" [pP] ([A-Za-z] | "{" [^}]+ "}") { TOKEN(PROPERTY); }
    "\\Q"                           { TOKEN(QUOTE); }
    "\\E"                           { TOKEN(IGNORED); }
    "\\" [A-Za-z0-9]? | "\\x{"      { TOKEN(UNKNOWN); }
    "\\" [^]                        { TOKEN_OF_SIZE(CHARACTER, 1); }
    *                               { TOKEN_OF_SIZE(CHARACTER, 0); }
*/

struct token lex_perl(struct bytes text, size_t at) {
    BEGIN;
    /*!re2c
        "."                         { TOKEN(DOT); }
        "["                         { TOKEN(BRACKET); }
        "^"                         { TOKEN(CARET); }
        "$"                         { TOKEN(DOLLAR); }
        "|"                         { TOKEN(OR); }
        ")"                         { TOKEN(CLOSE); }
        "*"                         { TOKEN(STAR); }
        "+"                         { TOKEN(PLUS); }
        "?"                         { TOKEN(QUESTION); }
        "{" digit+ ("," digit*)? "}" { TOKEN(INTERVAL); }
        "(" | "(?:" | "(?|"
      | "(?" "P"? "<" name ">"
      | "(?'" name "'"              { TOKEN(OPEN); }
        "(?" "<"? [=!]              { TOKEN(LOOKAROUND); }
        "(?>"                       { TOKEN(ATOMIC); }
        "(?#" [^)]* ")"             { TOKEN(IGNORED); }
        "(?" [imsxnJU^-]* [:)]      { TOKEN(FLAGS); }
        "\\" [NRX]                  { TOKEN(CLASS); }
        "\\" [bBAzZGK]              { TOKEN(ANCHOR); }
        "\\" [1-3] octal octal      { TOKEN(OCTAL); }
        "\\" [1-9] digit*
      | "\\g" "-"? digit+
      | "\\" [gk] "{" [^}]+ "}"
      | "\\k" [<'] name [>']
      | "(?P=" name ")"             { TOKEN(BACK_REFERENCE); }
        // Versions of PCRE2 disagree on whether {,3} and { 3 } are intervals.
        "{" [ \t,]* digit [ \t,0-9]* "}"
      | "(?" | "(*" | "\\N{U"
      | "[[:" [<>] ":]]"            { TOKEN(UNKNOWN); }
        !use:perl;
    */
}

struct token lex_perl_bracket(struct bytes text, size_t at) {
    BEGIN;
    /*!re2c
        "]"                         { TOKEN(CLOSE); }
        "[:" "^"? [a-z]+ ":]"       { TOKEN(POSIX_CLASS); }
        "\\b"                       { TOKEN(CONTROL); }
        "\\" octal{1,3}             { TOKEN(OCTAL); }
        !use:perl;
    */
}

struct token lex_prosite(struct bytes text, size_t at) {
    BEGIN;
    /*!re2c
        residue = [A-Za-z];
        $                                   { TOKEN(END); }
        [ \t\r-]+                           { TOKEN(IGNORED); }
        residue | "[" (residue | [<>])+ "]" { TOKEN(ANY_OF); }
        "{" residue+ "}"                    { TOKEN(NONE_OF); }
        "(" digit+ ("," digit*)? ")"
      | "(," digit+ ")"                     { TOKEN(INTERVAL); }
        "*"                                 { TOKEN(STAR); }
        "<"                                 { TOKEN(CARET); }
        ">"                                 { TOKEN(DOLLAR); }
        "."                                 { TOKEN(DOT); }
        *                                   { TOKEN(UNKNOWN); }
    */
}
