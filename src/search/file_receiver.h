// Where the searches of files go. An entry of the walk is one file, or under --archives any number.
// Each file's output is written to the sink, and then its outcome is handed over.
#ifndef PDGREP_SEARCH_FILE_RECEIVER_H
#define PDGREP_SEARCH_FILE_RECEIVER_H

#include "search/outcome.h"

// Each kind of receiver starts with this structure.
struct file_receiver {
    struct sink *sink;
    // An earlier file has had a group, so a break must come before the next. Where the files' turn
    // has not come, this stays false, and whoever has the turn adds the break.
    bool has_group;
    // Takes over the outcome. Returns whether more files are wanted.
    enum flow (*end_file)(struct file_receiver *receiver, struct outcome *outcome);
};

#endif
