// Expansion copies a pattern, and puts a group with the definition in the place of each %{NAME}.
//
// The complication is that references to groups must keep their meaning. Under -P, a group of an
// expansion captures only if something refers to it, and then under a label (labels.h). With
//
//   PAIR  (\w)\1
//
// the pattern %{PAIR}-%{PAIR} becomes, less a few (?: and (?J),
//
//   (?:(?<_0>\w)\k<_0>)-(?:(?<_1>\w)\k<_1>)
//
// A reference may precede its group, so such a pattern is written twice, and the first time only to
// learn its labels. An extended regex has neither names nor groups that do not capture. There the
// groups are counted, and each back-reference gets its group's new number.
#include "syntax/grok/expansion.h"

#include "syntax/grok/labels.h"

#include <stdlib.h>

// The highest back-reference of an extended regex.
#define LAST_EXTENDED_GROUP 9
#define OUTERMOST_SCOPE (SHARED_SCOPE + 1)

struct writer {
    const struct uses *uses;
    struct buffer *text;
    struct grok_error *error;
    // By a definition's index: where `text` has its expansion already. The span is empty if it has
    // none. NULL if expansions are not to be copied.
    struct span *copies;
    struct labels labels;
    struct capture_pattern *captures; // that is being written, or NULL
    struct capture_pattern *outline;  // that is being written, or NULL
    size_t sought;                    // the offset in `text` whose origin is wanted
    struct definition_offset origin;  // of the last byte so far that is not past `sought`

    // Of the pattern in hand:
    bool has_references;
    bool has_failed;
    uint32_t last_scope;
    uint32_t groups; // in an extended regex: how many have been opened
};

// One use of a definition.
struct scope {
    const struct definition *definition;
    uint32_t number;
    // In an extended regex: the new number of each of its first groups, or zero until it is opened.
    uint32_t groups[LAST_EXTENDED_GROUP + 1];
};

static void write_definition(struct writer *writer, uint32_t index, uint32_t scope_number);

static void put(struct writer *writer, const char *text) {
    buffer_add(writer->text, bytes_of(text));
}

// Notes that the bytes about to be written come from this span of the scope's pattern.
static void note_origin(struct writer *writer, const struct scope *scope, struct span span) {
    if (writer->text->count <= writer->sought && !scope->definition->is_built_in) {
        const size_t distance = MIN(writer->sought - writer->text->count, span.end - span.start);
        writer->origin = (struct definition_offset){scope->definition, span.start + distance};
    }
}

static void copy_text(struct writer *writer, const struct scope *scope, struct span span) {
    note_origin(writer, scope, span);
    buffer_add(writer->text, bytes_slice(scope->definition->pattern, span.start, span.end));
}

// The labels of one group that something refers to.
struct group_labels {
    uint32_t identities[3];
    size_t count;
};

static void give_label(struct group_labels *given, struct label *label) {
    label->is_on_group = true;
    if (label->is_referred) {
        given->identities[given->count++] = label->identity;
    }
}

// A group has its number in one scope, and may have a name in another.
static struct group_labels label_group(struct writer *writer, uint32_t number_scope,
                                       uint32_t number, uint32_t name_scope, struct bytes name) {
    struct group_labels given = {0};
    if (writer->has_references) {
        give_label(&given, label_of_number(&writer->labels, number_scope, number));
    }
    if (writer->has_references && name.size > 0) {
        give_label(&given, label_of_name(&writer->labels, name_scope, name));
        give_label(&given, label_of_name(&writer->labels, SHARED_SCOPE, name));
    }
    return given;
}

// A PCRE2 group takes one name, so each label gets a group. (?J) lets a name come again.
static void open_labels(struct writer *writer, struct group_labels labels) {
    for (size_t i = 0; i < labels.count; i++) {
        buffer_printf(writer->text, "(?J)(?<_%u>", labels.identities[i]);
    }
}

static void close_labels(struct writer *writer, struct group_labels labels) {
    for (size_t i = 0; i < labels.count; i++) {
        put(writer, ")");
    }
}

// Only the pattern's own groups can be asked for by number.
static struct written_group written_group_of(const struct scope *scope, const struct piece *piece) {
    const bool has_number = piece->kind != PIECE_USE && scope->number == OUTERMOST_SCOPE;
    return (struct written_group){has_number ? piece->number : 0, piece->name};
}

// Opens the group of a use, or a group that captures as it is written.
static void open_group(struct writer *writer, struct written_group group, bool ends_x_flag) {
    struct capture_pattern *captures = writer->captures;
    if (!captures || (group.number == 0 && group.name.size == 0)) {
        put(writer, ends_x_flag ? "(?-x:" : "(?:");
        return;
    }
    buffer_printf(writer->text, "(?<" CAPTURE_PREFIX "%zu>%s", captures->groups.count,
                  ends_x_flag ? "(?-x)" : "");
    VECTOR_PUSH(&captures->groups, group);
}

// A name means the scope's own group, or if there is none, any group of the pattern with that name.
static uint32_t label_of_target(struct labels *labels, const struct scope *scope,
                                const struct piece *reference) {
    struct label *own = reference->name.size > 0
                            ? label_of_name(labels, scope->number, reference->name)
                            : label_of_number(labels, scope->number, reference->number);
    own->is_referred = true;
    if (own->is_on_group || reference->name.size == 0) {
        return own->identity;
    }
    struct label *shared = label_of_name(labels, SHARED_SCOPE, reference->name);
    shared->is_referred = true;
    return shared->identity;
}

static void write_perl_reference(struct writer *writer, const struct scope *scope,
                                 const struct piece *reference) {
    static const struct {
        const char *before;
        const char *after;
    } spellings[] = {[PIECE_BACK_REFERENCE] = {"\\k<", ">"},
                     [PIECE_CALL] = {"(?&", ")"},
                     [PIECE_IF_SET] = {"(?(<", ">)"},
                     [PIECE_IF_IN_CALL] = {"(?(R&", ")"}};
    if (reference->number == 0 && scope->number == OUTERMOST_SCOPE) {
        put(writer, "(?R)");
        return;
    }
    buffer_printf(writer->text, "%s_%u%s", spellings[reference->kind].before,
                  label_of_target(&writer->labels, scope, reference),
                  spellings[reference->kind].after);
}

// The helpers of the built-in definitions mean nothing to a user.
static struct bytes name_in_outline(const struct writer *writer, const struct piece *use) {
    const struct definition *used = &writer->uses->dictionary->definitions.items[use->number];
    return used->is_built_in && used->name.data[0] == '_' ? bytes_of("") : used->name;
}

// Notes that a group which captures is about to be opened.
static void add_to_outline(struct writer *writer, struct bytes name) {
    if (writer->outline) {
        VECTOR_PUSH(&writer->outline->groups, ((struct written_group){.name = name}));
    }
}

// The x flag stops at a definition, whose blanks were not written to be ignored.
static void write_perl_use(struct writer *writer, const struct scope *scope,
                           const struct piece *use) {
    const uint32_t inner = ++writer->last_scope;
    const struct group_labels labels = label_group(writer, inner, 0, scope->number, use->name);
    open_labels(writer, labels);
    if (writer->outline) {
        add_to_outline(writer, name_in_outline(writer, use));
        put(writer, use->has_x_flag ? "((?-x)" : "(");
    } else {
        open_group(writer, written_group_of(scope, use), use->has_x_flag);
    }
    write_definition(writer, use->number, inner);
    put(writer, ")");
    close_labels(writer, labels);
}

static void write_perl_piece(struct writer *writer, const struct scope *scope,
                             const struct piece *piece) {
    const uint32_t own = scope->number;
    switch (piece->kind) {
    case PIECE_USE:
        write_perl_use(writer, scope, piece);
        break;
    case PIECE_GROUP_START:
        open_labels(writer, label_group(writer, own, piece->number, own, piece->name));
        open_group(writer, written_group_of(scope, piece), false);
        break;
    case PIECE_GROUP_END:
        put(writer, ")");
        close_labels(writer, label_group(writer, own, piece->number, own, piece->name));
        break;
    case PIECE_BACK_REFERENCE:
    case PIECE_CALL:
    case PIECE_IF_SET:
    case PIECE_IF_IN_CALL:
        write_perl_reference(writer, scope, piece);
        break;
    case PIECE_OCTAL:
        buffer_printf(writer->text, "\\x{%x}", piece->number);
        break;
    case PIECE_BRANCH_RESET: // its groups of one number share a label
        put(writer, "(?:");
        break;
    case PIECE_OPEN_QUOTE:
        put(writer, "\\E");
        break;
    case PIECE_COMMENT:
    case PIECE_LONE_CLOSE:
        break;
    }
}

static void write_extended_reference(struct writer *writer, const struct scope *scope,
                                     const struct piece *reference) {
    const uint32_t group = scope->groups[reference->number];
    if (group > 0 && group <= LAST_EXTENDED_GROUP) {
        buffer_printf(writer->text, "\\%u", group);
        return;
    }
    if (group == 0) {
        buffer_printf(&writer->error->message, "Invalid back reference");
    } else {
        buffer_printf(
            &writer->error->message,
            "with the groups of the definitions this would be \\%u, and -E stops at \\9; use -P",
            group);
    }
    writer->error->at = (struct definition_offset){scope->definition, reference->span.start};
    writer->has_failed = true;
}

static void write_extended_piece(struct writer *writer, struct scope *scope,
                                 const struct piece *piece) {
    if (piece->kind == PIECE_USE) {
        if (writer->captures && piece->name.size > 0) {
            VECTOR_PUSH(&writer->captures->groups, written_group_of(scope, piece));
        }
        writer->groups++;
        add_to_outline(writer, name_in_outline(writer, piece));
        put(writer, "(");
        write_definition(writer, piece->number, ++writer->last_scope);
        put(writer, ")");
    } else if (piece->kind == PIECE_GROUP_START) {
        writer->groups++;
        if (piece->number <= LAST_EXTENDED_GROUP) {
            scope->groups[piece->number] = writer->groups;
        }
        add_to_outline(writer, bytes_of(""));
        put(writer, "(");
    } else if (piece->kind == PIECE_BACK_REFERENCE) {
        write_extended_reference(writer, scope, piece);
    } else {
        put(writer, piece->kind == PIECE_LONE_CLOSE ? "\\)" : ")");
    }
}

static void write_pieces(struct writer *writer, uint32_t index, uint32_t scope_number) {
    const struct uses *uses = writer->uses;
    const struct span own = uses->summaries[index].pieces;
    struct scope scope = {.definition = &uses->dictionary->definitions.items[index],
                          .number = scope_number};
    size_t at = 0;
    for (size_t i = own.start; i < own.end && !writer->has_failed; i++) {
        const struct piece *piece = &uses->pieces.items[i];
        copy_text(writer, &scope, (struct span){at, piece->span.start});
        if (uses->dialect == DIALECT_PERL) {
            write_perl_piece(writer, &scope, piece);
        } else {
            write_extended_piece(writer, &scope, piece);
        }
        at = piece->span.end;
    }
    copy_text(writer, &scope, (struct span){at, scope.definition->pattern.size});
}

// In a pattern that refers to no group, a definition expands to the same text wherever it stands.
static void write_definition(struct writer *writer, uint32_t index, uint32_t scope_number) {
    if (!writer->copies || writer->has_references) {
        write_pieces(writer, index, scope_number);
        return;
    }
    struct buffer *text = writer->text;
    struct span *copy = &writer->copies[index];
    if (copy->end > copy->start) {
        VECTOR_RESERVE(text, copy->end - copy->start); // so that the source does not move
        buffer_add(text, bytes_slice(buffer_bytes(text), copy->start, copy->end));
        return;
    }
    const size_t start = text->count;
    write_pieces(writer, index, scope_number);
    *copy = (struct span){start, text->count};
}

static void write_pattern(struct writer *writer, uint32_t index) {
    writer->has_references = writer->uses->summaries[index].has_references;
    const bool needs_labels = writer->has_references && writer->uses->dialect == DIALECT_PERL;
    if (needs_labels) {
        const size_t start = writer->text->count;
        labels_clear(&writer->labels);
        writer->last_scope = OUTERMOST_SCOPE;
        write_definition(writer, index, OUTERMOST_SCOPE);
        writer->text->count = start;
    }
    if (writer->captures) {
        writer->captures->groups.count = 0;
    }
    writer->last_scope = OUTERMOST_SCOPE;
    writer->groups = 0;
    write_definition(writer, index, OUTERMOST_SCOPE);
}

// Makes room for the expansions, unless they are too long.
static bool reserve(const struct uses *uses, struct u32_view indexes, struct buffer *storage,
                    struct grok_error *error) {
    size_t size = 0;
    for (size_t i = 0; i < indexes.count; i++) {
        size += uses->summaries[indexes.items[i]].size;
        if (size > uses->total_size + GROK_MOST_TOTAL_GROWTH_MIB * MIB) {
            buffer_printf(&error->message,
                          "the definitions make the patterns up to this one grow by over %d MiB",
                          GROK_MOST_TOTAL_GROWTH_MIB);
            error->at = (struct definition_offset){
                &uses->dictionary->definitions.items[indexes.items[i]], 0};
            return false;
        }
    }
    VECTOR_RESERVE(storage, size);
    return true;
}

bool expand_definitions(const struct uses *uses, struct u32_view indexes, struct bytes *regexes,
                        struct buffer *storage, struct grok_error *error) {
    if (!reserve(uses, indexes, storage, error)) {
        return false;
    }
    const struct definitions *all = &uses->dictionary->definitions;
    struct writer writer = {.uses = uses,
                            .text = storage,
                            .error = error,
                            .copies = allocate_zeroed(all->count, sizeof *writer.copies)};
    for (size_t i = 0; i < indexes.count && !writer.has_failed; i++) {
        const size_t start = storage->count;
        if (!uses->summaries[indexes.items[i]].is_plain) {
            write_pattern(&writer, indexes.items[i]);
        }
        regexes[i].size = storage->count - start;
    }
    // Only now has the storage stopped moving.
    struct bytes rest = buffer_bytes(storage);
    for (size_t i = 0; i < indexes.count && !writer.has_failed; i++) {
        regexes[i].data = rest.data;
        rest = bytes_from(rest, regexes[i].size);
        if (uses->summaries[indexes.items[i]].is_plain) {
            regexes[i] = all->items[indexes.items[i]].pattern;
        }
    }
    free(writer.copies);
    labels_free(&writer.labels);
    return !writer.has_failed;
}

static struct capture_pattern expand_with_groups(const struct uses *uses, uint32_t index,
                                                 bool is_outline) {
    struct capture_pattern pattern = {.regex = uses->dictionary->definitions.items[index].pattern,
                                      .is_expanded = !uses->summaries[index].is_plain};
    if (pattern.is_expanded) {
        struct writer writer = {.uses = uses,
                                .text = &pattern.expansion,
                                .captures = is_outline ? NULL : &pattern,
                                .outline = is_outline ? &pattern : NULL};
        write_pattern(&writer, index);
        labels_free(&writer.labels);
        pattern.regex = buffer_bytes(&pattern.expansion);
    }
    return pattern;
}

struct capture_pattern expand_for_captures(const struct uses *uses, uint32_t index) {
    return expand_with_groups(uses, index, false);
}

struct capture_pattern expand_as_outline(const struct uses *uses, uint32_t index) {
    return expand_with_groups(uses, index, true);
}

struct definition_offset expansion_origin(const struct uses *uses, uint32_t index, size_t offset) {
    const struct definition *definition = &uses->dictionary->definitions.items[index];
    struct buffer text = {0};
    struct grok_error error = {0};
    struct writer writer = {.uses = uses,
                            .text = &text,
                            .error = &error,
                            .sought = offset,
                            .origin = {definition, MIN(offset, definition->pattern.size)}};
    if (!uses->summaries[index].is_plain) {
        write_pattern(&writer, index);
    }
    labels_free(&writer.labels);
    free(error.message.items);
    free(text.items);
    return writer.origin;
}
