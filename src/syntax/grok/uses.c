#include "syntax/grok/uses.h"

#include <stdlib.h>

// A definition that is being measured, on the path from the outermost one.
struct step {
    struct definition_offset at; // the use that is being followed
    const struct step *outer;    // or NULL
    unsigned depth;              // 1 for the outermost
};

// Places the error at the innermost use that a user wrote.
static void blame(const struct step *step, struct grok_error *error) {
    while (step->at.definition->is_built_in && step->outer) {
        step = step->outer;
    }
    error->at = step->at;
}

// Adds the names on the path from `first` to the step, each with an arrow after it.
static void add_path(struct buffer *message, const struct step *step,
                     const struct definition *first) {
    if (step->at.definition != first && step->outer) {
        add_path(message, step->outer, first);
    }
    buffer_add(message, step->at.definition->name);
    buffer_printf(message, " -> ");
}

// Whether the use at the step may be followed. If not, writes the error's message.
static bool may_follow(const struct uses *uses, const struct step *step, uint32_t index,
                       struct buffer *message) {
    const struct summary *used = &uses->summaries[index];
    if (used->is_being_measured) {
        const struct definition *first = &uses->dictionary->definitions.items[index];
        buffer_printf(message, "these definitions make a cycle: ");
        add_path(message, step, first);
        buffer_add(message, first->name);
        return false;
    }
    if (step->depth + MAX(used->depth, 1) > GROK_MOST_DEPTH) {
        buffer_printf(message, "definitions nest more than %d deep", GROK_MOST_DEPTH);
        return false;
    }
    return true;
}

static bool measure(struct uses *uses, uint32_t index, const struct step *outer,
                    struct grok_error *error);

// Adds what a use brings to the summary of the definition that has it.
static bool follow(struct uses *uses, const struct step *step, uint32_t index,
                   struct summary *summary, struct grok_error *error) {
    if (!may_follow(uses, step, index, &error->message)) {
        blame(step, error);
        return false;
    }
    if (!measure(uses, index, step, error)) {
        return false;
    }
    const struct summary *used = &uses->summaries[index];
    summary->size += used->size;
    summary->depth = MAX(summary->depth, used->depth + 1);
    summary->has_references |= used->has_references;
    if (summary->size > uses->total_size + GROK_MOST_GROWTH_MIB * MIB) {
        buffer_printf(&error->message, "the definitions make this pattern grow by over %d MiB",
                      GROK_MOST_GROWTH_MIB);
        blame(step, error);
        return false;
    }
    return true;
}

static bool measure(struct uses *uses, uint32_t index, const struct step *outer,
                    struct grok_error *error) {
    struct summary *summary = &uses->summaries[index];
    if (summary->depth > 0) {
        return true;
    }
    const struct definition *definition = &uses->dictionary->definitions.items[index];
    const size_t first = uses->pieces.count;
    if (!pieces_find(&uses->pieces, definition, uses->dictionary, uses->dialect, error)) {
        return false;
    }
    *summary = (struct summary){.pieces = {first, uses->pieces.count},
                                .size = definition->pattern.size,
                                .depth = 1,
                                .is_plain = true,
                                .is_being_measured = true};
    for (size_t i = first; i < summary->pieces.end; i++) {
        const struct piece piece = uses->pieces.items[i]; // a copy: following a use moves the items
        const struct step step = {
            {definition, piece.span.start}, outer, outer ? outer->depth + 1 : 1};
        summary->has_references |= piece_is_reference(piece.kind);
        summary->is_plain &= piece.kind != PIECE_USE && piece.name.size == 0;
        if (piece.kind != PIECE_USE) {
            continue;
        }
        if (!follow(uses, &step, piece.number, summary, error)) {
            return false;
        }
    }
    summary->is_being_measured = false;
    return true;
}

static bool measure_all(struct uses *uses, bool are_built_in, struct grok_error *error) {
    const struct definitions *all = &uses->dictionary->definitions;
    for (uint32_t index = 0; index < all->count; index++) {
        if (all->items[index].is_built_in != are_built_in) {
            continue;
        }
        if (!measure(uses, index, NULL, error)) {
            return false;
        }
    }
    return true;
}

bool uses_follow(struct uses *uses, const struct dictionary *dictionary, enum dialect dialect,
                 struct grok_error *error) {
    const struct definitions *all = &dictionary->definitions;
    *uses = (struct uses){.dictionary = dictionary,
                          .dialect = dialect,
                          .summaries = allocate_zeroed(all->count, sizeof *uses->summaries)};
    for (size_t index = 0; index < all->count; index++) {
        uses->total_size += all->items[index].pattern.size;
    }
    // A vector that is large from the start gets huge pages. Most rules have a few pieces.
    VECTOR_RESERVE(&uses->pieces, 4 * all->count);
    // A user's definitions come first, so that the path to an error starts at one of them.
    if (!measure_all(uses, false, error)) {
        return false;
    }
    return measure_all(uses, true, error);
}

void uses_free(struct uses *uses) {
    free(uses->pieces.items);
    free(uses->summaries);
}
