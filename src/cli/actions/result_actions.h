// The actions of the options that say what to select, and how to print it.
#ifndef PDGREP_CLI_ACTIONS_RESULT_ACTIONS_H
#define PDGREP_CLI_ACTIONS_RESULT_ACTIONS_H

#include "cli/parsed_options.h"

option_function set_member;           // --member
option_function set_max_count;        // -m
option_function set_after_context;    // -A
option_function set_before_context;   // -B
option_function set_context;          // -C
option_function add_context_digit;    // -NUM
option_function omit_group_separator; // --no-group-separator
option_function set_color;            // --color
option_function set_format;           // --format
option_function warn_of_unix_offsets; // -u

// Whether --member takes this word as its value.
bool is_member_mode(const char *word);

#endif
