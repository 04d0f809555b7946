// An explanation needs the stream as it stood before the character that failed, and --keep-going
// needs it as it stood before that line. So the stream is never left inside a character or a CRLF:
// such an open end is only tried, and is read again with the text that follows it.
//
// One failure is not the fault of its own line. Under --member=whole an empty line passes as the
// file's one line ending too many, after which every line would fail. So --keep-going goes back
// before the empty line, and reads the line that has failed once more.
#include "search/member/failure_finder.h"

#include "match/why/next_characters.h"
#include "search/member/explain_failure.h"

#include <stdlib.h>

// One call of the finder, with the calling thread's matcher and speculator.
struct finder_call {
    struct failure_finder *finder;
    struct stream *stream;
    struct matcher *matcher; // of the check
    struct speculator *speculator;
    const struct failure_options *options;
};

static struct finder_call call_of(struct failure_finder *finder, struct matcher *matcher) {
    matcher = matcher_of_term(matcher, finder->check);
    return (struct finder_call){finder, finder->stream, matcher,
                                matcher_speculator(matcher, finder->stream->prepared),
                                &finder->file->options->failures};
}

void failure_finder_init(struct failure_finder *finder, const struct file_search *file,
                         uint32_t check, struct stream *stream, struct failures *failures) {
    *finder = (struct failure_finder){.file = file,
                                      .check = check,
                                      .stream = stream,
                                      .failures = failures,
                                      .position = {1, 1, 1}};
    // A byte-order mark will be counted as a character.
    finder->position.utf16_column -= utf8_bom_size(file->source->head) > 0;
    stream_place_copy(&finder->line_start, &stream->place);
    stream_place_drop_bom(&finder->line_start); // it goes with the first line, if that fails
}

void failure_finder_free(struct failure_finder *finder) {
    free(finder->open_end.items);
    free(finder->recent.buffer.items);
    free(finder->joined.items);
    usual_lines_free(&finder->usual);
    stream_place_free(&finder->line_start);
    stream_place_free(&finder->empty_line_start);
    stream_place_free(&finder->before);
}

static size_t open_end_size(struct bytes text) {
    return bytes_end_with(text, bytes_of("\r")) ? 1 : utf8_unfinished(text);
}

// The size of the empty line that ends at an offset, or zero if that line is not empty. The offset
// is after a newline, and at least 3.
static size_t size_if_empty(struct bytes text, size_t end) {
    const size_t ending = text.data[end - 2] == '\r' ? 2 : 1;
    return text.data[end - ending - 1] == '\n' ? ending : 0;
}

struct chunk_parts cut_chunk(const struct file_search *file, struct bytes chunk) {
    if (chunk.size < UTF8_MAX_LENGTH) {
        return (struct chunk_parts){0};
    }
    chunk.size -= open_end_size(chunk);
    struct chunk_parts parts = {.is_cut = true,
                                .tail = {0, chunk.size},
                                .extent = text_extent_of(file->plan->scans, chunk)};
    if (file->options->failures.keeps_going && parts.extent.newlines > 0) {
        parts.tail.start = chunk.size - parts.extent.last_line;
        parts.is_cut = parts.tail.start > strlen("\r\n");
        parts.body.end =
            parts.is_cut ? parts.tail.start - size_if_empty(chunk, parts.tail.start) : 0;
    }
    return parts;
}

// Moves the position past whole characters, none of them a newline.
static void count_characters(const struct finder_call *call, struct bytes text) {
    struct position *position = &call->finder->position;
    position->column += text.size;
    if (call->options->counts_utf16) {
        position->utf16_column += utf8_utf16_length(text);
    }
}

static void count_newlines(struct failure_finder *finder, uint64_t count) {
    finder->position = (struct position){finder->position.line + count, 1, 1};
}

static void remember(const struct finder_call *call, struct bytes text) {
    if (call->options->explains) {
        recent_text_add(&call->finder->recent, text);
    }
}

static void keep_open_end(struct failure_finder *finder, struct bytes open_end) {
    finder->open_end.count = 0;
    buffer_add(&finder->open_end, open_end);
}

// Whether the stream is alive, and would stay so after the open end.
static bool survives(const struct finder_call *call, struct bytes open_end) {
    return open_end.size > 0 ? stream_would_survive(call->stream, call->speculator, open_end)
                             : !stream_is_dead(call->stream);
}

static void swap_places(struct stream_place *a, struct stream_place *b) {
    const struct stream_place kept = *a;
    *a = *b;
    *b = kept;
}

// Counts a chunk that has passed, without its own open end.
static void count_chunk(const struct finder_call *call, struct bytes text,
                        struct text_extent extent) {
    struct failure_finder *finder = call->finder;
    remember(call, buffer_bytes(&finder->open_end));
    remember(call, text);
    if (extent.newlines > 0) {
        count_newlines(finder, extent.newlines);
        count_characters(call, bytes_from(text, text.size - extent.last_line));
        return;
    }
    for (size_t i = 1; i < UTF8_MAX_LENGTH && text.size > 0 && utf8_is_continuation(text.data[0]);
         i++) {
        buffer_add_byte(&finder->open_end, text.data[0]);
        text = bytes_from(text, 1);
    }
    count_characters(call, buffer_bytes(&finder->open_end));
    count_characters(call, text);
}

bool failure_finder_pass(struct failure_finder *finder, struct matcher *matcher, struct bytes chunk,
                         const struct chunk_parts *parts, const struct state_map maps[2]) {
    usual_lines_begin_chunk(&finder->usual);
    if (finder->is_done) {
        return true;
    }
    if (!parts->is_cut || finder->skips_line) {
        return false;
    }
    const struct finder_call call = call_of(finder, matcher);
    struct stream *stream = finder->stream;
    const struct bytes empty_line = bytes_slice(chunk, parts->body.end, parts->tail.start);
    const struct bytes open_end = bytes_from(chunk, parts->tail.end);
    struct stream_place empty_line_start = {0};
    struct stream_place line_start = {0};
    stream_place_copy(&finder->before, &stream->place);
    stream_feed(stream, call.speculator, buffer_bytes(&finder->open_end), NULL);
    stream_feed(stream, call.speculator, bytes_slice(chunk, 0, parts->body.end), &maps[0]);
    stream_place_copy(&empty_line_start, &stream->place);
    stream_feed(stream, call.speculator, empty_line, NULL);
    stream_place_copy(&line_start, &stream->place);
    stream_feed(stream, call.speculator, bytes_slice(chunk, parts->tail.start, parts->tail.end),
                &maps[1]);

    const bool passes = survives(&call, open_end);
    if (passes && parts->tail.start > 0) {
        swap_places(&finder->line_start, &line_start);
        swap_places(&finder->empty_line_start, &empty_line_start);
        finder->empty_line_size = empty_line.size;
    }
    if (passes) {
        count_chunk(&call, bytes_slice(chunk, 0, parts->tail.end), parts->extent);
        keep_open_end(finder, open_end);
        finder->is_done = stream_has_matched(stream);
    } else {
        stream_place_copy(&stream->place, &finder->before);
    }
    stream_place_free(&empty_line_start);
    stream_place_free(&line_start);
    return passes;
}

// Makes the failure of the character at the finder's position, where the stream must stand too.
// `rest` is the text from there on, and `fatal` the offset in it of the fatal byte, or its size.
static struct failure new_failure(const struct finder_call *call, struct bytes rest, size_t fatal) {
    const struct failure_finder *finder = call->finder;
    const struct bytes recent = recent_text_bytes(&finder->recent);
    struct failure failure = {.check = finder->check, .position = finder->position};
    failure.found = (size_t)MIN(MIN(finder->position.column - 1, EXPLANATION_REACH), recent.size);
    failure.position.column += fatal;
    failure.position.utf16_column = MAX(failure.position.utf16_column, 1);
    buffer_add(&failure.excerpt, bytes_from(recent, recent.size - failure.found));
    failure_read_on(&failure, rest);
    if (call->options->explains) {
        explain_failure(&failure, call->stream, call->matcher, &finder->recent,
                        bytes_slice(rest, 0, MIN(fatal + 1, rest.size)));
    }
    return failure;
}

static void move_past(const struct finder_call *call, struct bytes characters) {
    stream_feed(call->stream, call->speculator, characters, NULL);
    count_characters(call, characters);
    remember(call, characters);
}

// Takes the stream from `before` to the character that is at fault for a text's fatal byte, and
// makes its failure. That character may start earlier, or be a sequence that the byte cuts short.
static struct failure failure_at(const struct finder_call *call, struct bytes text, size_t fatal) {
    const bool is_utf8 = call->stream->pattern->options.syntax.encoding == ENCODING_UTF8;
    size_t start = fatal - (is_utf8 ? utf8_unfinished(bytes_slice(text, 0, fatal)) : 0);
    stream_place_copy(&call->stream->place, &call->finder->before);
    move_past(call, bytes_slice(text, 0, start));
    const bool is_cut_short =
        start < fatal && (fatal == text.size || !utf8_is_continuation(text.data[fatal]));
    if (is_cut_short && takes_invalid_byte(call->stream, call->speculator, text.data[start])) {
        move_past(call, bytes_slice(text, start, fatal));
        start = fatal;
    }
    return new_failure(call, bytes_from(text, start), fatal - start);
}

// See `struct failure`. The stream is left anywhere.
static bool cr_hides_newline(const struct finder_call *call, struct bytes text, size_t fatal) {
    const size_t at = fatal > 0 && text.data[fatal] == '\n' ? fatal - 1 : fatal;
    if (text.data[at] != '\r') {
        return false;
    }
    stream_place_copy(&call->stream->place, &call->finder->before);
    stream_feed(call->stream, call->speculator, bytes_slice(text, 0, at), NULL);
    return survives(call, bytes_of("\n"));
}

// The second reading of a line may fail just where the first has.
static void add_failure(struct failure_finder *finder, struct failure failure) {
    const struct position last = finder->last_failure;
    if (failure.position.line == last.line && failure.position.column == last.column) {
        failure_free(&failure);
        return;
    }
    finder->last_failure = failure.position;
    VECTOR_PUSH(finder->failures, failure);
}

// Finds the failure in a piece of a line, which the stream has been unable to take from `before`.
// Leaves the stream and the position before the character that has failed.
static void fail_in(const struct finder_call *call, struct bytes piece) {
    struct failure_finder *finder = call->finder;
    struct stream *stream = call->stream;
    stream_place_copy(&stream->place, &finder->before);
    const size_t fatal = stream_find_fatal_byte(stream, call->speculator, piece);
    const bool hides_newline = cr_hides_newline(call, piece, fatal);
    struct failure failure = failure_at(call, piece, fatal);
    failure.cr_hides_newline = hides_newline;
    add_failure(finder, failure);
}

static void forget(const struct finder_call *call, uint64_t count) {
    if (call->options->explains) {
        recent_text_cut(&call->finder->recent, count);
    }
}

// Whether the line has failed only because the empty line before it had to be the last.
static bool follows_last_empty_line(const struct finder_call *call) {
    const struct failure_finder *finder = call->finder;
    return finder->empty_line_size > 0 && finder->position.column == 1 &&
           stands_after_extra_line_ending(call->stream, call->speculator);
}

// Notes that a line has ended with this piece, and with the stream at the start of the next.
static void end_line(const struct finder_call *call, struct bytes piece) {
    struct failure_finder *finder = call->finder;
    const struct stream *stream = call->stream;
    const uint32_t state = stream_state_at(stream, &stream->place);
    if (call->options->keeps_going && state != NO_STATE &&
        state == stream_state_at(stream, &finder->line_start)) {
        usual_lines_note(&finder->usual, call->matcher->plan, stream->prepared, state, piece.size);
    }
    const bool is_line_ending = piece.size == 1 || bytes_equal(piece, bytes_of("\r\n"));
    finder->empty_line_size = finder->position.column == 1 && is_line_ending ? piece.size : 0;
    swap_places(&finder->empty_line_start, &finder->line_start);
    stream_place_copy(&finder->line_start, &stream->place);
    count_newlines(finder, 1);
}

// Reads a piece of one line, which starts between two characters. Returns false if the piece has a
// fatal byte. `before` then has the stream's place before it.
static bool try_piece(const struct finder_call *call, struct bytes piece) {
    struct failure_finder *finder = call->finder;
    const struct bytes closed = bytes_slice(piece, 0, piece.size - open_end_size(piece));
    const struct bytes open_end = bytes_from(piece, closed.size);
    stream_place_copy(&finder->before, &call->stream->place);
    stream_feed(call->stream, call->speculator, closed, NULL);
    if (!survives(call, open_end)) {
        return false;
    }
    remember(call, closed);
    keep_open_end(finder, open_end);
    if (bytes_end_with(piece, bytes_of("\n"))) {
        end_line(call, piece);
    } else {
        count_characters(call, closed);
    }
    return true;
}

static void skip_piece(struct failure_finder *finder, struct bytes piece) {
    finder->skips_line = !bytes_end_with(piece, bytes_of("\n"));
    if (!finder->skips_line) {
        count_newlines(finder, 1);
    }
}

static void read_piece(const struct finder_call *call, struct bytes piece) {
    struct failure_finder *finder = call->finder;
    if (try_piece(call, piece)) {
        return;
    }
    fail_in(call, piece);
    finder->open_end.count = 0;
    if (!call->options->keeps_going) {
        finder->is_done = true;
        return;
    }
    const bool reads_again = follows_last_empty_line(call);
    forget(call, finder->position.column - 1);
    if (reads_again) {
        forget(call, finder->empty_line_size);
        swap_places(&finder->line_start, &finder->empty_line_start);
        finder->empty_line_size = 0;
    }
    stream_place_copy(&call->stream->place, &finder->line_start);
    if (reads_again) {
        read_piece(call, piece);
    } else {
        skip_piece(finder, piece);
    }
}

// Moves past the usual lines that start a span, if any do. Returns where they end.
static size_t pass_usual_lines(const struct finder_call *call, struct bytes chunk,
                               struct span span) {
    struct failure_finder *finder = call->finder;
    if (finder->position.column > 1 || finder->open_end.count > 0 || finder->skips_line) {
        return span.start;
    }
    const uint32_t state = stream_state_at(call->stream, &call->stream->place);
    const size_t end = usual_lines_end(&finder->usual, state, chunk, span);
    if (end > span.start) {
        const struct bytes lines = bytes_slice(chunk, span.start, end);
        remember(call, lines);
        count_newlines(finder, finder->file->plan->scans->count(lines, '\n'));
        finder->empty_line_size = 0;
    }
    return end;
}

void failure_finder_read(struct failure_finder *finder, struct matcher *matcher, struct bytes chunk,
                         struct span span) {
    const struct finder_call call = call_of(finder, matcher);
    while (!finder->is_done) {
        span.start = pass_usual_lines(&call, chunk, span);
        const struct bytes text = bytes_slice(chunk, span.start, span.end);
        if (text.size == 0) {
            break;
        }
        struct bytes piece = bytes_slice(text, 0, MIN(bytes_find(text, 0, '\n') + 1, text.size));
        span.start += piece.size;
        if (finder->open_end.count > 0) {
            finder->joined.count = 0;
            buffer_add(&finder->joined, buffer_bytes(&finder->open_end));
            buffer_add(&finder->joined, piece);
            piece = buffer_bytes(&finder->joined);
        }
        if (finder->skips_line) {
            skip_piece(finder, piece);
        } else {
            read_piece(&call, piece);
        }
    }
    finder->is_done |= stream_has_matched(finder->stream);
}

// After a last line that has failed, there is no next line to go on at.
void failure_finder_end(struct failure_finder *finder, struct matcher *matcher) {
    const struct position position = finder->position;
    const bool follows_failure = position.column == 1 && finder->open_end.count == 0 &&
                                 finder->last_failure.line > 0 &&
                                 finder->last_failure.line + 1 == position.line;
    if (finder->is_done || finder->skips_line || follows_failure) {
        return;
    }
    const struct finder_call call = call_of(finder, matcher);
    struct stream *stream = finder->stream;
    const struct bytes open_end = buffer_bytes(&finder->open_end);
    stream_place_copy(&finder->before, &stream->place);
    stream_feed(stream, call.speculator, open_end, NULL);
    if (!stream_accepts(stream)) {
        add_failure(finder, failure_at(&call, open_end, open_end.size));
    }
}
