#include "search/lines/line_writer.h"

#include "base/u32_sort.h"
#include "search/binary.h"
#include "search/lines/line_rules.h"

void line_writer_init(struct line_writer *writer, const struct selection_options *options,
                      const struct plan *plan, const struct results *results) {
    *writer = (struct line_writer){.options = options,
                                   .plan = plan,
                                   .terminator = plan->pattern->line_terminator,
                                   .is_multiline = pattern_is_multiline(plan->pattern),
                                   .results = *results,
                                   .written_to = NOWHERE};
}

static bool may_prepare(const struct line_writer *writer) {
    return needs_any_matches(writer->options->line_needs) && !writer->options->inverts &&
           !writer->is_multiline;
}

void line_writer_prepare(struct line_writer *writer, const struct file_block *block,
                         const struct spans *selected) {
    writer->rule_cursor = 0;
    if (may_prepare(writer)) {
        matcher_prepare_spans(matcher_of_shown(writer->matcher), block_to_match(block), selected);
    }
}

void line_writer_release(const struct line_writer *writer) {
    if (may_prepare(writer)) {
        matcher_release_spans(matcher_of_shown(writer->matcher));
    }
}

// The text is a part of the block.
static bool may_show(const struct line_writer *writer, const struct file_block *block,
                     struct bytes text) {
    return block->is_ascii || is_shown_text(writer->options, writer->plan->pattern, text);
}

// Under -v it is the lines of context that match, and otherwise the selected ones.
static bool needs_matches(const struct line_writer *writer, bool is_selected) {
    if (is_selected == writer->options->inverts) {
        return false;
    }
    return is_selected ? writer->options->line_needs.matches_of_selected_lines
                       : writer->options->line_needs.matches_of_context_lines;
}

// The search for the matches of one line.
struct match_search {
    struct span_finder *spans;
    struct capture_finder *captures; // or NULL
    bool finds_empty;
};

static struct match_search begin_matches(const struct line_writer *writer, struct bytes line,
                                         size_t bom_size) {
    const struct line_needs *needs = &writer->options->line_needs;
    const struct match_search search = {
        .spans = matcher_spans_for_line(matcher_of_shown(writer->matcher), line.size),
        .captures = matcher_captures(matcher_of_shown(writer->matcher), needs->captures),
        .finds_empty = needs->empty_matches};
    span_finder_begin(search.spans, line, bom_size);
    if (search.captures) {
        const struct bytes searched = search.spans->line;
        capture_finder_begin(search.captures, bytes_slice(searched, 0, searched.size - 1));
    }
    return search;
}

// Finds the next match, and its captures if they are needed. The writer may then have an error.
static inline bool next_match(struct line_writer *writer, struct match_search search,
                              struct span *match, struct captures *captures) {
    if (!search.finds_empty && !search.captures) {
        return span_finder_next(search.spans, match);
    }
    bool has_match = span_finder_next_or_empty(search.spans, match);
    while (has_match && !search.finds_empty && match->start == match->end) {
        has_match = span_finder_next_or_empty(search.spans, match);
    }
    if (has_match && search.captures) {
        writer->error = capture_finder_run(search.captures, span_finder_rule(search.spans),
                                           search.spans->origin, captures);
    }
    return has_match && !writer->error;
}

// Hands over the line's portion up to an offset, and begins the next, which reaches the line's end.
static void add_portion(const struct line_writer *writer, struct line_result *line, size_t end,
                        size_t line_end) {
    line->portion.end = end;
    line->ends_line = false;
    results_add_line(&writer->results, line);
    if (writer->results.format->needs_utf16_columns) {
        line->utf16_before_portion +=
            utf8_utf16_length(bytes_slice(line->text, line->portion.start, end));
    }
    line->portion = (struct span){end, line_end};
    line->starts_line = false;
    line->ends_line = true;
}

// Where only matches are shown, returns false if one of them is hidden, and with it those after it.
static bool add_with_matches(struct line_writer *writer, const struct file_block *block,
                             struct line_result *line) {
    const struct line_needs *needs = &writer->options->line_needs;
    const bool starts_block = line->offset == block->offset;
    const struct match_search search =
        begin_matches(writer, line->text, starts_block ? block->bom_size : 0);
    const size_t most_per_result = search.captures ? 1 : MATCHES_PER_RESULT;
    struct span matches[MATCHES_PER_RESULT];
    uint32_t rules[MATCHES_PER_RESULT];
    size_t count = 0;
    bool is_shown = true;
    line->matches = matches;
    line->rules_of_matches = rules;
    while (next_match(writer, search, &matches[count], &line->captures)) {
        const struct span match = matches[count];
        if (needs->only_matches &&
            !may_show(writer, block, bytes_slice(line->text, match.start, match.end))) {
            is_shown = false;
            break;
        }
        rules[count++] = span_finder_rule(search.spans);
        writer->matches += line->is_selected;
        if (needs->only_first_match) {
            break;
        }
        if (count == most_per_result) {
            line->match_count = count;
            add_portion(writer, line, match.end, line->text.size);
            count = 0;
        }
    }
    line->match_count = count;
    results_add_line(&writer->results, line);
    line->matches = NULL;
    line->rules_of_matches = NULL;
    const char *error = matcher_take_error(writer->matcher);
    writer->error = error ? error : writer->error;
    return is_shown;
}

static struct u32_view rules_of_matches(struct matcher *matcher, struct known_matches matches) {
    struct u32_list *rules = &matcher->rules_of_line;
    rules->count = 0;
    for (size_t i = 0; i < matches.count; i++) {
        u32_push(rules, matches.items[i].rule);
    }
    rules->count = u32_sort_unique(rules->items, rules->count);
    return u32_all(rules);
}

// Whether a known match goes into a result that starts at an offset of the file.
static bool is_handed_over(const struct line_needs *needs, struct known_matches matches,
                           size_t index, uint64_t offset) {
    const struct known_match *match = &matches.items[index];
    if (match->start == match->end) {
        return needs->empty_matches && (index == 0 || matches.items[index - 1].end < match->start);
    }
    return needs->matches_of_selected_lines && (!needs->only_matches || match->start >= offset);
}

// As add_with_matches, for the selected lines of --multiline. Each match has a result of its own.
static bool add_with_known_matches(struct line_writer *writer, const struct file_block *block,
                                   struct line_result line) {
    const struct line_needs *needs = &writer->options->line_needs;
    const size_t size = line.text.size;
    const struct known_matches matches =
        known_matches_touching(block->matches, line.offset, line.offset + size);
    const bool cuts_matches = needs->joining == JOIN_NO_LINES && !needs->only_matches;
    if (needs->rules_of_line) {
        line.rules = rules_of_matches(writer->matcher, matches);
    }
    struct span span;
    line.matches = &span;
    for (size_t i = 0; i < matches.count; i++) {
        const struct known_match *match = &matches.items[i];
        if (!is_handed_over(needs, matches, i, line.offset)) {
            continue;
        }
        if (line.match_count > 0) {
            add_portion(writer, &line, span.end, size);
        }
        span = (struct span){(size_t)(MAX(match->start, line.offset) - line.offset),
                             (size_t)(match->end - line.offset)};
        span.end = cuts_matches ? MIN(span.end, size - 1) : span.end;
        line.text.size = MAX(size, span.end);
        if (needs->only_matches &&
            !may_show(writer, block, bytes_slice(line.text, span.start, span.end))) {
            return false;
        }
        line.rules_of_matches = &match->rule;
        line.captures = match->captures;
        line.match_count = 1;
        writer->matches++;
    }
    results_add_line(&writer->results, &line);
    return true;
}

// Moves the cursor to a line, and returns its number. That is zero if numbers are not needed.
static uint64_t number_of_line(struct line_writer *writer, const struct file_block *block,
                               size_t start) {
    if (!writer->options->line_needs.numbers) {
        return 0;
    }
    line_cursor_move(&writer->cursor, writer->plan->scans, block->text, writer->terminator, start);
    return block->first_line + writer->cursor.lines_before;
}

// Moves the cursor past some lines, which need not be counted again.
static void pass_lines(struct line_writer *writer, size_t end, uint64_t count) {
    writer->cursor = (struct line_cursor){end, writer->cursor.lines_before + count};
}

// Returns false if the line is hidden. Under --multiline, the span may be several lines.
static bool add_line(struct line_writer *writer, const struct file_block *block, struct span span,
                     bool is_selected) {
    const struct selection_options *options = writer->options;
    struct line_result line = {.text = bytes_slice(block->text, span.start, span.end),
                               .offset = block->offset + span.start,
                               .is_selected = is_selected,
                               .terminator = writer->terminator,
                               .is_ascii = block->is_ascii,
                               .lacks_terminator =
                                   block->lacks_terminator && span.end == block->text.size,
                               .portion = {0, span.end - span.start},
                               .starts_line = true,
                               .ends_line = true};
    const uint64_t line_count =
        writer->is_multiline ? writer->plan->scans->count(line.text, writer->terminator) : 1;
    line.number = number_of_line(writer, block, span.start);
    pass_lines(writer, span.end, line_count);
    if (!options->line_needs.only_matches && !may_show(writer, block, line.text)) {
        return false;
    }
    writer->selected_lines += is_selected ? line_count : 0;
    const bool is_matching = is_selected && !options->inverts;
    if (is_matching && writer->is_multiline) {
        return add_with_known_matches(writer, block, line);
    }
    if (is_matching && options->line_needs.rules_of_line) {
        line.rules = rules_of_line(writer->matcher, block, span, &writer->rule_cursor);
        writer->error = matcher_take_error(writer->matcher);
    }
    if (writer->error) {
        return true;
    }
    if (needs_matches(writer, is_selected) && !writer->is_multiline) {
        return add_with_matches(writer, block, &line);
    }
    results_add_line(&writer->results, &line);
    return true;
}

// The end of the result that starts some lines. Where lines are joined, -m does not cut a match.
static size_t end_of_result(const struct line_writer *writer, const struct file_block *block,
                            struct span lines, bool are_selected) {
    const struct selection_options *options = writer->options;
    if (!writer->is_multiline || !are_selected || options->inverts ||
        options->line_needs.joining == JOIN_NO_LINES) {
        return end_of_line(block->text, lines.start, writer->terminator);
    }
    for (size_t end = lines.end;;) {
        const uint64_t offset = block->offset + end;
        const uint64_t match_end = known_matches_end_across(block->matches, offset);
        if (match_end == offset) {
            return end;
        }
        end = end_of_line(block->text, (size_t)(match_end - 1 - block->offset), writer->terminator);
    }
}

bool line_writer_add(struct line_writer *writer, const struct file_block *block, struct span lines,
                     bool are_selected) {
    const struct bytes text = bytes_slice(block->text, lines.start, lines.end);
    if (text.size > 0 && writer->options->line_needs.only_text && may_show(writer, block, text)) {
        const struct plain_lines_result plain = {.text = text,
                                                 .terminator = writer->terminator,
                                                 .is_selected = are_selected,
                                                 .first_number =
                                                     number_of_line(writer, block, lines.start)};
        pass_lines(writer, lines.end,
                   writer->results.format->plain_lines(&writer->results, &plain));
        writer->written_to = block->offset + lines.end;
        return true;
    }
    bool is_shown = true;
    while (lines.start < lines.end && line_writer_flow(writer) == FLOW_GO_ON) {
        const size_t end = end_of_result(writer, block, lines, are_selected);
        is_shown = add_line(writer, block, (struct span){lines.start, end}, are_selected);
        if (is_shown) {
            writer->written_to = block->offset + end;
        } else {
            writer->hid_a_line = true;
        }
        lines.start = end;
    }
    return is_shown;
}
