// The actions of the options that ask for a description in place of a search.
#ifndef PDGREP_CLI_ACTIONS_INFORMATION_ACTIONS_H
#define PDGREP_CLI_ACTIONS_INFORMATION_ACTIONS_H

#include "cli/parsed_options.h"

option_function ask_for_plan; // --explain
option_function ask_to_emit;  // --emit
option_function ask_for_help; // --help

#endif
