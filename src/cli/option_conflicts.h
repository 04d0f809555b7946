// Refuses options that do not go together, or not with this program.
#ifndef PDGREP_CLI_OPTION_CONFLICTS_H
#define PDGREP_CLI_OPTION_CONFLICTS_H

#include "cli/parsed_options.h"

// Remembers an option that --member, --emit or --fasta would refuse, and the first that adds a
// term. Exits if this is pdgrep-mpi, and it cannot distribute the option.
void note_restrictions(struct parsed_options *parsed, const struct given_option *option);
// Exits if the options for speed contradict each other. Call it after the last option.
void refuse_speed_conflicts(const struct parsed_options *parsed);
// Exits if an option has no meaning in the search that is asked for. Call it once the patterns'
// sources are known.
void refuse_search_conflicts(const struct parsed_options *parsed);

#endif
