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
    size_t size; // of the block, up to the first line that is known to cause an error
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

// Takes any error of the matcher's, which the line at this offset has then caused.
static void note_error(struct cutter *cutter, size_t offset) {
    const char *error = matcher_take_error(cutter->matcher);
    if (error && offset < cutter->size) {
        cutter->error = error;
        cutter->size = offset;
    }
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

static bool matches_any_line(struct cutter *cutter, size_t term, struct span lines) {
    struct matcher *matcher = matcher_of_term(cutter->matcher, term);
    const struct bytes text = cutter->block->text;
    if (lines.end - lines.start >= LEAST_LINE_AS_BLOCK) {
        const struct block block = {bytes_slice(text, lines.start, lines.end),
                                    cutter->block->is_ascii};
        note_error(cutter,
                   lines.start + matcher_find_lines(matcher, block, &cutter->parts->line_ends));
        return cutter->parts->line_ends.count > 0;
    }
    bool matches = false;
    for (size_t start = lines.start, end = 0; start < MIN(lines.end, cutter->size); start = end) {
        end = end_of_line(text, start, cutter->terminator);
        matches |= matcher_test_line(matcher, bytes_slice(text, start, end));
        note_error(cutter, start);
    }
    return matches;
}

static void match_piece(struct cutter *cutter, struct span lines, struct entry_piece *piece) {
    piece->matched.count = 0;
    for (size_t term = 0; term < cutter->matcher->plan->query->count; term++) {
        buffer_add_byte(&piece->matched, matches_any_line(cutter, term, lines));
    }
    piece->lines = part_of_block(cutter, lines);
    count_lines(cutter, &piece->lines);
}

static void match_inner(struct cutter *cutter, struct entry_finder *finder, struct span lines,
                        struct rule_matches *rule_matches) {
    struct entry_parts *parts = cutter->parts;
    parts->inner = part_of_block(cutter, lines);
    const struct block inner = block_to_match(&parts->inner.block);
    size_t covered = 0;
    if (cutter->options->inverts) {
        entry_finder_list_starts(finder);
        covered = query_find(cutter->matcher, inner, &finder->maker, &parts->found, rule_matches);
        entry_finder_others(finder, inner, &parts->found, &parts->selected);
    } else {
        covered =
            query_find(cutter->matcher, inner, &finder->maker, &parts->selected, rule_matches);
    }
    note_error(cutter, lines.start + covered);
    parts->inner.block.rule_matches = rule_matches;
    parts->inner.selection = (struct selection){
        .is_given = true, .count = parts->selected.count, .spans = &parts->selected};
}

// The parts mean nothing if this meets an error.
static void cut(struct cutter *cutter, struct rule_matches *rule_matches) {
    struct entry_parts *parts = cutter->parts;
    const size_t size = cutter->size;
    const struct block block = {bytes_slice(cutter->block->text, 0, size), cutter->block->is_ascii};
    struct entry_finder finder;
    note_error(cutter, entry_finder_begin(&finder, cutter->matcher, block));
    if (cutter->size < size) {
        return;
    }
    const struct span whole = entry_finder_whole_entries(&finder);
    parts->has_start = whole.start < size;
    match_piece(cutter, (struct span){0, whole.start}, &parts->front);
    if (whole.start < whole.end) {
        match_inner(cutter, &finder, whole, rule_matches);
    }
    match_piece(cutter, (struct span){whole.end, size}, &parts->back);
}

// After an error, the lines before its cause are cut again, as if the block ended there.
const char *entry_parts_find(struct entry_parts *parts, struct matcher *matcher,
                             const struct selection_options *options,
                             const struct scanned_block *scanned,
                             struct rule_matches *rule_matches) {
    struct cutter cutter = {.parts = parts,
                            .matcher = matcher,
                            .options = options,
                            .block = &scanned->block,
                            .terminator = matcher->plan->pattern->line_terminator,
                            .size = scanned->block.text.size};
    for (size_t tried = SIZE_MAX; cutter.size < tried;) {
        tried = cutter.size;
        empty_parts(parts);
        if (tried > 0) {
            cut(&cutter, rule_matches);
        }
    }
    // The block's count is zero if it ends the file.
    if (parts->inner.size > 0 && (cutter.error || scanned->line_count == 0)) {
        count_lines(&cutter, &parts->inner);
    } else if (parts->inner.size > 0) {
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
