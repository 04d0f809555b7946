#include "search/lines/chunk_facts.h"

#include "search/binary.h"
#include "search/hints/reading.h"

size_t end_lines_at_nuls(struct chunk *chunk, uint8_t terminator) {
    const size_t first = bytes_find(chunk->text, 0, '\0');
    uint8_t *text = chunk_edit(chunk);
    for (size_t at = first, size = chunk->text.size; at < size; at++) {
        text[at] = text[at] == '\0' ? terminator : text[at];
    }
    return first;
}

struct span find_body(struct bytes text, uint8_t terminator) {
    const size_t first = bytes_find(text, 0, terminator);
    if (first == text.size) {
        return (struct span){0, 0};
    }
    return (struct span){first + 1, bytes_after_last(text, text.size, terminator)};
}

struct chunk_facts examine_chunk(const struct file_search *file, struct chunk *chunk) {
    const uint8_t terminator = file_terminator(file);
    struct chunk_facts facts = {.census = file->plan->scans->census(chunk->text),
                                .first_nul = chunk->text.size};
    if (facts.census.has_nul && nul_makes_binary(file->options, terminator)) {
        facts.first_nul = end_lines_at_nuls(chunk, terminator);
    }
    facts.body = find_body(chunk->text, terminator);
    return facts;
}

void keep_odd_lines(struct file_search *file, const struct chunk *chunk,
                    const struct chunk_facts *facts) {
    struct odd_lines *odd = &file->hints.odd_lines;
    const uint8_t terminator = file_terminator(file);
    const struct bytes text = bytes_slice(chunk->text, 0, facts->first_nul);
    const bool turns_binary = text.size < chunk->text.size;
    const size_t lines_end =
        turns_binary ? bytes_after_last(text, text.size, terminator) : facts->body.end;
    odd_lines_add(odd, text, lines_end, chunk->offset, facts->census);
    if (turns_binary) {
        odd_lines_note_nul(odd, chunk->offset + text.size, true);
    } else if (facts->census.has_nul && terminator != '\0' && !odd->has_met_nul) {
        odd_lines_note_nul(odd, chunk->offset + bytes_find(text, 0, '\0'), false); // under -a
    }
}

void give_hints_if_watched(struct file_search *file, struct matcher *matcher) {
    readings_keep_up(&file->hints, matcher);
    if (file->hints.is_watched && file->outcome->messages.count > 0) {
        chunk_loop_flush(&file->loop);
    }
}
