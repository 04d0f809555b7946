// The stream is asked about one character of each symbol, in the way in which it finds a fatal
// byte. So the answer agrees with the position of a failure, whichever engine runs it.
//
// The complication is the bytes that a stream holds back until it has seen the next: a CR, and a
// byte that starts a UTF-8 sequence. Surviving such a byte does not show that it can stand as a
// character of its own, so it is tried with something after it.
#include "match/why/next_characters.h"

#include "syntax/charset.h"

#include <stdlib.h>

enum answer {
    NOT_ASKED,
    FATAL,
    POSSIBLE
};

struct asker {
    struct stream *stream;
    struct speculator *speculator;
    const struct alphabet *alphabet;
    bool is_utf8;
};

// The codes, from this one on, that share an interval of the alphabet, are all characters or all
// not, and are held back alike.
static struct code_range run_of_codes(const struct asker *asker, size_t interval, uint32_t first) {
    static const uint32_t cuts[] = {'\n',
                                    '\n' + 1,
                                    '\r',
                                    '\r' + 1,
                                    0x100,
                                    FIRST_SURROGATE,
                                    END_OF_SURROGATES,
                                    UTF8_INVALID,
                                    UTF8_INVALID + 0x80,
                                    UTF8_INVALID + 0x100};
    const struct u32_list *starts = &asker->alphabet->starts;
    const uint32_t cut = cuts[u32_lower_bound((struct u32_view){cuts, COUNT_OF(cuts)}, first + 1)];
    return (struct code_range){
        first, interval + 1 < starts->count ? MIN(starts->items[interval + 1], cut) : cut};
}

static bool is_character(uint32_t code) {
    const bool is_surrogate = code >= FIRST_SURROGATE && code < END_OF_SURROGATES;
    return !is_surrogate && (code < UTF8_INVALID || code >= UTF8_INVALID + 0x80);
}

static bool survives(const struct asker *asker, uint32_t code) {
    uint8_t bytes[UTF8_MAX_LENGTH] = {(uint8_t)code};
    const size_t size = asker->is_utf8 ? utf8_encode(code, bytes) : 1;
    return stream_would_survive(asker->stream, asker->speculator, (struct bytes){bytes, size});
}

static uint32_t end_of_codes(const struct asker *asker) {
    return asker->is_utf8 ? UTF8_INVALID + 0x100 : 0x100;
}

// Whether a byte that is held back can be followed by the end, or by what does not join it.
static bool can_stand_alone(const struct asker *asker, uint8_t byte) {
    struct stream *stream = asker->stream;
    struct stream_place before = {0};
    stream_place_copy(&before, &stream->place);
    stream_feed(stream, asker->speculator, (struct bytes){&byte, 1}, NULL);
    bool can = stream_accepts(stream);
    const uint32_t end = MIN(end_of_codes(asker), UTF8_INVALID);
    for (uint32_t code = 0; code < end && !can;) {
        const bool joins = byte == '\r' && code == '\n';
        can = !joins && is_character(code) && survives(asker, code);
        code = run_of_codes(asker, alphabet_interval(asker->alphabet, code), code).end;
    }
    stream_place_copy(&stream->place, &before);
    stream_place_free(&before);
    return can;
}

static bool is_possible(const struct asker *asker, uint32_t code) {
    const bool is_held_back = code >= UTF8_INVALID && utf8_length((uint8_t)code) > 1;
    return survives(asker, code) && (!is_held_back || can_stand_alone(asker, (uint8_t)code));
}

void find_next_characters(struct stream *stream, struct speculator *speculator,
                          struct expected *expected) {
    const struct pattern *pattern = stream->pattern;
    const struct alphabet *alphabet = pattern->alphabet;
    const struct asker asker = {stream, speculator, alphabet,
                                pattern->options.syntax.encoding == ENCODING_UTF8};
    uint8_t *answers = allocate_zeroed(alphabet->size, 1); // by symbol
    expected->codes.count = 0;
    size_t interval = 0;
    for (uint32_t code = 0; code < end_of_codes(&asker);) {
        if (interval + 1 < alphabet->starts.count && alphabet->starts.items[interval + 1] == code) {
            interval++;
        }
        const struct code_range run = run_of_codes(&asker, interval, code);
        // A CR may be one of two symbols, so it neither takes the answer of one nor gives it.
        uint8_t for_cr = NOT_ASKED;
        uint8_t *answer = code == '\r' ? &for_cr : &answers[alphabet->symbols.items[interval]];
        if (is_character(code) && *answer == NOT_ASKED) {
            *answer = is_possible(&asker, code) ? POSSIBLE : FATAL;
        }
        if (is_character(code) && *answer == POSSIBLE) {
            charset_add_range(&expected->codes, run.first, run.end - 1);
        }
        code = run.end;
    }
    free(answers);
    charset_tidy(&expected->codes);
    expected->cr_needs_lf = expected_has(expected, '\r') && !can_stand_alone(&asker, '\r');
    expected->end = stream_accepts(stream);
}

bool takes_invalid_byte(struct stream *stream, struct speculator *speculator, uint8_t byte) {
    const struct asker asker = {stream, speculator, stream->pattern->alphabet, true};
    return is_possible(&asker, UTF8_INVALID + byte);
}

// A text that matched as it is could still take a line ending.
bool stands_after_extra_line_ending(struct stream *stream, struct speculator *speculator) {
    if (stream->pattern->options.goal != GOAL_WHOLE ||
        stream_would_survive(stream, speculator, bytes_of("\n"))) {
        return false;
    }
    struct expected expected = {0};
    find_next_characters(stream, speculator, &expected);
    free(expected.codes.items);
    return expected.end && expected.codes.count == 0;
}
