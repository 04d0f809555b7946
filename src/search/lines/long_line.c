#include "search/lines/long_line.h"

#include "search/binary.h"

#include <stdlib.h>

// The most output that waits before the line is read ahead. With so many matches, reading ahead
// takes little time beside finding them.
#define MOST_WAITING (4 * MIB)
#define READ_SIZE (256 * KIB)
// The text that is left for the next result: see `ends_line` in struct line_result.
#define LAST_BYTES 3

static bool shows_only_matches(const struct long_line *line) {
    return line->file->options->line_needs.only_matches;
}

bool long_lines_are_possible(const struct file_search *file) {
    const struct selection_options *options = file->options;
    const struct line_needs needs = options->line_needs;
    return needs.matches_of_selected_lines && !needs.rules_of_line && !needs.all_text_at_once &&
           !options->inverts && !file->plan->query && !options->context.is_on &&
           (needs.only_matches || source_is_divisible(file->source));
}

static bool may_show(const struct long_line *line, struct bytes text) {
    return is_shown_text(line->file->options, line->file->plan->pattern, text);
}

// Reads the line on from an offset of it, and returns whether it is shown.
static bool read_ahead(struct long_line *line, uint64_t from) {
    const struct file_search *file = line->file;
    const uint8_t terminator = file_terminator(file);
    for (bool is_last = false; !is_last;) {
        line->text.count = 0;
        const bool ends_file =
            source_peek(file->source, line->offset + from, READ_SIZE, &line->text);
        struct bytes text = buffer_bytes(&line->text);
        text.size = bytes_find(text, 0, terminator);
        is_last = ends_file || line->text.count < READ_SIZE || text.size < line->text.count;
        text.size -= is_last ? 0 : utf8_unfinished(text);
        const struct census census = file->plan->scans->census(text);
        if (census.has_nul && nul_makes_binary(file->options, terminator)) {
            return false;
        }
        if (!census.is_ascii && !shows_only_matches(line) && !may_show(line, text)) {
            return false;
        }
        from += text.size;
    }
    return true;
}

// Hands over the matches that have been noted, and the part's text up to an offset.
static void add_result(struct long_line *line, const struct line_part *part, size_t end,
                       bool ends_line) {
    const size_t start = (size_t)(line->passed - part->offset);
    struct results results = line->file->results;
    results.sink = line->state == LONG_LINE_WAITS ? &line->waiting : results.sink;
    results_add_line(&results, &(struct line_result){.text = part->text,
                                                     .offset = line->offset + part->offset,
                                                     .terminator = file_terminator(line->file),
                                                     .number = line->number,
                                                     .is_selected = true,
                                                     .portion = {start, end},
                                                     .starts_line = line->passed == 0,
                                                     .ends_line = ends_line,
                                                     .continues_gap = line->is_in_gap,
                                                     .matches = line->matches,
                                                     .rules_of_matches = line->rules,
                                                     .match_count = line->match_count});
    line->is_in_gap = line->match_count == 0 || line->matches[line->match_count - 1].end < end;
    line->passed = part->offset + end;
    line->match_count = 0;
}

// Writes the line's first bytes, which have no match, from the file. They may be the whole line.
static void write_from_file(struct long_line *line, uint64_t size, bool is_whole) {
    const uint8_t terminator = file_terminator(line->file);
    for (line->passed = 0; line->passed < size && sink_is_open(line->file->results.sink);) {
        const uint64_t left = size - line->passed;
        const size_t wanted = (size_t)(left > READ_SIZE + LAST_BYTES ? READ_SIZE : left);
        line->text.count = 0;
        source_peek(line->file->source, line->offset + line->passed, wanted, &line->text);
        if (line->text.count < wanted) {
            line->error = "the file has changed while it was read";
            break;
        }
        const bool ends_line = is_whole && wanted == left;
        if (ends_line && line->text.items[wanted - 1] != terminator) {
            buffer_add_byte(&line->text, terminator);
        }
        add_result(line, &(struct line_part){buffer_bytes(&line->text), line->passed, ends_line},
                   line->text.count, ends_line);
    }
    line->passed = MAX(line->passed, size);
}

static void write_waiting(struct long_line *line) {
    sink_write(line->file->results.sink, buffer_bytes(&line->waiting.buffer));
    line->waiting.buffer.count = 0;
}

// Finds out whether the line is shown, now that it is known to be selected, and catches up with it.
static void stop_waiting(struct long_line *line) {
    const bool is_shown = read_ahead(line, shows_only_matches(line) ? line->passed : 0);
    line->state = is_shown ? LONG_LINE_IS_SHOWN : LONG_LINE_IS_HIDDEN;
    if (is_shown && shows_only_matches(line)) {
        write_waiting(line);
    } else if (is_shown) {
        write_from_file(line, line->passed, false);
    }
}

static bool take_match(struct span_receiver *receiver, const struct line_part *part,
                       const struct piece_match *match) {
    struct long_line *line = (struct long_line *)receiver;
    const struct span span = match->span;
    if (span.start == span.end) {
        return true;
    }
    line->has_match = true;
    if (line->state == LONG_LINE_WAITS && !shows_only_matches(line)) {
        stop_waiting(line);
    }
    line->has_hidden_match |=
        shows_only_matches(line) && !may_show(line, bytes_slice(part->text, span.start, span.end));
    if (line->state == LONG_LINE_IS_HIDDEN || line->has_hidden_match) {
        return true;
    }
    line->rules[line->match_count] = match->rule;
    line->matches[line->match_count++] = span;
    if (line->match_count == MATCHES_PER_RESULT) {
        add_result(line, part, span.end, false);
    }
    return true;
}

static void pass(struct span_receiver *receiver, const struct line_part *part, size_t end) {
    struct long_line *line = (struct long_line *)receiver;
    const bool ends_line = end > 0 && part->text.data[end - 1] == file_terminator(line->file);
    const size_t start = (size_t)(line->passed - part->offset);
    const size_t after_matches =
        line->match_count > 0 ? line->matches[line->match_count - 1].end : start;
    const bool shows_text = line->state == LONG_LINE_IS_SHOWN && !shows_only_matches(line);
    if (shows_text && !ends_line) {
        end = MAX(end - MIN(end, LAST_BYTES), after_matches);
    }
    if (line->match_count > 0 || (shows_text && end > start)) {
        add_result(line, part, end, ends_line);
    }
    line->passed = part->offset + end;
    if (line->state == LONG_LINE_WAITS && line->waiting.buffer.count > MOST_WAITING &&
        source_is_divisible(line->file->source)) {
        stop_waiting(line);
    }
}

void long_line_begin(struct long_line *line, const struct file_search *file, uint64_t offset,
                     uint64_t number, size_t bom_size) {
    const bool may_turn_binary = nul_makes_binary(file->options, file_terminator(file));
    const bool waits = may_turn_binary || !file->options->line_needs.only_matches;
    *line = (struct long_line){.receiver = {take_match, pass},
                               .file = file,
                               .stream = line->stream,
                               .offset = offset,
                               .number = number,
                               .state = waits ? LONG_LINE_WAITS : LONG_LINE_IS_SHOWN,
                               .waiting = line->waiting,
                               .text = line->text};
    sink_reset_in_memory(&line->waiting, SIZE_MAX / 2);
    span_stream_begin(&line->stream, &line->receiver, bom_size);
}

void long_line_add(struct long_line *line, struct matcher *matcher, struct bytes piece,
                   const struct span_guess *guess) {
    if (line->state != LONG_LINE_IS_HIDDEN && !line->has_hidden_match && !line->error) {
        span_stream_add(&line->stream, matcher_pieces(matcher), piece_of_line(line->file, piece),
                        guess);
        const char *error = matcher_take_error(matcher);
        line->error = error ? error : line->error;
    }
}

bool long_line_finish(struct long_line *line, uint64_t size) {
    if (line->state == LONG_LINE_WAITS && shows_only_matches(line)) {
        write_waiting(line);
    } else if (line->state == LONG_LINE_WAITS) {
        line->state = read_ahead(line, 0) ? LONG_LINE_IS_SHOWN : LONG_LINE_IS_HIDDEN;
        write_from_file(line, line->state == LONG_LINE_IS_SHOWN ? size : 0, true);
    }
    return line->state != LONG_LINE_IS_HIDDEN && !line->has_hidden_match;
}

void long_line_free(struct long_line *line) {
    free(line->stream.kept.items);
    free(line->waiting.buffer.items);
    free(line->text.items);
}
