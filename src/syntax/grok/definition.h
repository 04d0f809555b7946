// A pattern that may use %{NAME}, with the place where it was written.
//
// The modules of this folder turn such patterns into plain regexes:
//
//   rule_file.c    reads the definitions of a file, and builtins.c has our own
//   dictionary.c   keeps the definition that is in force for each name
//   pieces.c       finds what expansion must change in one pattern
//   uses.c         follows each %{NAME}, and refuses cycles and growth without end
//   expansion.c    writes the regexes
#ifndef PDGREP_SYNTAX_GROK_DEFINITION_H
#define PDGREP_SYNTAX_GROK_DEFINITION_H

#include "base/bytes.h"

struct definition {
    struct bytes name;    // empty for a pattern of -e or -f, which nothing can use
    struct bytes pattern; // with its continuation lines joined
    struct bytes lines;   // in a rule file: from the name to the end of the pattern. Else empty
    const char *path;     // NULL if the definition is from no file
    size_t line;          // the number of its first line
    bool is_built_in;
};

struct definitions {
    VECTOR_OF(struct definition);
};

// A byte of a definition's pattern, or the pattern's end.
struct definition_offset {
    const struct definition *definition;
    size_t offset;
};

// Why patterns cannot be expanded. Free message.items afterwards.
struct grok_error {
    struct buffer message;
    struct definition_offset at;
};

// How many bytes at the start of the text can be part of a name.
static inline size_t definition_name_size(struct bytes text) {
    size_t size = 0;
    for (; size < text.size; size++) {
        const uint8_t byte = text.data[size];
        if (!is_ascii_alphanumeric(byte) && byte != '_' && byte != '.' && byte != '-') {
            break;
        }
    }
    return size;
}

#endif
