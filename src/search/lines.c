// The line search job.
//
// Chunks are cut without regard to lines, so each has three parts: a head, up to its first
// terminator; a body of whole lines; and a tail. A worker searches the body and prints a draft of
// its output. The commit joins the last tail to this head (see seam.h), and passes that line and
// the body to the selection.
#include "search/seam.h"
#include "search/selection.h"
#include "search/tally.h"

#include <stdlib.h>

// A draft that outgrows this many times its chunk is dropped, and the commit prints instead.
#define DRAFT_GROWTH 3

enum {
    HEAD_MAP,
    TAIL_MAP
};

// What a worker found out about the chunk in a slot.
struct survey {
    _Alignas(CACHE_LINE) struct span body; // starts at zero if the chunk has no terminator
    size_t first_nul;                      // or the chunk's size
    struct finding finding;
    struct report draft;
    const char *error; // why the finding stops short of the body's end
};

struct line_job {
    struct job *job;
    uint8_t terminator;
    bool minds_nul;
    bool drafts;
    struct survey *surveys; // by slot
    struct tally tally;     // if drafts have line numbers
    struct seam seam;
    struct selection selection;
};

static bool numbers_drafts(const struct line_job *lines) {
    return lines->drafts && lines->job->options->format.line_numbers;
}

static uint64_t count_lines(const struct line_job *lines, struct bytes text) {
    const struct search_options *options = lines->job->options;
    const bool needed =
        options->inverts || (options->format.line_numbers && options->listing == LIST_RESULTS);
    return needed ? lines->job->crew->plan->scans->count(text, lines->terminator) : 0;
}

// As in GNU grep, each NUL of a binary file ends a line. Returns the offset of the first.
static size_t end_lines_at_nuls(const struct line_job *lines, struct chunk *chunk) {
    const size_t first = bytes_find(chunk->text, 0, '\0');
    const uint8_t terminator = lines->terminator;
    uint8_t *text = chunk_edit(chunk);
    for (size_t at = first, size = chunk->text.size; at < size; at++) {
        text[at] = text[at] == '\0' ? terminator : text[at];
    }
    return first;
}

// Fills in the hits of a finding that has its passage and its count of lines. Returns an error, in
// which case the finding is cut short before the line that caused it.
static const char *find_hits(const struct line_job *lines, struct matcher *matcher,
                             struct finding *finding, struct u32_list *hits) {
    struct bytes *text = &finding->passage.block.text;
    hits->count = 0;
    const size_t done =
        text->size > 0 ? matcher_find_lines(matcher, finding->passage.block, hits) : 0;
    if (done < text->size) {
        text->size = done;
        finding->lines = count_lines(lines, *text);
    }
    finding->size = done;
    finding->matching = hits->count;
    finding->hits = hits->items;
    return matcher_take_error(matcher);
}

static void write_draft(struct line_job *lines, struct slot *slot, struct survey *survey,
                        struct matcher *matcher) {
    const struct job *job = lines->job;
    struct finding *finding = &survey->finding;
    struct printer printer = job->printer;
    printer.sink = &slot->output;
    sink_reset_in_memory(printer.sink, DRAFT_GROWTH * MAX(job->source->chunk_size, KIB));
    report_init(&survey->draft, job->options, job->crew->plan, printer);
    survey->draft.matcher = matcher;
    find_runs(&survey->draft, finding->passage.block.text, u32_all(&slot->hits), NO_LIMIT,
              &slot->runs);
    if (slot->runs.count == 0) {
        return;
    }
    if (numbers_drafts(lines)) {
        // One for the head, and one because numbers start there.
        finding->passage.first_line = tally_lines_before(&lines->tally, slot->chunk.index) + 2;
    }
    report_runs(&survey->draft, &finding->passage, &slot->runs);
    // What follows a hidden line depends on what was printed before the passage.
    if (!printer.sink->error && !survey->draft.error && !survey->draft.hid_a_line) {
        finding->draft = &survey->draft;
        finding->draft_start = slot->runs.items[0].start;
    }
}

static struct finding finding_of(const struct line_job *lines, const struct chunk *chunk,
                                 struct span part, bool is_ascii) {
    const struct bytes text = bytes_slice(chunk->text, part.start, part.end);
    return (struct finding){.passage = {{text, is_ascii}, chunk->offset + part.start, 0, 0},
                            .lines = count_lines(lines, text)};
}

static void work(void *context, size_t index, struct matcher *matcher) {
    struct line_job *lines = context;
    struct slot *slot = &lines->job->crew->slots[index];
    struct survey *survey = &lines->surveys[index];
    const struct census census = lines->job->crew->plan->scans->census(slot->chunk.text);
    const bool is_binary = census.has_nul && lines->minds_nul;
    survey->first_nul = is_binary ? end_lines_at_nuls(lines, &slot->chunk) : slot->chunk.text.size;

    const struct bytes text = slot->chunk.text;
    const size_t first = bytes_find(text, 0, lines->terminator);
    const bool has_lines = first < text.size;
    survey->body =
        has_lines ? (struct span){first + 1, bytes_after_last(text, text.size, lines->terminator)}
                  : (struct span){0, 0};
    survey->finding = finding_of(lines, &slot->chunk, survey->body, census.is_ascii);
    if (numbers_drafts(lines)) {
        tally_post(&lines->tally, slot->chunk.index, has_lines + survey->finding.lines);
    }
    seam_prepare(&lines->seam, matcher, bytes_slice(text, 0, survey->body.start),
                 &slot->maps[HEAD_MAP]);
    seam_prepare(&lines->seam, matcher, bytes_from(text, survey->body.end), &slot->maps[TAIL_MAP]);
    survey->error = find_hits(lines, matcher, &survey->finding, &slot->hits);
    if (lines->drafts && !is_binary) {
        write_draft(lines, slot, survey, matcher);
    }
}

// The rest return whether more of the file is needed.

static bool select_seam(struct line_job *lines, struct matcher *matcher, bool matches) {
    const struct seam *seam = &lines->seam;
    const bool is_ascii =
        matches && lines->job->crew->plan->scans->census(seam_text(seam)).is_ascii;
    struct finding finding = {
        .passage = {{seam_text(seam), is_ascii}, seam->offset, 0, seam->mark_size},
        .is_one_line = true,
        .size = seam->size,
        .lines = 1};
    const char *error = matcher_take_error(matcher);
    if (error) {
        return selection_fail(&lines->selection, error);
    }
    finding.matching = matches;
    return selection_add(&lines->selection, matcher, &finding);
}

static bool close_seam(struct line_job *lines, struct matcher *matcher, struct bytes last_piece,
                       const struct state_map *map) {
    seam_add(&lines->seam, matcher, last_piece, map);
    return select_seam(lines, matcher, seam_matches(&lines->seam, matcher));
}

static bool select_finding(struct line_job *lines, struct matcher *matcher, struct finding *finding,
                           const char *error) {
    return selection_add(&lines->selection, matcher, finding) &&
           (!error || selection_fail(&lines->selection, error));
}

static bool search_part(struct line_job *lines, struct matcher *matcher, const struct chunk *chunk,
                        struct span part) {
    struct finding finding = finding_of(lines, chunk, part, false);
    const char *error = find_hits(lines, matcher, &finding, &lines->job->crew->hits);
    return select_finding(lines, matcher, &finding, error);
}

static bool select_body(struct line_job *lines, struct matcher *matcher, const struct chunk *chunk,
                        struct survey *survey) {
    if (survey->first_nul == chunk->text.size || lines->selection.is_binary) {
        return select_finding(lines, matcher, &survey->finding, survey->error);
    }
    // The file turns binary in this body. That happens once, so simply search each part again.
    const size_t turn = bytes_after_last(chunk->text, survey->first_nul, lines->terminator);
    return search_part(lines, matcher, chunk, (struct span){survey->body.start, turn}) &&
           selection_turn_binary(&lines->selection) &&
           search_part(lines, matcher, chunk, (struct span){turn, survey->body.end});
}

// Whether a long line that has not ended yet answers the whole question.
static bool is_settled_early(const struct line_job *lines) {
    const struct search_options *options = lines->job->options;
    return selection_needs_one(&lines->selection) && !options->inverts && options->max_count > 1 &&
           options->binary != BINARY_SKIP && seam_has_matched(&lines->seam);
}

static bool commit(void *context, size_t index, struct matcher *matcher) {
    struct line_job *lines = context;
    const struct slot *slot = &lines->job->crew->slots[index];
    const struct chunk *chunk = &slot->chunk;
    struct survey *survey = &lines->surveys[index];
    if (survey->body.start > 0) {
        const struct bytes head = bytes_slice(chunk->text, 0, survey->body.start);
        if ((survey->first_nul < head.size && !selection_turn_binary(&lines->selection)) ||
            !close_seam(lines, matcher, head, &slot->maps[HEAD_MAP]) ||
            !select_body(lines, matcher, chunk, survey)) {
            return false;
        }
        seam_begin(&lines->seam, chunk->offset + survey->body.end);
    }
    seam_add(&lines->seam, matcher, bytes_from(chunk->text, survey->body.end),
             &slot->maps[TAIL_MAP]);
    return !is_settled_early(lines) || select_seam(lines, matcher, true);
}

static void search_chunks(struct line_job *lines) {
    struct job *job = lines->job;
    const size_t slots = job->threads * SLOTS_PER_WORKER;
    lines->surveys = allocate_aligned(slots * sizeof *lines->surveys);
    if (numbers_drafts(lines)) {
        tally_init(&lines->tally, slots);
    }
    for (size_t i = 0; i < job->threads && job->source->size != SIZE_UNKNOWN; i++) {
        matcher_expect(&job->crew->hands[i].matcher, job->source->size / job->threads);
    }
    seam_init(&lines->seam, job);
    if (job_run(job, &(struct job_stages){lines, work, commit}) && lines->seam.size > 0) {
        const uint64_t end = lines->seam.offset + lines->seam.size;
        close_seam(lines, &job->crew->hands[0].matcher, (struct bytes){&lines->terminator, 1},
                   NULL);
        lines->selection.end = MIN(lines->selection.end, end);
    }
    seam_free(&lines->seam);
    if (numbers_drafts(lines)) {
        tally_free(&lines->tally);
    }
    free(lines->surveys);
}

void search_lines(struct job *job) {
    const struct search_options *options = job->options;
    struct line_job lines = {.job = job,
                             .terminator = (uint8_t)job->crew->plan->pattern->options.terminator};
    lines.minds_nul = options->binary != BINARY_AS_TEXT && lines.terminator != '\0';
    selection_init(&lines.selection, job);
    const bool is_binary = lines.minds_nul && job_starts_binary(job);
    lines.drafts = job->threads > 1 && options->listing == LIST_RESULTS && !is_binary;
    if (options->max_count > 0 && (!is_binary || selection_turn_binary(&lines.selection))) {
        search_chunks(&lines);
    }
    selection_finish(&lines.selection);
}
