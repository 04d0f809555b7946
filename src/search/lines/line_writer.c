#include "search/lines/line_writer.h"

#include "search/lines/line_rules.h"

void line_writer_init(struct line_writer *writer, const struct selection_options *options,
                      const struct plan *plan, const struct results *results) {
    *writer = (struct line_writer){.options = options,
                                   .plan = plan,
                                   .terminator = plan->pattern->line_terminator,
                                   .results = *results,
                                   .written_to = NOWHERE};
}

static bool may_prepare(const struct line_writer *writer) {
    return needs_any_matches(writer->options->line_needs) && !writer->options->inverts;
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
    return block->is_ascii || writer->options->binary == BINARY_AS_TEXT ||
           writer->options->line_needs.any_bytes ||
           encoding_is_valid(writer->plan->pattern->options.syntax.encoding, text);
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
            line->portion.end = match.end;
            line->ends_line = false;
            line->match_count = count;
            results_add_line(&writer->results, line);
            line->portion = (struct span){match.end, line->text.size};
            line->starts_line = false;
            line->ends_line = true;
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

// Returns false if the line is hidden.
static bool add_line(struct line_writer *writer, const struct file_block *block, struct span span,
                     bool is_selected) {
    struct line_result line = {.text = bytes_slice(block->text, span.start, span.end),
                               .offset = block->offset + span.start,
                               .is_selected = is_selected,
                               .terminator = writer->terminator,
                               .lacks_terminator =
                                   block->lacks_terminator && span.end == block->text.size,
                               .portion = {0, span.end - span.start},
                               .starts_line = true,
                               .ends_line = true};
    if (writer->options->line_needs.numbers) {
        struct line_cursor *cursor = &writer->cursor;
        line_cursor_move(cursor, writer->plan->scans, block->text, writer->terminator, span.start);
        line.number = block->first_line + cursor->lines_before;
        *cursor = (struct line_cursor){span.end, cursor->lines_before + 1};
    }
    if (!writer->options->line_needs.only_matches && !may_show(writer, block, line.text)) {
        return false;
    }
    if (is_selected && writer->options->line_needs.rules_of_line && !writer->options->inverts) {
        line.rules = rules_of_line(writer->matcher, block, span, &writer->rule_cursor);
        writer->error = matcher_take_error(writer->matcher);
    }
    if (writer->error) {
        return true;
    }
    writer->selected_lines += is_selected;
    if (needs_matches(writer, is_selected)) {
        return add_with_matches(writer, block, &line);
    }
    results_add_line(&writer->results, &line);
    return true;
}

bool line_writer_add(struct line_writer *writer, const struct file_block *block, struct span lines,
                     bool are_selected) {
    const struct bytes text = bytes_slice(block->text, lines.start, lines.end);
    const bool is_plain = writer->options->line_needs.only_text && !writer->results.shows_name;
    if (text.size > 0 && is_plain && may_show(writer, block, text)) {
        results_add_plain_lines(&writer->results, text);
        writer->written_to = block->offset + lines.end;
        return true;
    }
    bool is_shown = true;
    while (lines.start < lines.end && line_writer_flow(writer) == FLOW_GO_ON) {
        const size_t end = end_of_line(block->text, lines.start, writer->terminator);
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
