// What rank 0 tells the others before any file is opened: the patterns, the locale, and the options
// that a rank worker needs. Only rank 0 reads the command line, so a mistake is reported once,
// and all ranks agree whatever their environments.
#ifndef PDGREP_MPI_RANK_SETTINGS_H
#define PDGREP_MPI_RANK_SETTINGS_H

#include "cli/command.h"

struct rank_settings {
    bool spares_core;
    struct pattern_options pattern;
    struct tuning tuning;
    struct search_options search;
    struct texts patterns; // in the message
};

struct buffer rank_settings_pack(const struct command *command);
// Unpacks the settings, and adopts their locale. Exits if this rank cannot work by them.
// Free patterns.items afterwards.
void rank_settings_unpack(struct rank_settings *rank_settings, struct bytes message);

#endif
