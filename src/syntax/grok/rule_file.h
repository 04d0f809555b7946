// Reads a rule file. docs/rules.md has the format.
#ifndef PDGREP_SYNTAX_GROK_RULE_FILE_H
#define PDGREP_SYNTAX_GROK_RULE_FILE_H

#include "syntax/grok/definition.h"

// A place in the text that a user wrote.
struct written_place {
    size_t line;       // the line's number
    struct bytes text; // the line, without its ending
    size_t offset;     // in the line
};

struct rule_file {
    struct definitions definitions; // in the file's order, repeated names too
    struct buffer patterns;         // owns their patterns
    const char *error;              // what is wrong with the file, or NULL
    struct written_place error_place;
};

// Reads up to the first error. The text must have no BOM, and lines that end in LF or CRLF. The
// result points to the text and the path.
struct rule_file rule_file_read(struct bytes text, const char *path);
void rule_file_free(struct rule_file *file);

// Finds the line that holds a byte of a pattern. The definition need not be from a rule file.
struct written_place written_place_of(struct definition_offset at);

// Adds a line that rule_file_read reads as the definition.
void rule_file_write(struct buffer *text, const struct definition *definition);

#endif
