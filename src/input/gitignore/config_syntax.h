// The syntax of git's configuration files: `[section "subsection"]`, then lines of `name = value`.
#ifndef PDGREP_INPUT_GITIGNORE_CONFIG_SYNTAX_H
#define PDGREP_INPUT_GITIGNORE_CONFIG_SYNTAX_H

#include "base/bytes.h"
#include "base/flow.h"

struct config_variable {
    const char *name;  // section.subsection.name, in lower case but for the subsection
    const char *value; // NULL if there is no `=`
};

struct config_parser {
    struct bytes text;
    size_t offset;
    size_t section_size; // at the start of `name`, with the dot after it
    struct buffer name;
    struct buffer value;
};

// The text must outlast the parser.
void config_parser_init(struct config_parser *parser, struct bytes text);
void config_parser_free(struct config_parser *parser);

// Gives the next variable, which is valid until the next call. Stops at the end of the text, and
// fails where it is malformed.
enum flow config_parser_next(struct config_parser *parser, struct config_variable *variable);
// The number of the line that was read last.
size_t config_parser_line(const struct config_parser *parser);

// Sets the flag from a value, which may be NULL. Returns false if that is no boolean.
bool config_parse_boolean(const char *value, bool *flag);

#endif
