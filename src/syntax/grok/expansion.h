// Turns definitions into plain regexes, in which each %{NAME} has become a group.
#ifndef PDGREP_SYNTAX_GROK_EXPANSION_H
#define PDGREP_SYNTAX_GROK_EXPANSION_H

#include "syntax/capture_pattern.h"
#include "syntax/grok/uses.h"

// By how many MiB all expansions together may be longer than all definitions together.
#define GROK_MOST_TOTAL_GROWTH_MIB 128

// Sets regexes[i] to the expansion of the definition with the index indexes.items[i]. It points
// into the definition, or into `storage`, which must be empty. Returns false, and fills in the
// error, if the expansions are too long or the dialect cannot express one.
bool expand_definitions(const struct uses *uses, struct u32_view indexes, struct bytes *regexes,
                        struct buffer *storage, struct grok_error *error);

// Expands a definition again, after expand_definitions has accepted it. The caller frees the
// result's vectors. An extended regex cannot name its groups, so there they are only listed.
struct capture_pattern expand_for_captures(const struct uses *uses, uint32_t index);
// As expand_for_captures, for a pattern without references, but the groups stand for the
// definitions that it uses. The group with the number N is listed at the index N - 1, with the
// definition's name or none.
struct capture_pattern expand_as_outline(const struct uses *uses, uint32_t index);

// What a user wrote that became the byte at this offset in a definition's expansion. That is the
// %{NAME}, for a byte of a built-in definition.
struct definition_offset expansion_origin(const struct uses *uses, uint32_t index, size_t offset);

#endif
