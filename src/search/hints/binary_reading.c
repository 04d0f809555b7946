#include "search/hints/binary_reading.h"

#include "input/compression/decompress.h"
#include "input/transcode.h"
#include "search/listing.h"

#include <inttypes.h>
#include <stdlib.h>

#define LONGEST_SAMPLE (4 * MIB)
// Setting up a decoder takes about as long as trying this many bytes.
#define DECODER_COST (4 * KIB)
// UTF-16 is told from other bytes with NULs by a long piece, which may be in any alphabet, or by
// a short one, where other text soon follows it.
#define LONG_GUESS_SIZE KIB
#define SHORT_GUESS_SIZE 24

// What a reading would do to the answer.
enum effect {
    EFFECT_NONE,
    EFFECT_CHANGE,
    EFFECT_UNKNOWN
};

// A piece of a file, as it is and as it would be read.
struct sample {
    struct buffer bytes;
    struct buffer reread;
    bool is_whole; // both reach the end of the file
};

// What the sample's reading would do to the answer. Frees the sample.
static enum effect try_sample(const struct trial *trial, struct sample sample) {
    const struct hinted_file *file = trial->file;
    const struct selection_options *selection = file->selection;
    const bool is_lines = selection->kind == SEARCH_MATCHES;
    file->outcome->hints.bytes_tried += DECODER_COST + sample.bytes.count + sample.reread.count;
    // In a binary file each NUL ends a line, and no line is printed.
    for (size_t at = 0; at < sample.bytes.count && is_lines; at++) {
        sample.bytes.items[at] = sample.bytes.items[at] ? sample.bytes.items[at] : '\n';
    }
    const struct bytes reread = buffer_bytes(&sample.reread);
    const bool prints_lines = is_lines && selection->listing.kind == LIST_RESULTS;
    enum effect effect = EFFECT_UNKNOWN;
    if (sample.is_whole && !selection->reads_fasta) {
        const bool changes =
            trial_decoding_changes_answer(trial, buffer_bytes(&sample.bytes), reread) ||
            (prints_lines && trial_changes_answer(trial, bytes_of(""), reread));
        effect = changes ? EFFECT_CHANGE : EFFECT_NONE;
    }
    free(sample.bytes.items);
    free(sample.reread.items);
    return effect;
}

// Whether the file is listed, and would still be, whatever more a reading found in it.
static bool is_listed_in_any_case(const struct hinted_file *file) {
    return file->selection->kind == SEARCH_MATCHES && file->outcome->selected &&
           asks_yes_or_no(file->selection);
}

static bool calls_for_hint(const struct hinted_file *file, enum effect effect) {
    return effect == EFFECT_CHANGE || (effect == EFFECT_UNKNOWN && !is_listed_in_any_case(file));
}

// Whether the text would need another decoder before the pattern could match it.
static bool needs_decoding(const struct hinted_file *file, struct bytes text) {
    return compression_signature(text) || bytes_find(text, 0, '\0') < text.size ||
           (!file->options->pattern_is_ascii && !utf8_is_valid(text));
}

static struct sample decompress_sample(const struct hinted_file *file,
                                       const struct signature *compression) {
    struct sample sample = {0};
    if (!source_peek(file->source, 0, LONGEST_SAMPLE, &sample.bytes)) {
        return sample;
    }
    struct reader *reader = decompressing_reader(reader_of_bytes(buffer_bytes(&sample.bytes)),
                                                 compression, (struct section_options){0});
    struct buffer *text = &sample.reread;
    size_t got = 1;
    while (got > 0 && text->count <= LONGEST_SAMPLE) {
        VECTOR_RESERVE(text, 64 * KIB);
        got = reader->read(reader, text->items + text->count, 64 * KIB);
        text->count += got;
    }
    sample.is_whole = got == 0 && !reader->error && !needs_decoding(file, buffer_bytes(text));
    reader_free(reader);
    return sample;
}

static void try_decompressed(const struct trial *trial, const struct signature *compression) {
    const struct hinted_file *file = trial->file;
    const bool may_try = hint_log_has_budget(file->log);
    const enum effect effect =
        may_try ? try_sample(trial, decompress_sample(file, compression)) : EFFECT_UNKNOWN;
    // Past the budget, the effect counts as unknown even if this thread has found it out.
    const bool is_due_within = calls_for_hint(file, effect);
    const bool is_due_past = calls_for_hint(file, EFFECT_UNKNOWN);
    if (!is_due_within && !is_due_past) {
        return;
    }
    enum hint_condition condition = HINT_ALWAYS;
    if (is_due_within != is_due_past) {
        condition = is_due_within ? HINT_WITHIN_BUDGET : HINT_PAST_BUDGET;
    }
    propose_hint(file, HINT_COMPRESSION, condition,
                 "it is compressed with %s; --decompress searches inside it", compression->name);
}

static void hint_at_archive(const struct hinted_file *file, enum archive_format format) {
    if (file->selection->binary != BINARY_SKIP && hint_is_wanted(file, HINT_ARCHIVE)) {
        propose_hint(file, HINT_ARCHIVE, HINT_ALWAYS,
                     "it is a %s archive; --archives searches its files",
                     name_of_archive_format(format));
    }
}

bool compressed_reading_try(const struct trial *trial) {
    const struct hinted_file *file = trial->file;
    const struct source *source = file->source;
    const struct signature *compression = compression_of_file(source->head, source->path);
    const struct signature *archive = archive_signature(source->head);
    const bool may_be_archive = archive || file->source_options->decompresses;
    const enum archive_format unpackable =
        may_be_archive && unpacking_is_built() ? archive_format_of(source->head) : ARCHIVE_NONE;
    if (file->source_options->decompresses) {
        if (unpackable == ARCHIVE_TAR && file->selection->binary == BINARY_REPORT) {
            hint_at_archive(file, unpackable);
        }
        return archive != NULL; // which has had its warning
    }
    const bool tells_of_others =
        file->selection->binary != BINARY_SKIP && hint_is_wanted(file, HINT_UNREAD_FORMAT);
    if (compression && decompression_reads(compression)) {
        if (hint_is_wanted(file, HINT_COMPRESSION)) {
            try_decompressed(trial, compression);
        }
    } else if (compression && tells_of_others) {
        propose_hint(file, HINT_UNREAD_FORMAT, HINT_ALWAYS,
                     "it is compressed with %s, which --decompress cannot read; unpack it first",
                     compression->name);
    } else if (archive && unpackable != ARCHIVE_NONE) {
        hint_at_archive(file, unpackable);
    } else if (archive && tells_of_others) {
        propose_hint(file, HINT_UNREAD_FORMAT, HINT_ALWAYS,
                     "it is a %s archive, which --decompress cannot read; unpack it first",
                     archive->name);
    }
    return compression || archive;
}

// Where a file's UTF-16 seems to start.
struct utf16_guess {
    const char *encoding; // or NULL if it has none
    uint64_t start;
    bool is_sure; // enough for a hint whose effect is unknown
};

// Chinese and Japanese in UTF-16 look like any bytes, but for their newlines.
static const char *order_of_newlines(struct bytes text) {
    for (size_t at = 0; at + 1 < text.size; at += 2) {
        if (text.data[at] == '\n' && text.data[at + 1] == '\0') {
            return "UTF-16LE";
        }
        if (text.data[at] == '\0' && text.data[at + 1] == '\n') {
            return "UTF-16BE";
        }
    }
    return NULL;
}

static struct utf16_guess guess_at(const struct hinted_file *file, uint64_t start) {
    struct buffer peeked = {0};
    source_peek(file->source, start, LONG_GUESS_SIZE, &peeked);
    const struct bytes text = buffer_bytes(&peeked);
    struct utf16_guess guess = {guess_utf16(text), start, true};
    if (!guess.encoding) {
        guess = (struct utf16_guess){
            guess_utf16(bytes_slice(text, 0, MIN(text.size, SHORT_GUESS_SIZE))), start, false};
    }
    if (!guess.encoding && start == 0 && !file->options->pattern_is_ascii) {
        guess.encoding = order_of_newlines(text);
    }
    free(peeked.items);
    return guess;
}

// Another tool may have appended UTF-16 to other text. The first NUL is then in its first
// character: it is the first byte of that if it follows a newline or a big-endian byte-order mark.
static struct utf16_guess guess_appended(const struct hinted_file *file, uint64_t first_nul) {
    struct buffer before = {0};
    source_peek(file->source, first_nul - 1, 1, &before);
    const bool comes_first =
        before.count == 1 && (before.items[0] == '\n' || before.items[0] == 0xFF);
    free(before.items);
    return guess_at(file, comes_first ? first_nul : first_nul - 1);
}

static void hint_at_utf16(const struct hinted_file *file, struct utf16_guess guess) {
    // --encoding reads the whole file in pairs of bytes, and a byte-order mark overrules it.
    if (guess.start % 2 == 0 && !byte_order_mark(file->source->head)) {
        propose_hint(file, HINT_UTF16, HINT_WITHIN_BUDGET,
                     "%s looks like UTF-16 without a byte-order mark; try --encoding=%s",
                     guess.start == 0 ? "it" : "a part of it", guess.encoding);
    } else {
        propose_hint(file, HINT_UTF16, HINT_WITHIN_BUDGET,
                     "a part of it looks like UTF-16; cut that out with tail -c +%" PRIu64
                     ", and try --encoding=%s",
                     guess.start + 1, guess.encoding);
    }
}

void utf16_reading_try(const struct trial *trial, uint64_t first_nul) {
    const struct hinted_file *file = trial->file;
    const struct source *source = file->source;
    const struct signature *bom = byte_order_mark(source->head);
    const bool is_known = source->encoding || (bom && strcmp(bom->name, "UTF-8") != 0);
    if (is_known || !hint_log_has_budget(file->log) || file->plan->pattern->names_raw_bytes) {
        return;
    }
    struct utf16_guess guess =
        first_nul < LONG_GUESS_SIZE ? guess_at(file, 0) : (struct utf16_guess){0};
    if (!guess.encoding && first_nul > 0) {
        guess = guess_appended(file, first_nul);
    }
    if (!guess.encoding) {
        return;
    }
    struct sample sample = {0};
    // A sample that is only guessed at has to show a change by itself.
    const bool reaches_end = source_peek(source, guess.start, LONGEST_SAMPLE, &sample.bytes);
    sample.is_whole = reaches_end || !guess.is_sure;
    if (sample.is_whole) {
        transcode_text(buffer_bytes(&sample.bytes), guess.encoding, transcoding_target(),
                       &sample.reread);
    }
    const bool is_shown =
        guess.is_sure || trial_finds_more(trial, bytes_of(""), buffer_bytes(&sample.reread));
    const enum effect effect = try_sample(trial, sample);
    if (calls_for_hint(file, effect) && is_shown) {
        hint_at_utf16(file, guess);
    }
}
