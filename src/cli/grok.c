#include "cli/grok.h"

#include "base/complain.h"
#include "cli/caret.h"
#include "cli/fatal.h"
#include "cli/pattern_crs.h"
#include "cli/whole_file.h"
#include "input/compression/decompress.h"
#include "search/search.h"
#include "syntax/grok/builtins.h"
#include "syntax/grok/expansion.h"

#include <stdlib.h>

void grok_add_file(struct grok *grok, const char *path, bool has_rules) {
    grok->is_on = true;
    VECTOR_PUSH(&grok->files, ((struct grok_file){.path = path, .has_rules = has_rules}));
}

// `path` is NULL for a place on the command line.
static void complain_at(const char *path, struct written_place place, const char *error) {
    if (path) {
        complain(program_name(), "%s:%zu: %s", path, place.line, error);
    } else {
        complain(program_name(), "%s", error);
    }
    if (place.offset != NO_OFFSET) {
        show_caret(place.text, place.offset);
    }
}

// -U asks for GNU grep's way of reading, and GNU grep has no rule files. So -U does not apply.
static void read_file(struct grok_file *file, struct invocation *invocation, bool decompresses) {
    file->contents = invocation_read_file(invocation, file->path, decompresses);
    follow_bom(&file->contents);
    convert_cr_line_ends(&file->contents, &(struct syntax_options){.dialect = DIALECT_PERL}, false);
    file->parsed = rule_file_read(buffer_bytes(&file->contents), file->path);
    if (!file->parsed.error) {
        return;
    }
    const struct signature *format = compression_signature(buffer_bytes(&file->contents));
    if (format && decompression_reads(format)) {
        die("%s: it is compressed with %s; --decompress reads the definitions inside it",
            file->path, format->name);
    }
    complain_at(file->path, file->parsed.error_place, file->parsed.error);
    leave(STATUS_TROUBLE);
}

// A name that is a rule several times keeps its first place among the patterns.
static void drop_repeated_rules(struct grok *grok) {
    bool *is_listed = allocate_zeroed(grok->dictionary.definitions.count, sizeof *is_listed);
    for (size_t i = 0; i < grok->files.count; i++) {
        struct u32_list *rules = &grok->files.items[i].rules;
        const struct u32_view all = u32_all(rules);
        rules->count = 0;
        for (size_t k = 0; k < all.count; k++) {
            const uint32_t index = all.items[k];
            if (!is_listed[index]) {
                rules->items[rules->count++] = index;
            }
            is_listed[index] = true;
        }
    }
    free(is_listed);
}

void grok_load(struct grok *grok, struct invocation *invocation, bool decompresses) {
    builtins_add(&grok->dictionary);
    for (size_t i = 0; i < grok->files.count; i++) {
        struct grok_file *file = &grok->files.items[i];
        read_file(file, invocation, decompresses);
        for (size_t k = 0; k < file->parsed.definitions.count; k++) {
            const struct definition *definition = &file->parsed.definitions.items[k];
            const uint32_t index = dictionary_add(&grok->dictionary, definition);
            if (file->has_rules && definition->name.data[0] != '_') {
                u32_push(&file->rules, index);
            }
        }
    }
    drop_repeated_rules(grok);
}

void grok_add_rule(struct grok *grok, uint32_t index) {
    u32_push(&grok->patterns, index);
}

void grok_add_pattern(struct grok *grok, struct bytes text, const char *path, size_t line) {
    const struct definition unnamed = {.pattern = text, .path = path, .line = line};
    u32_push(&grok->patterns, dictionary_add(&grok->dictionary, &unnamed));
}

const struct definition *grok_definition_of(const struct grok *grok, size_t pattern) {
    return &grok->dictionary.definitions.items[grok->patterns.items[pattern]];
}

void grok_expand(struct grok *grok, enum dialect dialect, struct bytes *regexes) {
    struct grok_error error = {0};
    bool succeeded = uses_follow(&grok->uses, &grok->dictionary, dialect, &error);
    if (succeeded) {
        succeeded = expand_definitions(&grok->uses, u32_all(&grok->patterns), regexes,
                                       &grok->expansions, &error);
    }
    if (!succeeded) {
        complain_at(error.at.definition->path, written_place_of(error.at),
                    buffer_string(&error.message));
        free(error.message.items);
        leave(STATUS_TROUBLE);
    }
}

void grok_complain(const struct grok *grok, size_t pattern, size_t offset, const char *error) {
    if (offset == NO_OFFSET) {
        const struct definition *whole = grok_definition_of(grok, pattern);
        complain_at(whole->path, (struct written_place){.line = whole->line, .offset = NO_OFFSET},
                    error);
        return;
    }
    const struct definition_offset origin =
        expansion_origin(&grok->uses, grok->patterns.items[pattern], offset);
    complain_at(origin.definition->path, written_place_of(origin), error);
}

void grok_print(const struct grok *grok, struct sink *out) {
    const struct definitions *all = &grok->dictionary.definitions;
    struct buffer text = {0};
    for (size_t i = 0; i < all->count; i++) {
        if (all->items[i].name.size > 0) {
            rule_file_write(&text, &all->items[i]);
        }
    }
    sink_write(out, buffer_bytes(&text));
    free(text.items);
}

void grok_free(struct grok *grok) {
    for (size_t i = 0; i < grok->files.count; i++) {
        free(grok->files.items[i].contents.items);
        rule_file_free(&grok->files.items[i].parsed);
        free(grok->files.items[i].rules.items);
    }
    free(grok->files.items);
    dictionary_free(&grok->dictionary);
    free(grok->patterns.items);
    uses_free(&grok->uses);
    free(grok->expansions.items);
}
