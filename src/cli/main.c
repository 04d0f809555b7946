// pdgrep: a grep that matches chunks of its input speculatively, in parallel.
//
// The map of the source. Each layer includes only those below it.
//
//   cli/       options, messages, and this file
//   search/    the jobs (lines, membership); workers; results back in input order
//   match/     the plan; speculation and state maps; filters; match spans; PCRE2
//   automata/  NFA, subset construction, minimisation, lazy DFA, lookahead, factors
//   syntax/    lexers and parsers, which all give one syntax tree
//
// These know only base/:
//
//   kernel/    inner loops over plain tables and bytes, for each instruction set
//   input/     files, pipes and directories
//   output/    grep's formats and colours
//   base/      memory, strings, bit sets, UTF-8
#include "base/complain.h"
#include "cli/explain.h"
#include "cli/fatal.h"
#include "cli/heap.h"
#include "cli/help.h"
#include "cli/settings.h"
#include "search/search.h"

#include <errno.h>
#include <locale.h>
#include <stdio.h>

// Like GNU grep, do not even open the files when no line can be selected.
static bool selects_nothing(const struct settings *settings, struct pattern_list patterns) {
    const struct search_options *search = &settings->search;
    const struct syntax_options *syntax = &settings->pattern.syntax;
    if (settings->action != ACTION_SEARCH || search->job != JOB_LINES ||
        search->listing == LIST_OTHER_FILES) {
        return false;
    }
    const bool matches_all = patterns.count == 1 && patterns.items[0].size == 0 &&
                             !syntax->whole_lines && !syntax->whole_words;
    return search->max_count == 0 || (search->inverts ? matches_all : patterns.count == 0);
}

static enum exit_status run_pattern(struct settings *settings) {
    const struct pattern_list patterns =
        patterns_load(&settings->patterns, !settings->pattern.syntax.strict);
    if (selects_nothing(settings, patterns)) {
        return STATUS_NO;
    }
    struct compile_report report = {0};
    struct pattern *pattern = pattern_compile(patterns, &settings->pattern, &report);
    if (!pattern) {
        patterns_complain(&settings->patterns, report.syntax.error,
                          settings->pattern.syntax.encoding);
        compile_report_free(&report);
        return STATUS_TROUBLE;
    }
    for (size_t i = 0; i < report.syntax.warnings.count; i++) {
        complain(program_name(), "warning: %s", report.syntax.warnings.items[i]);
    }
    compile_report_free(&report);
    struct plan plan;
    plan_init(&plan, pattern, &settings->tuning);
    enum exit_status status = STATUS_YES;
    if (settings->action == ACTION_EXPLAIN) {
        print_explanation(settings, &plan);
    } else {
        status = search_all(&settings->search, &plan);
    }
    plan_free(&plan);
    pattern_free(pattern);
    return status;
}

int main(int argc, char **argv) {
    heap_tune();
    fatal_init(argv[0]);
    // Messages are in English, so the other categories would only cost time.
    setlocale(LC_CTYPE, "");
    setlocale(LC_COLLATE, "");
    struct settings settings;
    settings_parse(&settings, argc, argv);
    enum exit_status status = STATUS_YES;
    switch (settings.action) {
    case ACTION_HELP:
        print_help(program_name());
        break;
    case ACTION_VERSION:
        print_version(settings.tuning.simd);
        break;
    case ACTION_LIST_KERNELS:
        print_kernels(settings.tuning.simd);
        break;
    default:
        status = run_pattern(&settings);
    }
    settings_free(&settings);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        die("write error: %s", strerror(errno));
    }
    return (int)status;
}
