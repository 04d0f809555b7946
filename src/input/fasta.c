#include "input/fasta.h"

#include "base/bits.h"
#include "base/utf8.h"

#include <stdlib.h>

#define NOT_FASTA "not FASTA: it does not start with a '>' header line"
#define HAS_NUL "not FASTA: a sequence has a NUL byte"

#define CASE_BIT 0x20U

void records_free(struct records *records) {
    free(records->text.items);
    free(records->sequences.items);
    free(records->id_text.items);
    free(records->ids.items);
}

static bool is_line_end(uint8_t byte) {
    return byte == '\n' || byte == '\r';
}

// The top bit of each byte that is not a letter.
static uint64_t non_letters(uint64_t word) {
    const uint64_t capitals = word & IN_EVERY_BYTE(0x7F & ~CASE_BIT);
    return (word | ~(capitals + IN_EVERY_BYTE(0x80 - 'A')) |
            (capitals + IN_EVERY_BYTE(0x7F - 'Z'))) &
           IN_EVERY_BYTE(0x80);
}

static void note_non_residue(struct records *records, uint8_t byte) {
    if (records->first_non_residue.byte == 0) {
        records->first_non_residue = (struct non_residue){byte, records->sequences.count - 1};
    }
}

// Deals with a byte of a sequence that is no residue. Whether a * counts as one shows only at the
// end of its record.
static void pass_over(struct fasta_reader *reader, struct records *records, uint8_t byte,
                      size_t place) {
    if (byte == '*' && reader->star == 0) {
        reader->star = place;
    } else if (byte != ' ' && (byte < '\t' || byte > '\r')) {
        note_non_residue(records, byte);
    }
}

// Takes input up to a byte that starts a header or a comment, or is a NUL. Returns how many bytes.
static size_t take_residues(struct fasta_reader *reader, struct records *records) {
    struct buffer *text = &records->text;
    const struct bytes input = reader->rest;
    const uint64_t kept_bits = reader->keeps_case ? UINT64_MAX : ~IN_EVERY_BYTE(CASE_BIT);
    VECTOR_RESERVE(text, input.size);
    uint8_t *out = text->items + text->count;
    size_t at = 0;
    for (; at < input.size; at++) {
        while (at + sizeof(uint64_t) < input.size) {
            uint64_t word = 0;
            memcpy(&word, input.data + at, sizeof word);
            word &= kept_bits;
            memcpy(out, &word, sizeof word);
            const uint64_t others = non_letters(load_word(input.data + at));
            if (others) {
                at += (size_t)__builtin_ctzll(others) / 8;
                out += (size_t)__builtin_ctzll(others) / 8;
                break;
            }
            at += sizeof word;
            out += sizeof word;
        }
        const uint8_t byte = input.data[at];
        if (byte == '>' || byte == ';' || byte == '\0') {
            break;
        }
        if (is_ascii_letter(byte)) {
            *out++ = (uint8_t)(byte & kept_bits);
        } else if (byte != '\n') {
            pass_over(reader, records, byte, (size_t)(out - text->items));
        }
    }
    text->count = (size_t)(out - text->items);
    return at;
}

// Takes input up to the end of a header's first word. Returns how many bytes.
static size_t take_id(struct fasta_reader *reader, struct records *records) {
    struct span *id = &records->ids.items[records->ids.count - 1];
    size_t at = 0;
    for (; at < reader->rest.size && reader->place == FASTA_IN_ID; at++) {
        const uint8_t byte = reader->rest.data[at];
        if (byte > ' ') {
            buffer_add_byte(&records->id_text, byte);
            id->end++;
        } else if (is_line_end(byte)) {
            reader->place = FASTA_BETWEEN;
        } else if (id->end > id->start) {
            reader->place = FASTA_IN_COMMENT;
        }
    }
    return at;
}

// Takes input up to the end of the line. Returns how many bytes.
static size_t take_comment(struct fasta_reader *reader) {
    const struct bytes line = bytes_slice(reader->rest, 0, bytes_find(reader->rest, 0, '\n'));
    const size_t end = bytes_find(line, 0, '\r');
    reader->place = end < reader->rest.size ? FASTA_BETWEEN : FASTA_IN_COMMENT;
    return end;
}

static void end_record(struct fasta_reader *reader, struct records *records) {
    if (reader->star > 0 && reader->star < records->text.count) {
        note_non_residue(records, '*');
    }
    reader->star = 0;
    if (records->sequences.count > 0) {
        records->sequences.items[records->sequences.count - 1].end = records->text.count;
    }
    buffer_add_byte(&records->text, '\n');
}

// Takes the start of a header or a comment, or a run of residues. Returns how many bytes.
static size_t take_between(struct fasta_reader *reader, struct records *records) {
    const uint8_t byte = reader->rest.data[0];
    if (byte == '>') {
        end_record(reader, records);
        VECTOR_PUSH(&records->sequences, ((struct span){records->text.count, 0}));
        VECTOR_PUSH(&records->ids, ((struct span){records->id_text.count, records->id_text.count}));
        reader->place = FASTA_IN_ID;
        reader->has_begun = true;
    } else if (byte == ';') {
        if (reader->has_begun && !is_line_end(reader->last_byte)) {
            note_non_residue(records, byte);
        }
        reader->place = FASTA_IN_COMMENT;
    } else if (!reader->has_begun) {
        const bool may_precede_header =
            byte != '\0' && strchr(" \t\r\n" UTF8_BYTE_ORDER_MARK, byte);
        if (!may_precede_header) {
            reader->error = NOT_FASTA;
        }
    } else if (byte == '\0') {
        reader->error = HAS_NUL;
    } else {
        return take_residues(reader, records);
    }
    return 1;
}

// Loads chunks until there is input to take. Returns false at the end of the source.
static bool refill(struct fasta_reader *reader) {
    while (reader->rest.size == 0) {
        reader->error = reader->chunk.error;
        if (!source_claim(reader->source, &reader->chunk)) {
            return false;
        }
        source_load(reader->source, &reader->chunk);
        reader->rest = reader->chunk.text;
    }
    return true;
}

static bool has_enough(const struct fasta_reader *reader, const struct records *records,
                       size_t enough) {
    const struct bytes rest = reader->rest;
    if (reader->place != FASTA_BETWEEN || rest.data[0] != '>' || records->sequences.count == 0) {
        return false;
    }
    return records->text.count + records->id_text.count >= enough ||
           (reader->is_eager && bytes_find(rest, 1, '>') == rest.size);
}

// Takes at least one byte of the input, or changes the reader's place.
static void take_some(struct fasta_reader *reader, struct records *records) {
    size_t taken = 0;
    switch (reader->place) {
    case FASTA_BETWEEN:
        taken = take_between(reader, records);
        break;
    case FASTA_IN_ID:
        taken = take_id(reader, records);
        break;
    case FASTA_IN_COMMENT:
        taken = take_comment(reader);
        break;
    }
    if (taken > 0) {
        reader->last_byte = reader->rest.data[taken - 1];
    }
    reader->rest = bytes_from(reader->rest, taken);
}

bool fasta_read(struct fasta_reader *reader, struct records *records, size_t enough) {
    records->text.count = 0;
    records->sequences.count = 0;
    records->id_text.count = 0;
    records->ids.count = 0;
    records->first_non_residue = (struct non_residue){0};
    while (!reader->error) {
        const bool has_input = refill(reader);
        if (!has_input || has_enough(reader, records, enough)) {
            break;
        }
        take_some(reader, records);
    }
    if (reader->error && records->sequences.count > 0) {
        records->sequences.count--;
        records->text.count = records->sequences.items[records->sequences.count].start;
    } else {
        end_record(reader, records);
    }
    return records->sequences.count > 0;
}
