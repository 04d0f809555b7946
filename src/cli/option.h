// What an option is: its row in the table, and one use of it on the command line.
#ifndef PDGREP_CLI_OPTION_H
#define PDGREP_CLI_OPTION_H

#include <stdbool.h>
#include <stddef.h>

struct given_option;
struct parsed_options;

// Does what an option asks for. Prints a message and exits if the option's value is wrong.
typedef void option_function(struct parsed_options *parsed, const struct given_option *option);

// What an option does. A function that serves many rows takes its details from the other fields.
struct option_action {
    option_function *apply;
    unsigned offset;   // of the field to set, in struct parsed_options
    unsigned constant; // the flag's value, or the enumerator, to set
};

enum option_flag {
    OPTIONAL_VALUE = 1, // the long name may have a value, and the letter takes none
    OURS = 2,           // GNU grep does not have the option
    LINES_ONLY = 4,     // refused with --member, --emit and --fasta
    RECORDS_TOO = 8,    // beside LINES_ONLY: accepted with --fasta
    ONE_PROCESS = 16,   // refused by pdgrep-mpi
    IS_HEADING = 32,    // the row is no option, and its help is a heading of --help
    IS_ALIAS = 64,      // the row has only a further name, and its help, for the option above it
    ADDS_TERM = 128,    // it gives patterns beside the main ones
    NEWER = 256,        // beside OURS: it came after a release, whose abbreviations it leaves alone
    MEMBER_TOO = 512,   // beside LINES_ONLY: accepted with --member
    FAILURES_TOO = 1024, // beside LINES_ONLY: accepted with --member and --keep-going
};

#define NO_LETTER '\0'
// The letter of the row for -NUM, which stands for all ten digits.
#define ANY_DIGIT '0'

struct option_row {
    char letter;       // or NO_LETTER
    unsigned flags;    // of enum option_flag
    const char *name;  // the long name, or NULL
    const char *value; // what --help calls the value, or NULL if the option takes none
    const char *help;  // or NULL, to leave the row out of --help
    struct option_action action;
};

// One option as the user wrote it. Each digit of -NUM is an option of its own.
struct given_option {
    const struct option_row *row; // never a heading or an alias
    char letter;                  // as written, or NO_LETTER if a long name was written
    const char *value;            // or NULL
    bool continues_number;        // the option is a digit straight after another digit
};

#endif
