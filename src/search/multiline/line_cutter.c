#include "search/multiline/line_cutter.h"

#include "search/lines/chunk_scan.h"
#include "search/listing.h"

#include <stdlib.h>

void line_cutter_init(struct line_cutter *cutter, const struct file_search *file,
                      struct block_consumer *consumer) {
    *cutter = (struct line_cutter){
        .file = file, .consumer = consumer, .flow = FLOW_GO_ON, .first_nul = NOWHERE};
}

static void drop_matches(struct line_cutter *cutter, size_t count) {
    struct known_match *matches = cutter->matches.items;
    if (count == 0) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        free((void *)matches[i].captures.items);
    }
    cutter->matches.count -= count;
    memmove(matches, matches + count, cutter->matches.count * sizeof *matches);
}

void line_cutter_free(struct line_cutter *cutter) {
    drop_matches(cutter, cutter->matches.count);
    free(cutter->matches.items);
    free(cutter->held.items);
    free(cutter->touched.items);
    free(cutter->untouched.items);
}

// The groups and their texts share one allocation.
static struct captures copy_captures(struct captures captures) {
    if (captures.count == 0) {
        return (struct captures){0};
    }
    size_t size = captures.count * sizeof *captures.items;
    for (size_t i = 0; i < captures.count; i++) {
        size += captures.items[i].text.size;
    }
    struct captured_group *groups = allocate(size, 1);
    uint8_t *texts = (uint8_t *)(groups + captures.count);
    for (size_t i = 0; i < captures.count; i++) {
        groups[i] = captures.items[i];
        groups[i].text.data = memcpy(texts, groups[i].text.data, groups[i].text.size);
        texts += groups[i].text.size;
    }
    return (struct captures){groups, captures.count};
}

void line_cutter_add_match(struct line_cutter *cutter, struct known_match match) {
    match.captures = copy_captures(match.captures);
    VECTOR_PUSH(&cutter->matches, match);
}

static struct known_matches all_matches(const struct line_cutter *cutter) {
    return (struct known_matches){cutter->matches.items, cutter->matches.count};
}

static enum line_joining joining_of(const struct line_cutter *cutter) {
    const struct selection_options *options = cutter->file->options;
    return options->inverts ? JOIN_NO_LINES : options->line_needs.joining;
}

// Whether a block may end with the line that lies between two offsets of the file.
static bool may_cut_after(const struct line_cutter *cutter, uint64_t start, uint64_t end) {
    switch (joining_of(cutter)) {
    case JOIN_NEIGHBOURS:
        return known_matches_touching(all_matches(cutter), start, end).count == 0;
    case JOIN_BY_MATCHES:
        return !known_matches_have_byte(all_matches(cutter), end - 1);
    default:
        return true;
    }
}

// The first cut in the text that comes next, or zero.
static size_t first_cut(const struct line_cutter *cutter, struct bytes text) {
    uint64_t start = cutter->line_start;
    for (size_t end = end_of_line(text, 0, '\n'); end <= text.size;
         end = end_of_line(text, end, '\n')) {
        if (may_cut_after(cutter, start, cutter->offset + end)) {
            return end;
        }
        start = cutter->offset + end;
    }
    return 0;
}

// The last cut up to an offset of a block, which starts at one.
static size_t last_cut(const struct line_cutter *cutter, const struct file_block *block,
                       size_t at) {
    size_t end = bytes_after_last(block->text, at, '\n');
    while (end > 0) {
        const size_t start = bytes_after_last(block->text, end - 1, '\n');
        if (may_cut_after(cutter, block->offset + start, block->offset + end)) {
            break;
        }
        end = start;
    }
    return end;
}

// Lists the lines that the block's matches touch, and returns how many there are. With context,
// each line stays apart, as in selected_lines.c.
static uint64_t list_touched(struct line_cutter *cutter, const struct file_block *block) {
    const enum line_joining joining = joining_of(cutter);
    const bool keeps_apart = joining == JOIN_NO_LINES && cutter->file->options->context.is_on;
    struct spans *touched = &cutter->touched;
    uint64_t count = 0;
    size_t done = 0;
    touched->count = 0;
    for (size_t i = 0; i < block->matches.count; i++) {
        const struct known_match *match = &block->matches.items[i];
        const size_t start = (size_t)(MAX(match->start, block->offset) - block->offset);
        const size_t end = (size_t)MIN(touched_end(match) - block->offset, block->text.size);
        while (done < end) {
            const bool goes_on = start < done;
            const size_t line_start = goes_on ? done : bytes_after_last(block->text, start, '\n');
            const bool is_next = touched->count > 0 && line_start == done;
            const bool joins_previous =
                is_next && (joining == JOIN_BY_MATCHES
                                ? known_matches_have_byte(block->matches, block->offset + done - 1)
                                : !keeps_apart);
            const size_t from = MAX(start, done);
            done = end_of_line(block->text, keeps_apart ? from : end - 1, '\n');
            count += cutter->file->plan->scans->count(bytes_slice(block->text, from, done), '\n');
            if (joins_previous) {
                touched->items[touched->count - 1].end = done;
            } else {
                VECTOR_PUSH(touched, ((struct span){line_start, done}));
            }
        }
    }
    return count;
}

static void list_untouched(struct line_cutter *cutter, size_t size) {
    const struct spans *touched = &cutter->touched;
    cutter->untouched.count = 0;
    for (size_t i = 0; i <= touched->count; i++) {
        const struct span gap = {i > 0 ? touched->items[i - 1].end : 0,
                                 i < touched->count ? touched->items[i].start : size};
        if (gap.start < gap.end) {
            VECTOR_PUSH(&cutter->untouched, gap);
        }
    }
}

static void select_and_pass(struct line_cutter *cutter, struct scanned_block scanned) {
    struct file_block *block = &scanned.block;
    if (block->text.size == 0 || cutter->flow != FLOW_GO_ON) {
        return;
    }
    const uint64_t end = block->offset + block->text.size;
    block->matches = known_matches_touching(all_matches(cutter), block->offset, end);
    const uint64_t count = list_touched(cutter, block);
    scanned.selection =
        (struct selection){.is_given = true, .count = count, .spans = &cutter->touched};
    if (cutter->file->options->inverts) {
        list_untouched(cutter, block->text.size);
        scanned.selection.count = scanned.line_count - count;
        scanned.selection.spans = &cutter->untouched;
    }
    cutter->flow = cutter->consumer->add(cutter->consumer, cutter->matcher, &scanned);
    size_t done = 0;
    while (done < cutter->matches.count && touched_end(&cutter->matches.items[done]) <= end) {
        done++;
    }
    drop_matches(cutter, done);
}

static uint64_t count_lines(const struct line_cutter *cutter, struct bytes text) {
    return count_lines_if_needed(cutter->file, text, false);
}

// Takes the lines before a cut off the front of a block.
static struct scanned_block take_front(const struct line_cutter *cutter,
                                       struct scanned_block *scanned, size_t cut) {
    struct scanned_block front = *scanned;
    front.block.text.size = cut;
    front.size = cut;
    front.line_count = count_lines(cutter, front.block.text);
    scanned->block.text = bytes_from(scanned->block.text, cut);
    scanned->block.offset += cut;
    scanned->size -= cut;
    scanned->line_count -= front.line_count;
    return front;
}

static void pass_block(struct line_cutter *cutter, struct scanned_block scanned) {
    if (cutter->first_nul < scanned.block.offset + scanned.block.text.size) {
        const size_t nul =
            (size_t)(MAX(cutter->first_nul, scanned.block.offset) - scanned.block.offset);
        select_and_pass(cutter,
                        take_front(cutter, &scanned, last_cut(cutter, &scanned.block, nul)));
        cutter->first_nul = NOWHERE;
        if (cutter->flow == FLOW_GO_ON) {
            cutter->flow = cutter->consumer->turn_binary(cutter->consumer);
        }
    }
    select_and_pass(cutter, scanned);
}

// Passes on the first `size` bytes that are held, given where they start and end in the file.
static void pass_held(struct line_cutter *cutter, size_t size, uint64_t offset,
                      uint64_t end_in_file) {
    const struct bytes text = bytes_slice(buffer_bytes(&cutter->held), 0, size);
    pass_block(cutter, (struct scanned_block){.block = {.text = text, .offset = offset},
                                              .size = end_in_file - offset,
                                              .line_count = count_lines(cutter, text)});
    cutter->held.count = 0;
}

// Under -o, a match that starts before the cut is shown whole, so all of its text is added.
static void complete_held(struct line_cutter *cutter, struct bytes text, size_t cut) {
    const uint64_t end = cutter->offset + cut;
    const uint64_t offset = cutter->offset - cutter->held.count;
    const uint64_t needed = cutter->file->options->line_needs.only_matches
                                ? known_matches_end_across(all_matches(cutter), end)
                                : end;
    buffer_add(&cutter->held, bytes_slice(text, 0, (size_t)(needed - cutter->offset)));
    pass_held(cutter, (size_t)(end - offset), offset, end);
}

// Where no line is printed, one byte can stand for all that is held of a line, and one match for
// all of its matches.
static void shrink_held(struct line_cutter *cutter) {
    if (lists_results(cutter->file->options) || cutter->held.count <= 1) {
        return;
    }
    cutter->held.count = 1;
    if (cutter->matches.count > 0) {
        cutter->matches.items[0] =
            (struct known_match){.start = cutter->offset - 1, .end = cutter->offset};
        cutter->matches.count = 1;
    }
}

void line_cutter_add_text(struct line_cutter *cutter, struct decided_text decided) {
    const struct bytes text = decided.text;
    struct scanned_block rest = {
        .block = {.text = text, .is_ascii = decided.is_ascii, .offset = cutter->offset},
        .size = text.size,
        .line_count = decided.line_count};
    const size_t first = cutter->held.count > 0 ? first_cut(cutter, text) : 0;
    if (first > 0) {
        complete_held(cutter, text, first);
        take_front(cutter, &rest, first);
    }
    const size_t last =
        cutter->held.count > 0 ? 0 : last_cut(cutter, &rest.block, rest.block.text.size);
    const struct bytes back = bytes_from(rest.block.text, last);
    if (last > 0) {
        rest.block.text.size = last;
        rest.size = last;
        rest.line_count -= count_lines(cutter, back);
        pass_block(cutter, rest);
    }
    buffer_add(&cutter->held, back);
    const size_t line_start = bytes_after_last(text, text.size, '\n');
    cutter->line_start = line_start > 0 ? cutter->offset + line_start : cutter->line_start;
    cutter->offset += text.size;
    shrink_held(cutter);
}

void line_cutter_finish(struct line_cutter *cutter) {
    const uint64_t offset = cutter->offset - cutter->held.count;
    if (cutter->line_start < cutter->offset) {
        buffer_add_byte(&cutter->held, '\n');
    }
    pass_held(cutter, cutter->held.count, offset, cutter->offset);
}
