#include "output/annotation.h"

#include "base/utf8.h"
#include "output/explanation.h"

#include <stdlib.h>

// A longer text is cut to this many bytes, so that a minified file does not flood the log.
#define LONGEST_MESSAGE 1000
// Of a line that is cut, this many bytes before the match are kept.
#define KEPT_BEFORE_MATCH 200
// In SARIF, a line of 40 bytes becomes about 450.
#define GROWTH_OF_LINES 12

struct line_needs annotation_line_needs(const struct format_options *options) {
    const bool only_matches = options->only_matches;
    return (struct line_needs){.numbers = true,
                               .matches_of_selected_lines = true,
                               .only_matches = only_matches,
                               .empty_matches = !only_matches,
                               .captures = replacement_wants(&options->replacement),
                               .all_text_at_once = true,
                               .rules_of_line = !only_matches,
                               .rules_of_matches = true,
                               .any_bytes = true,
                               .growth = GROWTH_OF_LINES};
}

// A line that -v or --entries selects may match no rule.
static struct bytes name_of_rule(const struct results *results, const uint32_t *rule) {
    const bool has_name = rule && results->options->rule_names[*rule].size > 0;
    return has_name ? results->options->rule_names[*rule] : bytes_of("selected-line");
}

// The text, or if that is long a part around an offset, which is then kept in `room`.
static struct bytes shorten(struct bytes text, size_t offset, struct buffer *room) {
    if (text.size <= LONGEST_MESSAGE) {
        return text;
    }
    const size_t start = utf8_boundary_before(text, offset - MIN(offset, KEPT_BEFORE_MATCH));
    const bool keeps_end = text.size - start <= LONGEST_MESSAGE;
    const size_t end = keeps_end ? text.size : utf8_boundary_before(text, start + LONGEST_MESSAGE);
    buffer_add(room, bytes_of(start > 0 ? "..." : ""));
    buffer_add(room, bytes_slice(text, start, end));
    buffer_add(room, bytes_of(keeps_end ? "" : "..."));
    return buffer_bytes(room);
}

static struct bytes if_short(struct bytes text) {
    return text.size <= LONGEST_MESSAGE ? text : bytes_of("");
}

// A position in the text of a line result, which only moves forwards.
struct cursor {
    const struct line_result *line;
    bool counts_utf16; // if not, each byte is taken for a code unit
    size_t offset;
    struct position position;
};

static struct cursor cursor_at_portion(const struct results *results,
                                       const struct line_result *line) {
    const size_t offset = line->portion.start;
    const bool follows_bom =
        line->offset == 0 && utf8_bom_size(bytes_slice(line->text, 0, offset)) > 0;
    return (struct cursor){
        .line = line,
        .counts_utf16 = results->format->needs_utf16_columns && !line->is_ascii,
        .offset = offset,
        .position = {line->number, offset + 1, line->utf16_before_portion + (follows_bom ? 0 : 1)}};
}

static void move_within_line(struct cursor *cursor, size_t offset) {
    const struct line_result *line = cursor->line;
    const struct bytes passed = bytes_slice(line->text, cursor->offset, offset);
    const bool starts_file = line->offset + cursor->offset == 0;
    const struct bytes counted = bytes_from(passed, starts_file ? utf8_bom_size(passed) : 0);
    cursor->position.column += passed.size;
    cursor->position.utf16_column +=
        cursor->counts_utf16 ? utf8_utf16_length(counted) : counted.size;
    cursor->offset = offset;
}

static struct annotation annotation_of_match(struct cursor *cursor, struct span match) {
    const struct bytes text = bytes_slice(cursor->line->text, 0, match.end);
    move_within_line(cursor, match.start);
    const struct position start = cursor->position;
    // Under --multiline, a match may have newlines.
    for (size_t at = bytes_find(text, match.start, '\n'); at < text.size;
         at = bytes_find(text, at + 1, '\n')) {
        cursor->position = (struct position){cursor->position.line + 1, 1, 1};
        cursor->offset = at + 1;
    }
    move_within_line(cursor, match.end);
    return (struct annotation){
        .start = start, .end = cursor->position, .match = if_short(bytes_from(text, match.start))};
}

// Under --replace the match itself is not shown at all, for it may be a secret.
static void annotate_matches(const struct results *results, struct cursor *cursor,
                             annotation_writer *write) {
    const struct line_result *line = cursor->line;
    for (size_t i = 0; i < line->match_count; i++) {
        const struct span match = line->matches[i];
        struct annotation annotation = annotation_of_match(cursor, match);
        struct bytes shown = bytes_slice(line->text, match.start, match.end);
        struct buffer replaced = {0};
        struct buffer room = {0};
        if (results->options->replacement.text) {
            replaced = replacement_text(&results->options->replacement, shown, line->captures);
            shown = buffer_bytes(&replaced);
            annotation.match = bytes_of("");
        }
        annotation.rule = name_of_rule(results, &line->rules_of_matches[i]);
        annotation.message = shorten(shown, 0, &room);
        write(results, &annotation);
        free(replaced.items);
        free(room.items);
    }
}

// The first match that the line's rule has made, or else the first of any. The line must have one.
static struct span match_to_point_at(const struct line_result *line) {
    for (size_t i = 0; i < line->match_count && line->rules.count > 0; i++) {
        if (line->rules_of_matches[i] == line->rules.items[0]) {
            return line->matches[i];
        }
    }
    return line->matches[0];
}

static struct bytes without_line_ending(struct bytes line) {
    line.size--;
    if (line.size > 0 && line.data[line.size - 1] == '\r') {
        line.size--;
    }
    return line;
}

static void annotate_whole_line(const struct results *results, struct cursor *cursor,
                                annotation_writer *write) {
    const struct line_result *line = cursor->line;
    const struct bytes text = without_line_ending(line->text);
    struct annotation annotation = {.start = cursor->position};
    struct span match = {0, 0};
    if (line->match_count > 0) {
        match = match_to_point_at(line);
        annotation = annotation_of_match(cursor, match);
    }
    struct buffer room = {0};
    annotation.rule = name_of_rule(results, line->rules.count > 0 ? line->rules.items : NULL);
    annotation.message = shorten(text, MIN(match.start, text.size), &room);
    // The line is quoted as the match's surroundings, so it must have all of the match, and more.
    const bool surrounds_match = match.end <= text.size && match.end - match.start < text.size;
    annotation.line = surrounds_match ? if_short(text) : bytes_of("");
    write(results, &annotation);
    free(room.items);
}

void annotate_line(const struct results *results, const struct line_result *line,
                   annotation_writer *write) {
    struct cursor cursor = cursor_at_portion(results, line);
    if (results->options->only_matches) {
        annotate_matches(results, &cursor, write);
    } else if (line->starts_line) {
        annotate_whole_line(results, &cursor, write);
    }
}

// A union of several patterns has no name, and under -v neither have all checks together.
static struct bytes name_of_check(const struct format_options *options,
                                  const struct verdict_result *verdict) {
    const bool is_one_rule =
        options->rule_count == 1 || (options->names_checks && !verdict->is_member);
    const bool has_name = is_one_rule && options->rule_names[verdict->check].size > 0;
    return has_name ? options->rule_names[verdict->check] : bytes_of("member");
}

void annotate_verdict(const struct results *results, const struct verdict_result *verdict,
                      annotation_writer *write) {
    if (verdict->is_selected) {
        return;
    }
    struct buffer message = {0};
    buffer_add(&message,
               bytes_of(verdict->is_member ? "a member, which -v forbids" : "not a member"));
    if (verdict->why) {
        buffer_add(&message, bytes_of(": "));
        spell_reason(&message, verdict);
    }
    if (verdict->why && words_for_cause(verdict->why->cause)) {
        buffer_printf(&message, "; likely cause: %s", words_for_cause(verdict->why->cause));
    }
    write(results, &(struct annotation){.rule = name_of_check(results->options, verdict),
                                        .message = buffer_bytes(&message),
                                        .start = verdict->position});
    free(message.items);
}
