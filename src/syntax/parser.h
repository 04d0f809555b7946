// What the parsers of all dialects share. Private to this layer.
//
// A parser does not unwind on an error: parser_fail notes the first one and moves to the end of
// the pattern, so that every loop stops by itself.
#ifndef PDGREP_SYNTAX_PARSER_H
#define PDGREP_SYNTAX_PARSER_H

#include "syntax/lexer.h"
#include "syntax/options.h"
#include "syntax/report.h"
#include "syntax/tree.h"

struct parser {
    struct tree *tree;
    const struct syntax_options *options;
    struct syntax_report *report;
    size_t index; // of the pattern that is being parsed
    struct bytes text;
    size_t at;                // the cursor: an offset in the text
    unsigned depth;           // how many groups are open
    unsigned traits;          // of the pattern that is being parsed
    bool has_unicode_classes; // that pattern starts with (*UCP)
    struct remark late_error;
    struct u32_list stack; // nodes whose parent has yet to be made
    struct u32_list set;   // the character set under construction
    // The nodes of ASCII characters, by whether case is ignored. Word lists have millions.
    node_id literals[2][0x80];
    node_id dots[2];                   // by whether they take a newline, or NODE_EMPTY
    size_t class_start;                // the offset of the class that a class_parser is called for
    struct known_class *known_classes; // see parser_class; NULL until there is one
};

struct counts {
    uint32_t min;
    uint32_t max;
};

node_id parse_posix(struct parser *parser);
// A class_parser for a bracket expression. What the tree cannot express becomes any text.
bool parse_posix_bracket(struct parser *parser, bool ignore_case, node_id *node);
// The pattern must be one that PCRE2 accepts; others give some tree, and no crash.
node_id parse_perl(struct parser *parser);
node_id parse_prosite(struct parser *parser);
node_id parse_grail(struct parser *parser);

static inline bool parser_at_end(const struct parser *parser) {
    return parser->at >= parser->text.size;
}

static inline bool parser_failed(const struct parser *parser) {
    return parser->report->error.text != NULL;
}

static inline void parser_push(struct parser *parser, node_id node) {
    u32_push(&parser->stack, node);
}

// Whether the text is next.
bool parser_sees(const struct parser *parser, const char *text);
// Moves past the text if it is next, and returns whether it was.
bool parser_take(struct parser *parser, const char *text);
// Moves past the next character, and gives it to parser_name_character.
uint32_t parser_take_character(struct parser *parser);
// Pushes the nodes of the ASCII letters and digits that are next, as far as they are in `literals`.
// Only a matter of speed: that is most of a long list.
void parser_push_letters(struct parser *parser, bool ignore_case);
// Notes in the report that the pattern names this character, and returns the character.
uint32_t parser_name_character(struct parser *parser, uint32_t code);
// The control character that a backslash and this letter stand for.
uint32_t parser_control(uint8_t letter);
// The value of the digits that start the text. A huge value stops growing at INT32_MAX.
uint32_t parser_number(struct bytes text, uint32_t base);
// Reads "N", "N,", ",M" or "N,M", which the first other character ends.
struct counts parser_counts(struct bytes text);
// Whether a count is above SYNTAX_MAX_REPEAT.
bool parser_counts_are_too_big(struct counts counts);
// The counts of + or ?. Any other token gives those of *.
struct counts parser_operator_counts(enum token_kind kind);

// Notes an error, unless there is one already, and ends the parse. Returns NODE_EMPTY, for the
// caller to return in turn.
node_id parser_fail(struct parser *parser, size_t offset, const char *message);
// Notes an error that counts only if no other is found, and goes on parsing. See
// syntax_report.error_is_late.
void parser_fail_late(struct parser *parser, size_t offset, const char *message);
// Notes a construct that the tree cannot express. The caller must stand in for it with a superset.
void parser_irregular(struct parser *parser, size_t offset, const char *construct);
// Counts one more level of nesting, and fails past the limit.
void parser_descend(struct parser *parser, size_t offset);

// Pops the nodes from the index `first_child` up, and returns their concatenation.
node_id parser_pop_concat(struct parser *parser, size_t first_child);
// Pops the nodes from the index `first_child` up, and returns their alternation.
node_id parser_pop_alternate(struct parser *parser, size_t first_child);

// The node for a capturing group, which is just its body unless groups are asked for.
node_id parser_group(struct parser *parser, uint32_t number, node_id body);
// A node for one character, and its other cases under -i.
node_id parser_literal(struct parser *parser, uint32_t code);
// Parses a bracket expression or an escape such as \w, with the cursor past its first token.
// Returns false if the tree cannot express it.
typedef bool class_parser(struct parser *parser, bool ignore_case, node_id *node);
// Calls `parse` for the class that starts at an offset, unless the same spelling was parsed lately.
// A Unicode class has hundreds of ranges, and a list of rules may spell one thousands of times.
bool parser_class(struct parser *parser, size_t start, bool ignore_case, class_parser *parse,
                  node_id *node);
// A node for parser->set or its complement. Empties parser->set.
node_id parser_set(struct parser *parser, bool inverted);
// A node for any valid character outside parser->set, which it empties. Newline is among them only
// `with_newline`.
node_id parser_dot(struct parser *parser, bool with_newline);
// A node for the assertion. Also gives the tree the sets of word characters, if that needs them.
node_id parser_assert(struct parser *parser, assertion pairs);
// A node for $, which allows for CRLF if the options say so.
node_id parser_line_end(struct parser *parser, bool multiline);

// The encoding whose classes the dialect uses: Perl's are ASCII under UTF-8.
enum encoding parser_class_encoding(const struct parser *parser);

#endif
