// pdgrep: a grep that matches chunks of its input speculatively, in parallel.
//
// "The paper" in these comments is Ko, Jung, Han and Burgstaller: A Speculative Parallel DFA
// Membership Test for Multicore, SIMD and Cloud Computing Environments.
//
// The map of the source. Each layer includes only those below it. docs/architecture.md follows a
// chunk through them.
//
//   mpi/       pdgrep-mpi's main; MPI as a transport for the ranks
//   cli/       options, messages, --explain, and this file
//   search/    files, workers, and the loop over chunks
//                lines/, member/, fasta/   the three kinds of search
//                entries/, multiline/      --entries and --multiline, in front of lines/
//                hints/, ranks/            hints about a file; dividing and dealing for ranks
//   match/     the compiled pattern, the plan and its costs, and each worker's matcher
//                lines/, spans/            which lines match, and where in them
//                stream/                   speculation and state maps
//                rules/                    long lists: keys, programs and groups
//                query/                    --and and --and-not, and the starts of entries
//                why/                      what a failure expected, and the definition it was in
//                motif/, backtrack/        motifs for FASTA; PCRE2 and libc's regex
//   automata/  NFA, subset construction, minimisation, lazy DFA, lookahead, factors, Grail+ and dot
//   syntax/    lexers and parsers, which all give one syntax tree; grok/ has rule files
//
// The layers below know only base/:
//
//   kernel/    inner loops over plain tables and bytes, for each instruction set
//   input/     files, pipes and directories; decoding, --normalize, FASTA
//                compression/, archive/    codecs and their sections; tar, zip and 7z
//                gitignore/                git's files
//   output/    results, and the formats that print them; the progress line
//   base/      memory, strings, bit sets, UTF-8, threads, the pipeline
#include "cli/command.h"
#include "cli/fatal.h"
#include "search/ranks/thread_transport.h"

#include <unistd.h>

void leave(int status) {
    _exit(status);
}

int main(int argc, char **argv) {
    struct command command;
    command_set_up(argv[0]);
    struct invocation invocation = invocation_of(argc, argv);
    command_prepare(&command, &invocation);
    struct transport *transport = NULL;
    if (command.pattern && command.settings.has_weights) {
        transport = thread_transport_new(&command.settings.search, &command.plan,
                                         plan_threads(&command.plan, SIZE_UNKNOWN));
    }
    command_run(&command, transport);
    thread_transport_free(transport);
    const int status = (int)command_finish(&command);
#ifndef CHECK_INVARIANTS
    // No output is left in a buffer, and the libraries' exit handlers took 1.5% of a search of one
    // small file. The test builds run them, for the reports of sanitizers and coverage tools.
    leave(status);
#endif
    return status;
}
