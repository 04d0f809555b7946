// Workers turn chunks into state maps, and each commit applies one to the stream. When the stream
// dies, the fatal byte is found by going back to the start of that chunk and halving.
#include "search/member/member.h"

#include "search/binary.h"
#include "search/listing.h"

#include <stdlib.h>

struct member_search {
    struct file_search *file;
    struct stream *stream;
    const struct prepared_dfa *prepared;
    bool locates;
    struct text_extent *extents; // by slot
    struct member_state *trace;
    struct stream_place before_chunk;
};

struct text_extent text_extent_of(const struct file_search *file, struct bytes text) {
    return (struct text_extent){file->workers->plan->scans->count(text, '\n'),
                                text.size - bytes_after_last(text, text.size, '\n')};
}

void text_extent_add(struct text_extent *tally, struct text_extent next) {
    tally->newlines += next.newlines;
    tally->last_line = next.last_line + (next.newlines > 0 ? 0 : tally->last_line);
}

// A final CR is fed apart, to see whether a newline would have done in its place.
static struct bytes without_final_cr(struct bytes text) {
    return bytes_slice(text, 0, text.size - (text.size > 0 && text.data[text.size - 1] == '\r'));
}

static void work(void *self, size_t index, struct matcher *matcher) {
    const struct member_search *member = self;
    struct slot *slot = &member->file->workers->slots[index];
    slot->maps[0].ready = false;
    if (member->prepared && member->file->threads > 1) {
        speculate(matcher_speculator(matcher, member->prepared), without_final_cr(slot->chunk.text),
                  member->file->threads, &slot->maps[0]);
    }
    if (member->locates) {
        member->extents[index] = text_extent_of(member->file, slot->chunk.text);
    }
}

// Whether the CR at this offset starts a CRLF, where a bare newline would not have been fatal.
static bool crlf_hides_newline(struct member_search *member, struct speculator *speculator,
                               struct bytes text, size_t at) {
    if (text.data[at] != '\r' || (at + 1 < text.size && text.data[at + 1] != '\n')) {
        return false;
    }
    stream_place_copy(&member->stream->place, &member->before_chunk);
    stream_feed(member->stream, speculator, bytes_slice(text, 0, at), NULL);
    return stream_would_survive(member->stream, speculator, bytes_of("\n"));
}

// Returns whether the next chunk is needed, to see what follows a fatal CR.
static bool locate_failure(struct member_search *member, struct speculator *speculator,
                           struct bytes text, bool after_hiding_cr) {
    stream_place_copy(&member->stream->place, &member->before_chunk);
    const size_t at = stream_find_fatal_byte(member->stream, speculator, text);
    text_extent_add(&member->trace->passed, text_extent_of(member->file, bytes_slice(text, 0, at)));
    if (text.data[at] == '\n') {
        member->trace->blames_crlf =
            at == 0 ? after_hiding_cr : crlf_hides_newline(member, speculator, text, at - 1);
        return false;
    }
    const bool hides = crlf_hides_newline(member, speculator, text, at);
    member->trace->blames_crlf = hides && at + 1 < text.size;
    return hides && at + 1 == text.size;
}

static bool commit(void *self, size_t index, struct matcher *matcher) {
    struct member_search *member = self;
    const struct slot *slot = &member->file->workers->slots[index];
    const struct bytes text = slot->chunk.text;
    if (member->trace->is_dead) {
        member->trace->blames_crlf = bytes_start_with(text, bytes_of("\n"));
        return false;
    }
    struct speculator *speculator = matcher_speculator(matcher, member->prepared);
    const struct bytes most = without_final_cr(text);
    const bool after_hiding_cr = member->trace->cr_hides_newline;
    stream_place_copy(&member->before_chunk, &member->stream->place);
    stream_feed(member->stream, speculator, most, &slot->maps[0]);
    member->trace->cr_hides_newline =
        most.size < text.size && stream_would_survive(member->stream, speculator, bytes_of("\n"));
    stream_feed(member->stream, speculator, bytes_from(text, most.size), NULL);
    member->trace->is_dead = stream_is_dead(member->stream);
    if (member->trace->is_dead) {
        return member->locates && text.size > 0 &&
               locate_failure(member, speculator, text, after_hiding_cr);
    }
    if (member->locates) {
        text_extent_add(&member->trace->passed, member->extents[index]);
    }
    return !stream_has_matched(member->stream);
}

bool member_locates(const struct file_search *file) {
    return file->workers->plan->pattern->options.goal != GOAL_CONTAINS &&
           file->options->selection.listing.kind != LIST_NOTHING;
}

void member_run(struct file_search *file, struct member_state *trace) {
    struct stream *stream = &file->workers->stream;
    struct member_search member = {
        .file = file,
        .stream = stream,
        .prepared = stream->prepared,
        .locates = member_locates(file),
        .extents = allocate(file->threads, SLOTS_PER_WORKER * sizeof(struct text_extent)),
        .trace = trace};
    trace->goes_on = file_run(file, &(struct chunk_stages){&member, work, commit});
    trace->states[0] = stream->place.runs[0].state;
    trace->states[1] = stream->place.runs[stream->place.count - 1].state;
    stream_place_free(&member.before_chunk);
    free(member.extents);
}

bool member_begin(struct file_search *file) {
    const struct search_options *options = file->options;
    struct plan *plan = file->workers->plan;
    if (options->selection.binary == BINARY_SKIP && head_has_nul(file->source)) {
        file->outcome->is_skipped = true;
        return false;
    }
    struct stream *stream = &file->workers->stream;
    const bool exact = plan->pattern->options.goal == GOAL_EXACT;
    stream_begin(stream, plan_stream_dfa(plan, file_expected_size(file)),
                 exact ? 0 : file_bom_size(file));
    return true;
}

void member_finish(struct file_search *file, struct member_state trace, bool is_member) {
    const struct search_options *options = file->options;
    if (file->outcome->failed) {
        return;
    }
    const struct verdict_result verdict = {.is_member = is_member,
                                           .has_position = !is_member && member_locates(file),
                                           .line = trace.passed.newlines + 1,
                                           .column = trace.passed.last_line + 1};
    struct listing listing;
    listing_init(&listing, &options->selection);
    listing_add_verdict(&listing, &file->results, &verdict);
    file->outcome->selected = listing_selects_file(&listing);
    if (trace.blames_crlf) {
        outcome_warn(file->outcome, "it has CRLF line endings, and the pattern allows only \\n; "
                                    "\\r?\\n allows both");
    }
}

void search_member(struct file_search *file) {
    if (!member_begin(file)) {
        return;
    }
    struct member_state trace = {0};
    member_run(file, &trace);
    member_finish(file, trace, !trace.is_dead && stream_accepts(&file->workers->stream));
}
