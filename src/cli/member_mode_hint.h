// The hint for "-M exact" and "-Mexact", in which the mode is not read as one.
#ifndef PDGREP_CLI_MEMBER_MODE_HINT_H
#define PDGREP_CLI_MEMBER_MODE_HINT_H

#include "cli/parsed_options.h"

// Prints the hint if it is due. `first_operand` is the first argument that is no option, which may
// be the pattern, or NULL.
void hint_at_member_mode(const struct parsed_options *parsed, const char *first_operand);

#endif
