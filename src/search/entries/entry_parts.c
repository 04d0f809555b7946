#include "search/entries/entry_parts.h"

#include "match/line_plan.h"
#include "match/query/entry_finder.h"

#include <stdlib.h>

// The work on one block.
struct cutter {
    struct entry_parts *parts;
    struct matcher *matcher;
    const struct selection_options *options;
    const struct file_block *block;
    uint8_t terminator;
    const char *error;
};

void entry_parts_free(struct entry_parts *parts) {
    free(parts->front.matched.items);
    free(parts->back.matched.items);
    free(parts->selected.items);
    free(parts->found.items);
    free(parts->line_ends.items);
}

static void empty_parts(struct entry_parts *parts) {
    parts->has_start = false;
    parts->front.lines = parts->inner = parts->back.lines = (struct scanned_block){0};
}

// Returns whether there was an error.
static bool note_error(struct cutter *cutter) {
    const char *error = matcher_take_error(cutter->matcher);
    cutter->error = error ? error : cutter->error;
    return error != NULL;
}

static struct scanned_block part_of_block(const struct cutter *cutter, struct span span) {
    const struct bytes text = bytes_slice(cutter->block->text, span.start, span.end);
    return (struct scanned_block){.block = {.text = text,
                                            .is_ascii = cutter->block->is_ascii,
                                            .offset = cutter->block->offset + span.start},
                                  .size = text.size};
}

static void count_lines(const struct cutter *cutter, struct scanned_block *part) {
    if (cutter->options->line_needs.numbers) {
        part->line_count =
            cutter->matcher->plan->scans->count(part->block.text, cutter->terminator);
    }
}

// Whether a term matches any line of a text. On an error, cuts the text short before its cause.
static bool matches_any_line(struct cutter *cutter, size_t term, struct bytes *text) {
    struct matcher *matcher = matcher_of_term(cutter->matcher, term);
    struct u32_list *line_ends = &cutter->parts->line_ends;
    if (text->size >= LEAST_LINE_AS_BLOCK) {
        text->size =
            matcher_find_lines(matcher, (struct block){*text, cutter->block->is_ascii}, line_ends);
        note_error(cutter);
        return line_ends->count > 0;
    }
    bool matches = false;
    for (size_t start = 0, end = 0; start < text->size; start = end) {
        end = end_of_line(*text, start, cutter->terminator);
        matches |= matcher_test_line(matcher, bytes_slice(*text, start, end));
        text->size = note_error(cutter) ? start : text->size;
    }
    return matches;
}

// Returns false if an error has cut the piece short.
static bool match_piece(struct cutter *cutter, struct span span, struct entry_piece *piece) {
    struct bytes text = bytes_slice(cutter->block->text, span.start, span.end);
    size_t size = 0;
    do {
        size = text.size;
        piece->matched.count = 0;
        for (size_t term = 0; term < cutter->matcher->plan->query->count; term++) {
            buffer_add_byte(&piece->matched, matches_any_line(cutter, term, &text));
        }
    } while (text.size < size);
    piece->lines = part_of_block(cutter, (struct span){span.start, span.start + size});
    count_lines(cutter, &piece->lines);
    return span.start + size == span.end;
}

// Leaves in `all` the entries that start before `end`, and have not been found.
static void keep_others(struct spans *all, const struct spans *found, size_t end) {
    size_t kept = 0;
    for (size_t i = 0, next = 0; i < all->count && all->items[i].start < end; i++) {
        const bool is_found =
            next < found->count && found->items[next].start == all->items[i].start;
        all->items[kept] = all->items[i];
        kept += !is_found;
        next += is_found;
    }
    all->count = kept;
}

// Returns false if an error has cut the inner entries short.
static bool match_inner(struct cutter *cutter, struct entry_finder *finder, struct span span,
                        struct rule_matches *rule_matches) {
    struct entry_parts *parts = cutter->parts;
    const struct block inner = {bytes_slice(cutter->block->text, span.start, span.end),
                                cutter->block->is_ascii};
    struct spans *found = cutter->options->inverts ? &parts->found : &parts->selected;
    if (cutter->options->inverts) {
        finder->maker.make(&finder->maker, inner, NULL, &parts->selected);
    }
    const size_t covered = query_find(cutter->matcher, inner, &finder->maker, found, rule_matches);
    if (cutter->options->inverts) {
        keep_others(&parts->selected, found, covered);
    }
    parts->inner = part_of_block(cutter, (struct span){span.start, span.start + covered});
    parts->inner.block.rule_matches = rule_matches;
    parts->inner.selection = (struct selection){
        .is_given = true, .count = parts->selected.count, .spans = &parts->selected};
    return !note_error(cutter);
}

const char *entry_parts_find(struct entry_parts *parts, struct matcher *matcher,
                             const struct selection_options *options,
                             const struct scanned_block *scanned,
                             struct rule_matches *rule_matches) {
    struct cutter cutter = {
        parts, matcher, options, &scanned->block, matcher->plan->pattern->line_terminator, NULL};
    empty_parts(parts);
    if (scanned->size == 0) {
        return NULL;
    }
    struct entry_finder finder;
    const size_t size = entry_finder_begin(&finder, matcher, block_to_match(&scanned->block));
    note_error(&cutter);
    const struct span whole = entry_finder_whole_entries(&finder);
    parts->has_start =
        match_piece(&cutter, (struct span){0, whole.start}, &parts->front) && whole.start < size;
    const bool has_inner = parts->has_start && whole.start < whole.end;
    if (parts->has_start && (!has_inner || match_inner(&cutter, &finder, whole, rule_matches))) {
        match_piece(&cutter, (struct span){whole.end, size}, &parts->back);
    }
    // The block's count is zero if it ends the file.
    if (has_inner && (cutter.error || scanned->line_count == 0)) {
        count_lines(&cutter, &parts->inner);
    } else if (has_inner) {
        parts->inner.line_count =
            scanned->line_count - parts->front.lines.line_count - parts->back.lines.line_count;
    }
    return cutter.error;
}

void entry_parts_of_line(struct entry_parts *parts, const struct query *query,
                         const struct scanned_block *line, term_test *matches, void *test) {
    empty_parts(parts);
    parts->has_start = matches(test, query->count);
    struct entry_piece *piece = parts->has_start ? &parts->back : &parts->front;
    piece->lines = *line;
    piece->matched.count = 0;
    for (size_t term = 0; term < query->count; term++) {
        buffer_add_byte(&piece->matched, matches(test, term));
    }
}
