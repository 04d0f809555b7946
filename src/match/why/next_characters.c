// The stream is asked about one character of each symbol, in the way in which it finds a fatal
// byte. So the answer agrees with the position of a failure, whichever engine runs it.
//
// The complication is the bytes that a stream holds back until it has seen the next: a CR, and a
// byte that starts a UTF-8 sequence. Surviving such a byte does not show that it can stand as a
// character of its own, so it is tried with something after it.
#include "match/why/next_characters.h"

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
    enum encoding encoding;
};

// Codes in a row that have one symbol, are all characters or all not, and are held back alike.
struct code_stretch {
    struct code_range codes;
    uint32_t symbol;
    size_t interval; // of the alphabet
    size_t cut;      // the index in `cuts` of the first that is past the stretch's start
};

static void move_to_next_stretch(const struct asker *asker, struct code_stretch *stretch) {
    static const uint32_t cuts[] = {'\n',
                                    '\n' + 1,
                                    '\r',
                                    '\r' + 1,
                                    0x100,
                                    FIRST_SURROGATE,
                                    END_OF_SURROGATES,
                                    UTF8_INVALID,
                                    UTF8_INVALID + 0x80,
                                    UTF8_INVALID + 0x100,
                                    UINT32_MAX};
    const struct u32_list *starts = &asker->alphabet->starts;
    const uint32_t first = stretch->codes.end;
    stretch->cut += cuts[stretch->cut] == first;
    stretch->interval +=
        stretch->interval + 1 < starts->count && starts->items[stretch->interval + 1] == first;
    const uint32_t end =
        stretch->interval + 1 < starts->count ? starts->items[stretch->interval + 1] : UINT32_MAX;
    stretch->codes = (struct code_range){first, MIN(end, cuts[stretch->cut])};
    stretch->symbol = asker->alphabet->symbols.items[stretch->interval];
}

static struct code_stretch first_stretch(const struct asker *asker) {
    struct code_stretch stretch = {0};
    move_to_next_stretch(asker, &stretch);
    return stretch;
}

static bool is_character(uint32_t code) {
    const bool is_surrogate = code >= FIRST_SURROGATE && code < END_OF_SURROGATES;
    return !is_surrogate && (code < UTF8_INVALID || code >= UTF8_INVALID + 0x80);
}

static bool survives(const struct asker *asker, uint32_t code) {
    uint8_t room[UTF8_MAX_LENGTH];
    return stream_would_survive(asker->stream, asker->speculator,
                                encoding_encode(asker->encoding, code, room));
}

static uint32_t end_of_codes(const struct asker *asker) {
    return asker->encoding == ENCODING_UTF8 ? UTF8_INVALID + 0x100 : 0x100;
}

// Whether a byte that is held back can be followed by the end, or by what does not join it.
static bool can_stand_alone(const struct asker *asker, uint8_t byte) {
    struct stream *stream = asker->stream;
    struct stream_place before = {0};
    stream_place_copy(&before, &stream->place);
    stream_feed(stream, asker->speculator, (struct bytes){&byte, 1}, NULL);
    bool can = stream_accepts(stream);
    const struct alphabet *alphabet = asker->alphabet;
    bool *is_tried = allocate_zeroed(alphabet->size, sizeof *is_tried); // by symbol
    const uint32_t end = MIN(end_of_codes(asker), UTF8_INVALID);
    for (struct code_stretch stretch = first_stretch(asker); stretch.codes.first < end && !can;
         move_to_next_stretch(asker, &stretch)) {
        const uint32_t code = stretch.codes.first;
        const bool joins = byte == '\r' && code == '\n';
        if (!joins && is_character(code) && !is_tried[stretch.symbol]) {
            is_tried[stretch.symbol] = code != '\r';
            can = survives(asker, code);
        }
    }
    free(is_tried);
    stream_place_copy(&stream->place, &before);
    stream_place_free(&before);
    return can;
}

static bool is_possible(const struct asker *asker, uint32_t code) {
    const bool is_held_back = code >= UTF8_INVALID && utf8_length((uint8_t)code) > 1;
    return survives(asker, code) && (!is_held_back || can_stand_alone(asker, (uint8_t)code));
}

static void append_range(struct u32_list *bounds, struct code_range range) {
    if (bounds->count > 0 && bounds->items[bounds->count - 1] == range.first) {
        bounds->count--;
    } else {
        u32_push(bounds, range.first);
    }
    u32_push(bounds, range.end);
}

void find_next_characters(struct stream *stream, struct speculator *speculator,
                          struct expected *expected) {
    const struct pattern *pattern = stream->pattern;
    const struct alphabet *alphabet = pattern->alphabet;
    const struct asker asker = {stream, speculator, alphabet, pattern->options.syntax.encoding};
    enum answer *answers = allocate_zeroed(alphabet->size, sizeof *answers); // by symbol
    expected->codes.count = 0;
    for (struct code_stretch stretch = first_stretch(&asker);
         stretch.codes.first < end_of_codes(&asker); move_to_next_stretch(&asker, &stretch)) {
        const uint32_t code = stretch.codes.first;
        // A CR may be one of two symbols, so it neither takes the answer of one nor gives it.
        enum answer for_cr = NOT_ASKED;
        enum answer *answer = code == '\r' ? &for_cr : &answers[stretch.symbol];
        if (is_character(code) && *answer == NOT_ASKED) {
            *answer = is_possible(&asker, code) ? POSSIBLE : FATAL;
        }
        if (is_character(code) && *answer == POSSIBLE) {
            append_range(&expected->codes, stretch.codes);
        }
    }
    free(answers);
    expected->cr_needs_lf = expected_has(expected, '\r') && !can_stand_alone(&asker, '\r');
    expected->end = stream_accepts(stream);
}

bool takes_invalid_byte(struct stream *stream, struct speculator *speculator, uint8_t byte) {
    const struct asker asker = {stream, speculator, stream->pattern->alphabet, ENCODING_UTF8};
    return is_possible(&asker, UTF8_INVALID + byte);
}

bool is_after_extra_line_ending(const struct stream *stream, const struct expected *expected) {
    return stream->pattern->options.goal == GOAL_WHOLE && expected->end &&
           expected->codes.count == 0;
}

// A text that matched as it is could still take a line ending.
bool stands_after_extra_line_ending(struct stream *stream, struct speculator *speculator) {
    if (stream->pattern->options.goal != GOAL_WHOLE ||
        stream_would_survive(stream, speculator, bytes_of("\n"))) {
        return false;
    }
    struct expected expected = {0};
    find_next_characters(stream, speculator, &expected);
    const bool is_after = is_after_extra_line_ending(stream, &expected);
    free(expected.codes.items);
    return is_after;
}
