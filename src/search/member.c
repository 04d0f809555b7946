// The membership job: is the whole file in the language?
//
// Workers turn chunks into state maps, and each commit applies one to the stream. When the stream
// dies, the fatal byte is found by going back to the start of that chunk and halving.
#include "search/job.h"

#include <stdlib.h>

// The lines of a chunk, for the position of a failure.
struct line_tally {
    size_t newlines;
    size_t last_line; // the offset at which it starts, if there are newlines
};

struct member_job {
    struct job *job;
    struct stream *stream;
    const struct machine *machine;
    bool locates;
    struct line_tally *tallies; // by slot

    // Of the next byte, or of the fatal one.
    uint64_t line;
    uint64_t column;
    bool is_dead;
    bool blames_crlf;
    // The last chunk ended in a CR, and a newline in its place would not have been fatal.
    bool cr_hides_newline;
    struct stream_place before_chunk;
    struct stream_place before_half;
};

static struct line_tally tally_lines(const struct member_job *member, struct bytes text) {
    return (struct line_tally){member->job->crew->plan->scans->count(text, '\n'),
                               bytes_after_last(text, text.size, '\n')};
}

static void move_past(struct member_job *member, struct line_tally tally, size_t size) {
    member->line += tally.newlines;
    member->column = (tally.newlines > 0 ? 1 : member->column) + size - tally.last_line;
}

// A final CR is fed apart, to see whether a newline would have done in its place.
static struct bytes without_final_cr(struct bytes text) {
    return bytes_slice(text, 0, text.size - (text.size > 0 && text.data[text.size - 1] == '\r'));
}

static void work(void *context, size_t index, struct matcher *matcher) {
    const struct member_job *member = context;
    struct slot *slot = &member->job->crew->slots[index];
    slot->maps[0].ready = false;
    if (member->machine && member->job->threads > 1) {
        speculate(matcher_speculator(matcher, member->machine), without_final_cr(slot->chunk.text),
                  member->job->threads, &slot->maps[0]);
    }
    if (member->locates) {
        member->tallies[index] = tally_lines(member, slot->chunk.text);
    }
}

// Feeds the text, and takes it back if it kills the stream or if `keep` is false.
static bool survives(struct member_job *member, struct speculator *speculator, struct bytes text,
                     bool keep) {
    stream_place_copy(&member->before_half, &member->stream->place);
    stream_feed(member->stream, speculator, text, NULL);
    const bool alive = !stream_is_dead(member->stream);
    if (!alive || !keep) {
        stream_place_copy(&member->stream->place, &member->before_half);
    }
    return alive;
}

// The offset of the first fatal byte of a chunk that has one.
static size_t find_fatal_byte(struct member_job *member, struct speculator *speculator,
                              struct bytes text) {
    stream_place_copy(&member->stream->place, &member->before_chunk);
    struct span range = {0, text.size};
    while (range.end - range.start > 1) {
        const size_t middle = range.start + (range.end - range.start) / 2;
        const bool alive =
            survives(member, speculator, bytes_slice(text, range.start, middle), true);
        range = alive ? (struct span){middle, range.end} : (struct span){range.start, middle};
    }
    return range.start;
}

// Whether the CR at this offset starts a CRLF, where a bare newline would not have been fatal.
static bool crlf_hides_newline(struct member_job *member, struct speculator *speculator,
                               struct bytes text, size_t at) {
    if (text.data[at] != '\r' || (at + 1 < text.size && text.data[at + 1] != '\n')) {
        return false;
    }
    stream_place_copy(&member->stream->place, &member->before_chunk);
    stream_feed(member->stream, speculator, bytes_slice(text, 0, at), NULL);
    return survives(member, speculator, bytes_of("\n"), false);
}

// Returns whether the next chunk is needed, to see what follows a fatal CR.
static bool locate_failure(struct member_job *member, struct speculator *speculator,
                           struct bytes text, bool after_hiding_cr) {
    const size_t at = find_fatal_byte(member, speculator, text);
    move_past(member, tally_lines(member, bytes_slice(text, 0, at)), at);
    if (text.data[at] == '\n') {
        member->blames_crlf =
            at == 0 ? after_hiding_cr : crlf_hides_newline(member, speculator, text, at - 1);
        return false;
    }
    const bool hides = crlf_hides_newline(member, speculator, text, at);
    member->blames_crlf = hides && at + 1 < text.size;
    return hides && at + 1 == text.size;
}

static bool commit(void *context, size_t index, struct matcher *matcher) {
    struct member_job *member = context;
    const struct slot *slot = &member->job->crew->slots[index];
    const struct bytes text = slot->chunk.text;
    if (member->is_dead) {
        member->blames_crlf = bytes_start_with(text, bytes_of("\n"));
        return false;
    }
    struct speculator *speculator = matcher_speculator(matcher, member->machine);
    const struct bytes most = without_final_cr(text);
    const bool after_hiding_cr = member->cr_hides_newline;
    stream_place_copy(&member->before_chunk, &member->stream->place);
    stream_feed(member->stream, speculator, most, &slot->maps[0]);
    member->cr_hides_newline =
        most.size < text.size && survives(member, speculator, bytes_of("\n"), false);
    stream_feed(member->stream, speculator, bytes_from(text, most.size), NULL);
    member->is_dead = stream_is_dead(member->stream);
    if (member->is_dead) {
        return member->locates && text.size > 0 &&
               locate_failure(member, speculator, text, after_hiding_cr);
    }
    if (member->locates) {
        move_past(member, member->tallies[index], text.size);
    }
    return !stream_has_matched(member->stream);
}

static void print_verdict(const struct member_job *member, bool is_member) {
    const struct printer *printer = &member->job->printer;
    print_name_prefix(printer, SEPARATOR_SELECTED);
    if (!is_member && member->locates) {
        print_position(printer, member->line, member->column);
    }
    const struct bytes verdict = bytes_of(is_member ? " member\n" : " not a member\n");
    sink_write(printer->sink,
               bytes_from(verdict, !printer->shows_name && (is_member || !member->locates)));
}

void search_member(struct job *job) {
    const struct search_options *options = job->options;
    struct plan *plan = job->crew->plan;
    if (options->binary == BINARY_SKIP && job_starts_binary(job)) {
        job->outcome->is_skipped = true;
        return;
    }
    struct member_job member = {
        .job = job,
        .stream = &job->crew->stream,
        .machine = plan_stream_machine(plan, job_expected_size(job)),
        .locates = plan->pattern->options.goal != GOAL_CONTAINS && options->listing != LIST_NOTHING,
        .tallies = allocate(job->threads, SLOTS_PER_WORKER * sizeof(struct line_tally)),
        .line = 1,
        .column = 1};
    const bool exact = plan->pattern->options.goal == GOAL_EXACT;
    stream_begin(member.stream, member.machine, exact ? 0 : job_mark_size(job));
    job_run(job, &(struct job_stages){&member, work, commit});
    if (!job->outcome->failed) {
        const bool is_member = !member.is_dead && stream_accepts(member.stream);
        job->outcome->selected = is_member != options->inverts;
        job_list(job);
        if (options->listing == LIST_RESULTS) {
            print_verdict(&member, is_member);
        }
        if (member.blames_crlf && !options->hides_file_errors) {
            job_tell(job, "it has CRLF line endings, and the pattern allows only \\n; "
                          "\\r?\\n allows both");
        }
    }
    stream_place_free(&member.before_chunk);
    stream_place_free(&member.before_half);
    free(member.tallies);
}
