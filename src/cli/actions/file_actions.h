// The actions of the options that say which files to search, and how to read them.
#ifndef PDGREP_CLI_ACTIONS_FILE_ACTIONS_H
#define PDGREP_CLI_ACTIONS_FILE_ACTIONS_H

#include "cli/parsed_options.h"

option_function recurse_through_links; // -R
option_function set_directories;       // -d
option_function set_devices;           // -D
option_function include_files;         // --include
option_function exclude_files;         // --exclude
option_function exclude_listed_files;  // --exclude-from
option_function exclude_directories;   // --exclude-dir
option_function set_binary_files;      // --binary-files
option_function end_lines_at_nul;      // -z
option_function set_encoding;          // --encoding
option_function search_archives;       // --archives

#endif
