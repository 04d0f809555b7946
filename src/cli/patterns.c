#include "cli/patterns.h"

#include "cli/fatal.h"
#include "cli/pattern_crs.h"
#include "cli/whole_file.h"
#include "input/normalize.h"
#include "syntax/fasta_file.h"
#include "syntax/grok/expansion.h"
#include "syntax/prosite_file.h"

#include <stdlib.h>

struct span patterns_sources_for(const struct pattern_sources *sources, enum pattern_role role) {
    struct span own = {0, 0};
    for (; own.end < sources->count && sources->items[own.end].role <= role; own.end++) {
        own.start += sources->items[own.end].role < role;
    }
    return own;
}

static size_t first_pattern(const struct pattern_sources *sources, size_t source) {
    return source < sources->count ? sources->items[source].first : sources->patterns.count;
}

struct span patterns_of_sources(const struct pattern_sources *sources, struct span some) {
    return (struct span){first_pattern(sources, some.start), first_pattern(sources, some.end)};
}

static void insert_source(struct pattern_sources *sources, struct pattern_source source) {
    VECTOR_RESERVE(sources, 1);
    size_t place = sources->count++;
    for (; place > 0 && sources->items[place - 1].role > source.role; place--) {
        sources->items[place] = sources->items[place - 1];
    }
    sources->items[place] = source;
}

void patterns_add_text(struct pattern_sources *sources, enum pattern_role role, const char *text) {
    insert_source(sources, (struct pattern_source){.role = role, .argument = text});
}

void patterns_add_file(struct pattern_sources *sources, enum pattern_role role, const char *path) {
    insert_source(sources,
                  (struct pattern_source){.role = role, .argument = path, .is_file = true});
}

void patterns_add_rules(struct pattern_sources *sources, const char *path) {
    const struct pattern_source source = {.argument = path,
                                          .is_file = true,
                                          .has_rules = true,
                                          .grok_file = sources->grok.files.count};
    insert_source(sources, source);
    grok_add_file(&sources->grok, path, true);
}

// A pattern with an empty name is called by its text.
static void add_pattern(struct pattern_sources *sources, struct bytes text, struct bytes name,
                        size_t line) {
    VECTOR_PUSH(&sources->patterns, text);
    VECTOR_PUSH(&sources->names, name.size > 0 ? name : text);
    u32_push(&sources->lines, (uint32_t)line);
}

static void add_lines(struct pattern_sources *sources, struct bytes text, bool is_file,
                      const struct syntax_options *syntax) {
    // A file's last newline ends its last pattern; an argument's starts one more.
    const size_t limit = is_file ? text.size : text.size + 1;
    const bool drops_crs = is_file && !syntax->strict;
    for (size_t start = 0, number = 1; start < limit; number++) {
        const size_t end = bytes_find(text, start, '\n');
        struct bytes line = bytes_slice(text, start, end);
        const bool ends_in_crlf = end < text.size && end > start && text.data[end - 1] == '\r';
        if (ends_in_crlf && drops_crs) {
            line.size--;
        }
        if (syntax->dialect != DIALECT_PROSITE) {
            add_pattern(sources, line, line, number);
        } else if (bytes_trim(line).size > 0 || !is_file) {
            add_pattern(sources, line, bytes_trim(line), number);
        }
        start = end + 1;
    }
}

static void add_named_patterns(struct pattern_sources *sources,
                               const struct pattern_source *source) {
    for (size_t i = 0; i < source->named.count; i++) {
        const struct named_pattern *named = &source->named.items[i];
        if (!named->is_frequent || !sources->skips_frequent) {
            add_pattern(sources, buffer_bytes(&named->pattern), named->name, named->line);
        }
    }
}

static void read_prosite_database(struct pattern_source *source) {
    prosite_file_read(buffer_bytes(&source->contents), &source->named);
    if (source->named.count == 0) {
        die("%s: no entry has a pattern (a PA line)", source->argument);
    }
}

static void read_records(struct pattern_source *source) {
    fasta_file_read(buffer_bytes(&source->contents), &source->named);
    for (size_t i = 0; i < source->named.count; i++) {
        if (source->named.items[i].pattern.count == 0) {
            die("%s:%zu: this record has no sequence", source->argument,
                source->named.items[i].line);
        }
    }
}

static void add_file(struct pattern_sources *sources, struct pattern_source *source,
                     const struct syntax_options *syntax, bool reads_fasta) {
    if (!syntax->strict) {
        follow_bom(&source->contents);
    }
    convert_cr_line_ends(&source->contents, syntax, reads_fasta);
    const struct bytes text = buffer_bytes(&source->contents);
    if (syntax->dialect == DIALECT_GRAIL) {
        add_pattern(sources, text, bytes_of(source->argument), 1);
    } else if (reads_fasta && fasta_file_detect(text)) {
        read_records(source);
    } else if (syntax->dialect == DIALECT_PROSITE && prosite_file_detect(text)) {
        read_prosite_database(source);
    } else {
        add_lines(sources, text, true, syntax);
    }
    add_named_patterns(sources, source);
}

static void add_rules(struct pattern_sources *sources, const struct pattern_source *source) {
    struct grok *grok = &sources->grok;
    const struct u32_view rules = u32_all(&grok->files.items[source->grok_file].rules);
    for (size_t i = 0; i < rules.count; i++) {
        const struct definition *rule = &grok->dictionary.definitions.items[rules.items[i]];
        add_pattern(sources, rule->pattern, rule->name, rule->line);
        grok_add_rule(grok, rules.items[i]);
    }
}

static void add_source(struct pattern_sources *sources, struct pattern_source *source,
                       const struct syntax_options *syntax, const struct search_options *search) {
    source->first = sources->patterns.count;
    if (source->has_rules) {
        add_rules(sources, source);
        return;
    }
    if (source->is_file) {
        add_file(sources, source, syntax, search->selection.reads_fasta);
    } else {
        add_lines(sources, bytes_of(source->argument), false, syntax);
    }
    for (size_t i = source->first; sources->grok.is_on && i < sources->patterns.count; i++) {
        grok_add_pattern(&sources->grok, sources->patterns.items[i],
                         source->is_file ? source->argument : NULL, sources->lines.items[i]);
    }
}

static void add_in_form_c(struct buffer *composed, struct bytes text) {
    struct buffer error = {0};
    const unsigned steps = normalize_steps_of_locale() & NORMALIZE_FORM_C;
    if (!normalize_text(text, steps, composed, &error)) {
        die("%s", buffer_string(&error));
    }
    free(error.items);
}

// An accent must not join the letter of an escape such as \w, so the pattern is cut after each
// escape, and the pieces are composed apart.
static struct buffer pattern_in_form_c(struct bytes pattern, enum dialect dialect) {
    struct buffer composed = {0};
    size_t start = 0;
    const bool has_escapes = dialect != DIALECT_FIXED;
    for (size_t at = 0; has_escapes && at + 1 < pattern.size; at++) {
        if (pattern.data[at] == '\\' && pattern.data[at + 1] < 0x80) {
            at++;
            add_in_form_c(&composed, bytes_slice(pattern, start, at + 1));
            start = at + 1;
        }
    }
    add_in_form_c(&composed, bytes_from(pattern, start));
    return composed;
}

static void put_in_form_c(struct pattern_sources *sources, struct bytes *pattern,
                          enum dialect dialect) {
    if (!bytes_are_ascii(*pattern)) {
        const struct buffer composed = pattern_in_form_c(*pattern, dialect);
        VECTOR_PUSH(&sources->rewritten, composed);
        *pattern = buffer_bytes(&composed);
    }
}

static bool all_equal(const struct texts *texts, size_t count) {
    for (size_t i = 1; i < count; i++) {
        if (!bytes_equal(texts->items[i], texts->items[0])) {
            return false;
        }
    }
    return true;
}

struct pattern_list patterns_load(struct pattern_sources *sources, struct invocation *invocation,
                                  const struct syntax_options *syntax,
                                  const struct search_options *search) {
    if (sources->grok.is_on) {
        grok_load(&sources->grok, invocation, search->source.decompresses);
    }
    for (size_t i = 0; i < sources->count; i++) {
        struct pattern_source *source = &sources->items[i];
        if (source->is_file && !source->has_rules) {
            source->contents =
                invocation_read_file(invocation, source->argument, search->source.decompresses);
        }
        add_source(sources, source, syntax, search);
    }
    if (sources->grok.is_on) {
        grok_expand(&sources->grok, syntax->dialect, sources->patterns.items);
    }
    const bool composes = search->source.normalizes && syntax->dialect != DIALECT_GRAIL;
    for (size_t i = 0; composes && i < sources->patterns.count; i++) {
        put_in_form_c(sources, &sources->patterns.items[i], syntax->dialect);
    }
    struct pattern_list list = {
        sources->patterns.items,
        patterns_of_sources(sources, patterns_sources_for(sources, FOR_MAIN)).end};
    // Repeats of one pattern count as one, since grep -P takes one pattern however often it is
    // given.
    const bool lists_every_rule = search->selection.listing.kind == LIST_RULE_COUNTS;
    if (!lists_every_rule && all_equal(&sources->names, list.count) &&
        all_equal(&sources->patterns, list.count)) {
        list.count = MIN(list.count, 1);
    }
    return list;
}

typedef struct capture_pattern expander(const struct uses *uses, uint32_t index);

static struct capture_pattern *expand_again(struct pattern_sources *sources, expander *expand,
                                            bool normalizes) {
    const struct grok *grok = &sources->grok;
    struct capture_pattern *patterns = allocate(sources->patterns.count, sizeof *patterns);
    for (size_t i = 0; i < sources->patterns.count; i++) {
        patterns[i] = grok->is_on ? expand(&grok->uses, grok->patterns.items[i])
                                  : (struct capture_pattern){.regex = sources->patterns.items[i]};
        if (normalizes && grok->is_on) {
            put_in_form_c(sources, &patterns[i].regex, DIALECT_PERL);
        }
    }
    return patterns;
}

void patterns_prepare_captures(struct pattern_sources *sources, bool normalizes) {
    sources->capture_patterns = expand_again(sources, expand_for_captures, normalizes);
}

void patterns_prepare_outlines(struct pattern_sources *sources, bool normalizes) {
    sources->outlines = expand_again(sources, expand_as_outline, normalizes);
}

// The array may be NULL.
static void free_expansions(struct capture_pattern *patterns, size_t count) {
    for (size_t i = 0; patterns && i < count; i++) {
        free(patterns[i].expansion.items);
        free(patterns[i].groups.items);
    }
    free(patterns);
}

void patterns_free(struct pattern_sources *sources) {
    free_expansions(sources->capture_patterns, sources->patterns.count);
    free_expansions(sources->outlines, sources->patterns.count);
    for (size_t i = 0; i < sources->count; i++) {
        free(sources->items[i].contents.items);
        named_patterns_free(&sources->items[i].named);
    }
    for (size_t i = 0; i < sources->rewritten.count; i++) {
        free(sources->rewritten.items[i].items);
    }
    grok_free(&sources->grok);
    free(sources->rewritten.items);
    free(sources->items);
    free(sources->patterns.items);
    free(sources->names.items);
    free(sources->lines.items);
}

const struct pattern_source *patterns_source_of(const struct pattern_sources *sources,
                                                size_t pattern) {
    const struct pattern_source *source = &sources->items[sources->count - 1];
    while (source->first > pattern) {
        source--;
    }
    return source;
}

const char *patterns_path_of(const struct pattern_sources *sources, size_t pattern) {
    if (sources->grok.is_on) {
        return grok_definition_of(&sources->grok, pattern)->path;
    }
    const struct pattern_source *source = patterns_source_of(sources, pattern);
    return source->is_file ? source->argument : NULL;
}

static bool is_named_by_place(const struct pattern_source *source) {
    return source->is_file && !source->has_rules;
}

struct rule_names patterns_rule_names(const struct pattern_sources *sources) {
    struct rule_names names = {.items = allocate(sources->patterns.count, sizeof *names.items),
                               .count = sources->patterns.count};
    for (size_t k = 0; k < sources->count; k++) {
        const struct pattern_source *source = &sources->items[k];
        const size_t end = first_pattern(sources, k + 1);
        for (size_t i = source->first; i < end; i++) {
            names.items[i] = sources->names.items[i];
            if (is_named_by_place(source)) {
                const size_t start = names.places.count;
                buffer_printf(&names.places, "%s:%u", source->argument, sources->lines.items[i]);
                names.items[i] = (struct bytes){NULL, names.places.count - start};
            }
        }
    }
    // Only now have the places stopped moving.
    const uint8_t *place = names.places.items;
    for (size_t i = 0; i < names.count; i++) {
        if (!names.items[i].data) {
            names.items[i].data = place;
            place += names.items[i].size;
        }
    }
    return names;
}

void rule_names_free(struct rule_names *names) {
    free(names->items);
    free(names->places.items);
}
