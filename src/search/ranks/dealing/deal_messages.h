// The protocol by which rank 0 deals whole files to the ranks, itself among them.
//
// The dealer (dealer.c) walks the files, and numbers them in batches. It sends each rank:
//
//   BATCH    some paths to search, whenever the rank is about to run out of work
//   WRITTEN  how much of the rank's reports has been written out, and which batch is awaited
//   END      drop all work, and answer with TOTALS
//
// A rank's threads (batch_workers.c) each search one batch at a time, and format its output. They
// answer with:
//
//   READY    how many threads there are. It comes first
//   PART     the next pieces of output and outcomes of a batch
//   LAST     the same, to the end of the batch
//   TOTALS   the figures for --stats and --count-rules. It comes last
//
// The dealer keeps each report until its batch has the turn. A rank may have only its share of
// reports unwritten, and then its threads wait. That bounds memory while a slow file has the turn.
// A batch is awaited if it has the turn and all its reports so far are written. It may then send a
// little more, so that later batches cannot block it.
#ifndef PDGREP_SEARCH_RANKS_DEALING_DEAL_MESSAGES_H
#define PDGREP_SEARCH_RANKS_DEALING_DEAL_MESSAGES_H

#include "search/outcome.h"

// A report is sent once it has so many bytes, and has at most twice as many.
#define REPORT_SIZE (128 * KIB)

#define NO_BATCH UINT64_MAX

enum deal_kind {
    DEAL_BATCH,
    DEAL_WRITTEN,
    DEAL_END,
};

// Starts each message from the dealer.
struct deal_header {
    enum deal_kind kind;
    uint64_t batch;   // its number; or for DEAL_WRITTEN, that of the awaited one, or NO_BATCH
    uint64_t written; // for DEAL_WRITTEN: the bytes, since the start
    // For DEAL_BATCH: the hint log so far, which saves trials for hints that have been given.
    unsigned hint_causes;
    uint64_t hint_bytes_tried;
};

// One file of a batch. In a message, its path follows.
struct dealt_file {
    uint64_t size; // as the dealer has seen it
    bool is_below_operand;
    bool follows_links;
    bool only_if_archive;
};

enum report_kind {
    REPORT_READY,
    REPORT_PART,
    REPORT_LAST,
    REPORT_TOTALS,
};

// Starts each message to the dealer.
struct report_header {
    enum report_kind kind;
    size_t rank;
    uint64_t batch;
};

// Starts each piece of a report on a batch.
enum report_piece {
    PIECE_OF_OUTPUT,
    PIECE_WITH_OUTCOME, // which ends a file
};

struct buffer deal_message_new(struct deal_header header);
struct buffer report_new(struct report_header header);

void outcome_pack(const struct outcome *outcome, struct buffer *message);
// The outcome has no name and no options. Free it afterwards.
struct outcome outcome_unpack(struct bytes *message);

// How many bytes of reports each of so many ranks may have unwritten.
size_t share_of_reports(size_t ranks);

// Sleeps between two looks for messages: the longer, the longer ago anything has happened.
void pause_since(double last_event);

#endif
