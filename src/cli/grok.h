// Loads the files of --rules and --grok-file, and expands %{NAME} in the patterns.
#ifndef PDGREP_CLI_GROK_H
#define PDGREP_CLI_GROK_H

#include "cli/invocation.h"
#include "output/sink.h"
#include "syntax/grok/rule_file.h"
#include "syntax/grok/uses.h"

struct grok_file {
    const char *path;
    bool has_rules; // it is from --rules
    struct buffer contents;
    struct rule_file parsed;
    // The indexes of its rules in the dictionary, without those that have been rules before.
    struct u32_list rules;
};

struct grok {
    bool is_on;
    struct {
        VECTOR_OF(struct grok_file);
    } files; // in the order of the command line
    struct dictionary dictionary;
    struct u32_list patterns; // for each pattern, the index of its definition
    struct uses uses;
    struct buffer expansions;
};

// Adds a file, which is not read until grok_load, and turns --grok on.
void grok_add_file(struct grok *grok, const char *path, bool has_rules);
// Fills the dictionary from the built-in definitions and the files. Exits if a file is wrong.
void grok_load(struct grok *grok, struct invocation *invocation, bool decompresses);

// These two add the next pattern: one of a file's rules, or one from -e or -f. `path` may be NULL.
void grok_add_rule(struct grok *grok, uint32_t index);
void grok_add_pattern(struct grok *grok, struct bytes text, const char *path, size_t line);
// The definition of the pattern with this index, valid until another pattern is added.
const struct definition *grok_definition_of(const struct grok *grok, size_t pattern);

// Sets regexes[i] to the expansion of pattern i. Exits if any definition is wrong.
void grok_expand(struct grok *grok, enum dialect dialect, struct bytes *regexes);
// Prints an error about an offset in a pattern's expansion, with the place where that part was
// written. The offset may be NO_OFFSET.
void grok_complain(const struct grok *grok, size_t pattern, size_t offset, const char *error);

// Prints the definitions in force, as a rule file.
void grok_print(const struct grok *grok, struct sink *out);
void grok_free(struct grok *grok);

#endif
