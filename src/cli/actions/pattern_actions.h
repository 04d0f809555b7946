// The actions of the options that give patterns, and say how to read them.
#ifndef PDGREP_CLI_ACTIONS_PATTERN_ACTIONS_H
#define PDGREP_CLI_ACTIONS_PATTERN_ACTIONS_H

#include "cli/parsed_options.h"

option_function add_pattern_text;   // -e
option_function add_pattern_file;   // -f
option_function add_rule_file;      // --rules
option_function add_grok_file;      // --grok-file
option_function add_automaton_file; // --dfa
option_function add_required_text;  // --and
option_function add_excluded_text;  // --and-not
option_function add_excluded_file;  // --and-not-file
option_function set_matcher;        // -X
option_function ignore_case;        // -i, -y
option_function respect_case;       // --no-ignore-case

#endif
