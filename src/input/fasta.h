// Reads FASTA records from a source, whole, some at a time.
//
// A record is a header line that starts with >, and then its residues. Only letters are residues.
// A semicolon starts a comment, to the end of its line.
#ifndef PDGREP_INPUT_FASTA_H
#define PDGREP_INPUT_FASTA_H

#include "input/source.h"

// A byte of a sequence that is no residue, no white space, and not a * at the sequence's end.
// The ; of a comment counts as one unless it starts its line.
struct non_residue {
    uint8_t byte; // or zero if there is none
    size_t record;
};

// Some whole records. Zeroed, the structure holds none.
struct records {
    struct buffer text; // the sequences, with a newline before and after each
    struct spans sequences;
    struct buffer id_text;
    struct spans ids; // the first word of each header
    struct non_residue first_non_residue;
};

void records_free(struct records *records);

static inline struct bytes records_id(const struct records *records, size_t index) {
    return bytes_slice(buffer_bytes(&records->id_text), records->ids.items[index].start,
                       records->ids.items[index].end);
}

enum fasta_place {
    FASTA_BETWEEN, // in a sequence, or before the first header
    FASTA_IN_ID,
    FASTA_IN_COMMENT, // in a comment, or in a header past its id
};

// Set `source`, `is_eager` and `keeps_case`, and leave the other fields zero.
// Free chunk.storage.data afterwards.
struct fasta_reader {
    struct source *source;
    bool is_eager;   // do not wait for input while there are whole records to give
    bool keeps_case; // otherwise letters are turned into capitals
    struct chunk chunk;
    struct bytes rest; // what is left of the chunk
    enum fasta_place place;
    bool has_begun;
    uint8_t last_byte; // the last one that was taken from the input
    size_t star;       // the offset in the text of the current record's first *, or zero
    const char *error;
};

// Replaces the records by the next ones, until they take `enough` bytes. Returns false if there are
// none. A record that an error cuts short is dropped.
bool fasta_read(struct fasta_reader *reader, struct records *records, size_t enough);

#endif
