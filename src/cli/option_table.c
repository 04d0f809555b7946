#include "cli/option_table.h"

#include "base/memory.h"

// clang-format off
static const struct option_row rows[] = {
    {0, 0, NULL, NULL, "Patterns:"},
    {'E', 0, "extended-regexp", NULL, "read PATTERNS as extended regular expressions"},
    {'F', 0, "fixed-strings", NULL, "read PATTERNS as plain strings"},
    {'G', 0, "basic-regexp", NULL, "read PATTERNS as basic regular expressions"},
    {'P', 0, "perl-regexp", NULL, "read PATTERNS as a Perl regular expression"},
    {OPTION_PROSITE, OURS, "prosite", NULL, "read PATTERNS in PROSITE notation"},
    {'e', 0, "regexp", "PATTERNS", "add PATTERNS; may be given many times"},
    {'f', 0, "file", "FILE", "add the patterns in FILE, one a line"},
    {OPTION_SKIP_FREQUENT, OURS, "skip-frequent", NULL, "leave out prosite.dat's /SKIP-FLAG entries"},
    {OPTION_DFA, OURS, "dfa", "FILE", "in place of PATTERNS, use a Grail+ automaton"},
    {'i', 0, "ignore-case", NULL, "let capital and small letters match each other"},
    {OPTION_NO_IGNORE_CASE, 0, "no-ignore-case", NULL, "undo -i"},
    {'w', 0, "word-regexp", NULL, "a match must be whole words"},
    {'x', 0, "line-regexp", NULL, "a match must be a whole line"},
    {'F', 0, "fixed-regexp", NULL, NULL},
    {'X', 0, NULL, "MATCHER", NULL},
    {'y', 0, NULL, NULL, NULL},

    {0, 0, NULL, NULL, "What to ask:"},
    {'M', OURS | OPTIONAL_VALUE, "member", "MODE", "test each whole file: whole, exact or contains"},
    {'v', 0, "invert-match", NULL, "select what does not match"},
    {'m', LINES_ONLY | RECORDS_TOO, "max-count", "NUM", "leave a file after NUM selected lines"},

    {0, 0, NULL, NULL, "What to print:"},
    {'c', LINES_ONLY | RECORDS_TOO, "count", NULL, "how many lines each file has selected"},
    {'l', 0, "files-with-matches", NULL, "the names of the files that have a selection"},
    {'L', 0, "files-without-match", NULL, "the names of the files that have none"},
    {'o', LINES_ONLY | RECORDS_TOO, "only-matching", NULL, "each match, on a line of its own"},
    {'q', 0, "quiet", NULL, "nothing; the exit status is the answer"},
    {'q', 0, "silent", NULL, "the same as --quiet"},
    {'s', 0, "no-messages", NULL, "no messages about files that cannot be read"},
    {'A', LINES_ONLY, "after-context", "NUM", "also NUM lines after each selected one"},
    {'B', LINES_ONLY, "before-context", "NUM", "also NUM lines before"},
    {'C', LINES_ONLY, "context", "NUM", "both; -NUM is short for it"},

    {0, 0, NULL, NULL, "How to print it:"},
    {'n', LINES_ONLY, "line-number", NULL, "put the line's number in front"},
    {'b', LINES_ONLY, "byte-offset", NULL, "put the offset in the file in front"},
    {'H', 0, "with-filename", NULL, "put the file's name in front"},
    {'h', 0, "no-filename", NULL, "leave the file's name out"},
    {OPTION_LABEL, 0, "label", "LABEL", "call standard input LABEL"},
    {'T', LINES_ONLY, "initial-tab", NULL, "start the text of each line at a tab stop"},
    {'Z', 0, "null", NULL, "end each file name with a NUL"},
    {OPTION_GROUP_SEPARATOR, LINES_ONLY, "group-separator", "SEP", "put SEP between groups of context, not --"},
    {OPTION_NO_GROUP_SEPARATOR, LINES_ONLY, "no-group-separator", NULL, "put nothing between them"},
    {OPTION_COLOR, OPTIONAL_VALUE, "color", "WHEN", "use colours: always, never or auto"},
    {OPTION_COLOR, OPTIONAL_VALUE, "colour", "WHEN", "the same as --color"},
    {OPTION_LINE_BUFFERED, 0, "line-buffered", NULL, "write each result as soon as it is known"},
    {'u', LINES_ONLY, "unix-byte-offsets", NULL, NULL},

    {0, 0, NULL, NULL, "Which files:"},
    {'r', 0, "recursive", NULL, "search the files below each directory"},
    {'R', 0, "dereference-recursive", NULL, "the same, following every symbolic link"},
    {'d', 0, "directories", "ACTION", "read, recurse or skip directories"},
    {'D', 0, "devices", "ACTION", "read or skip devices, FIFOs and sockets"},
    {OPTION_INCLUDE, 0, "include", "GLOB", "take only the files whose name matches GLOB"},
    {OPTION_EXCLUDE, 0, "exclude", "GLOB", "pass over the files whose name matches GLOB"},
    {OPTION_EXCLUDE_FROM, 0, "exclude-from", "FILE", "the same for each glob in FILE"},
    {OPTION_EXCLUDE_DIR, 0, "exclude-dir", "GLOB", "pass over the directories that match GLOB"},

    {0, 0, NULL, NULL, "How to read them:"},
    {OPTION_BINARY_FILES, 0, "binary-files", "TYPE", "treat binary as binary, text or without-match"},
    {'a', 0, "text", NULL, "short for --binary-files=text"},
    {'I', 0, NULL, NULL, "short for --binary-files=without-match"},
    {'z', LINES_ONLY, "null-data", NULL, "lines end in a NUL, not a newline"},
    {'U', 0, "binary", NULL, "no care for CRLF or byte-order marks, as GNU grep"},
    {OPTION_DECOMPRESS, OURS | ONE_PROCESS, "decompress", NULL, "look inside gzip, zstd, xz and bzip2 files"},
    {OPTION_ENCODING, OURS | ONE_PROCESS, "encoding", "NAME", "convert the text from this encoding"},
    {OPTION_NORMALIZE, OURS | ONE_PROCESS, "normalize", NULL, "drop terminal escapes, end lines at CRs, use NFC"},
    {OPTION_FASTA, OURS | ONE_PROCESS, "fasta", NULL, "search each FASTA sequence, across its lines"},

    {0, 0, NULL, NULL, "Speed (none of these changes the answer):"},
    {'j', OURS, "threads", "N", "use N threads"},
    {OPTION_KERNEL, OURS, "kernel", "NAME", "run the DFA with this inner loop; see 'list'"},
    {OPTION_SIMD, OURS, "simd", "LEVEL", "use no vector instructions beyond LEVEL"},
    {OPTION_CHUNK_SIZE, OURS, "chunk-size", "BYTES", "give each thread this much at a time"},
    {OPTION_LOOKAHEAD, OURS, "lookahead", "N", "guess initial states from N bytes, or auto"},
    {OPTION_WEIGHTS, OURS, "weights", "LIST", "split files by capacities A,B,... or 'profile'"},
    {OPTION_SPARE_CORE, OURS, "spare-core", NULL, "pdgrep-mpi: leave one core of each node free"},
    {OPTION_MMAP, OURS, "mmap", NULL, "map files into memory"},
    {OPTION_NO_MMAP, OURS, "no-mmap", NULL, "read files into buffers"},

    {0, 0, NULL, NULL, "Information:"},
    {OPTION_EXPLAIN, OURS, "explain", NULL, "print the plan instead of searching"},
    {OPTION_EMIT, OURS, "emit", "FORMAT", "print the minimal DFA instead: grail or dot"},
    {OPTION_STATS, OURS, "stats", NULL, "print timings and counts on standard error"},
    {OPTION_PROGRESS, OURS | ONE_PROCESS, "progress", NULL, "show progress on standard error"},
    {OPTION_NO_PROGRESS, OURS, "no-progress", NULL, "do not, even on a terminal"},
    {'V', 0, "version", NULL, "print the version and the features"},
    {OPTION_HELP, 0, "help", NULL, "print this help"},
};
// clang-format on

const struct option_row *option_at(size_t index) {
    return index < COUNT_OF(rows) ? &rows[index] : NULL;
}

const struct option_row *option_with_key(int key) {
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (rows[i].key == key) {
            return &rows[i];
        }
    }
    return NULL;
}
