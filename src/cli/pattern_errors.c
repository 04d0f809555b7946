#include "cli/pattern_errors.h"

#include "base/complain.h"
#include "cli/caret.h"
#include "cli/fatal.h"
#include "cli/heap.h"
#include "search/search.h"

#include <stdlib.h>

// With `names_file`, an error in a file of patterns starts with FILE:LINE.
static void complain_of_one(const struct settings *settings, struct remark error, bool names_file) {
    const struct pattern_sources *sources = &settings->patterns;
    if (sources->grok.is_on) {
        grok_complain(&sources->grok, error.pattern, error.offset, error.text);
        return;
    }
    const struct pattern_source *source = patterns_source_of(sources, error.pattern);
    // An automaton is one pattern of many lines, so the error's line must be found in it.
    struct bytes rest = sources->patterns.items[error.pattern];
    struct bytes line = bytes_take_line(&rest);
    size_t number = sources->lines.items[error.pattern];
    while (error.offset != NO_OFFSET && error.offset > line.size) {
        error.offset -= line.size + 1;
        line = bytes_take_line(&rest);
        number++;
    }
    if (source->is_file && names_file) {
        complain(program_name(), "%s:%zu: %s", source->argument, number, error.text);
    } else {
        complain(program_name(), "%s", error.text);
    }
    if (error.offset != NO_OFFSET && !settings->is_called_grep) {
        show_caret(line, error.offset);
    }
}

// The first error in the patterns from this index on, or a remark with no text if there is none.
// Late errors do not count: see syntax_report.error_is_late.
static struct remark next_error(const struct settings *settings, size_t first) {
    const struct texts *all = &settings->patterns.patterns;
    struct syntax_options syntax = settings->pattern.syntax;
    syntax.whole_words = false; // -w is slow to set up, and causes no error
    struct syntax_report report = {0};
    struct tree tree;
    tree_init(&tree, syntax.encoding);
    const struct pattern_list rest = {all->items + first, all->count - first};
    syntax_parse(&tree, rest, &syntax, &report);
    tree_free(&tree);
    syntax_report_free(&report);
    report.error.pattern += first;
    return report.error_is_late ? (struct remark){0} : report.error;
}

static void warn_of_patterns(const struct settings *settings, const struct syntax_report *report) {
    for (size_t i = 0; i < report->warnings.count; i++) {
        invocation_warn(settings->invocation, "warning: %s", report->warnings.items[i]);
    }
}

static void complain_of_patterns(const struct settings *settings,
                                 const struct syntax_report *report) {
    const enum dialect dialect = settings->pattern.syntax.dialect;
    const bool is_posix = dialect == DIALECT_BASIC || dialect == DIALECT_EXTENDED;
    if (report->error_is_late) {
        warn_of_patterns(settings, report);
    }
    // GNU grep stops at a late error, or at any error outside -G and -E, and names no place.
    if (report->error_is_late || !is_posix) {
        complain_of_one(settings, report->error, !settings->is_called_grep);
        return;
    }
    // GNU grep reports each wrong pattern, but a repeated one only once.
    struct interner seen = {0};
    for (struct remark error = report->error; error.text;
         error = next_error(settings, error.pattern + 1)) {
        if (intern_new_text(&seen, settings->patterns.patterns.items[error.pattern])) {
            complain_of_one(settings, error, true);
        }
    }
    interner_free(&seen);
}

void act_on_report(const struct settings *settings, const struct syntax_report *report) {
    if (report->error.text) {
        complain_of_patterns(settings, report);
        leave(STATUS_TROUBLE);
    }
    warn_of_patterns(settings, report);
    if (report->irregular.text) {
        heap_unshare();
    }
}
