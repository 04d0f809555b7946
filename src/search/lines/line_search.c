#include "search/lines/line_search.h"

#include "base/invariant.h"
#include "search/lines/chunk_scan.h"
#include "search/ranks/remote_lines.h"

#include <unistd.h>

struct selection {
    struct receiver base;
    const struct file_search *file;
    struct report report;
    uint64_t count;
    uint64_t next_line; // its number
    uint64_t end;       // of the last line selected, once -m is reached
    bool is_binary;
    bool binary_matches;
};

static bool turn_binary(struct receiver *receiver) {
    struct selection *selection = (struct selection *)receiver;
    const struct search_options *options = selection->file->options;
    if (selection->is_binary) {
        return true; // an earlier range has had a NUL
    }
    selection->is_binary = true;
    if (options->binary == BINARY_SKIP) {
        selection->count = 0;
    }
    return options->binary != BINARY_SKIP && selection->count < options->max_count;
}

// Takes the first `wanted` of the finding's selected lines, which may be all.
static void take_lines(struct selection *selection, const struct finding *finding, uint64_t wanted,
                       bool prints) {
    struct report *report = &selection->report;
    const struct passage *passage = &finding->passage;
    struct spans *runs = &selection->file->workers->runs;
    const bool reaches_limit = selection->count + wanted == report->options->max_count;
    selection->count += wanted;
    selection->end = passage->offset + finding->size;
    if (prints && finding->draft && !reaches_limit) {
        report_lead_in(report, passage, finding->draft_start);
        report_adopt(report, finding->draft);
        return;
    }
    runs->count = 0;
    if (finding->is_one_line) {
        VECTOR_PUSH(runs, ((struct span){0, passage->block.text.size}));
    } else if (prints || reaches_limit) {
        find_runs(report, passage->block.text,
                  (struct u32_view){finding->line_ends, finding->matching},
                  reaches_limit ? wanted : NO_LIMIT, runs);
        selection->end = passage->offset + runs->items[runs->count - 1].end;
    }
    if (prints) {
        report_lead_in(report, passage, runs->items[0].start);
        report_runs(report, passage, runs);
    }
}

static bool add(struct receiver *receiver, struct matcher *matcher, struct finding *finding) {
    struct selection *selection = (struct selection *)receiver;
    const struct search_options *options = selection->file->options;
    struct report *report = &selection->report;
    const bool needs_one = one_line_settles(options, selection->is_binary);
    const bool prints = options->listing == LIST_RESULTS && !needs_one;
    ASSERT(selection->count <= options->max_count);
    ASSERT(!options->inverts || finding->matching <= finding->lines);
    const uint64_t selected = finding_selected(finding, options);
    const uint64_t wanted =
        MIN(MIN(selected, options->max_count - selection->count), needs_one ? 1 : NO_LIMIT);
    finding->passage.first_line = selection->next_line;
    selection->next_line += finding->lines;
    report->matcher = matcher;
    if (wanted > 0) {
        take_lines(selection, finding, wanted, prints);
        if (needs_one) {
            selection->binary_matches = options->listing == LIST_RESULTS;
            return false;
        }
    }
    if (prints && !report->error) {
        report_lead_out(report, &finding->passage);
    }
    if (report->error) {
        return file_abort(selection->file, report->error);
    }
    return selection->count < options->max_count || report->pending > 0;
}

// As POSIX asks, a seekable standard input is left just past the last line that was wanted.
// Otherwise it is used up, as GNU grep does, but -q, -l and -L do not wait for a stream.
static void leave_standard_input(const struct selection *selection) {
    const struct file_search *file = selection->file;
    const enum listing listing = file->options->listing;
    const bool stops_early = file->options->exits_on_match || listing == LIST_SELECTED_FILES ||
                             listing == LIST_OTHER_FILES;
    if (selection->count == file->options->max_count) {
        source_leave_at(file->source, selection->end);
    } else if (!(stops_early && file->source->reader) && !file->outcome->failed &&
               sink_is_open(file->printer.sink)) {
        outcome_flush(file->outcome, file->printer.sink, file->progress);
        source_leave_at_end(file->source);
    }
}

// Prints the count or the name, and tells of a binary match.
static void finish(const struct selection *selection) {
    const struct file_search *file = selection->file;
    const struct search_options *options = file->options;
    file->outcome->selected = selection->count > 0;
    file->outcome->starts_group = options->has_context && selection->report.has_group;
    file->outcome->has_group = selection->report.has_group || selection->binary_matches;
    if (options->binary == BINARY_REPORT &&
        (selection->binary_matches || selection->report.hid_a_line)) {
        file_tell(file, "binary file matches");
    }
    if (!file->outcome->is_fatal) {
        file_list(file);
        if (options->listing == LIST_COUNTS) {
            print_count(&file->printer, selection->count);
        }
    }
    if (file->source->fd == STDIN_FILENO) {
        leave_standard_input(selection);
    }
}

void search_lines(struct file_search *file) {
    struct selection selection = {.base = {add, turn_binary, true}, .file = file, .next_line = 1};
    report_init(&selection.report, file->options, file->workers->plan, file->printer);
    selection.report.has_group = file->outcome->has_group;
    const bool is_binary = lines_start_binary(file);
    if (file->options->max_count > 0 && (!is_binary || turn_binary(&selection.base)) &&
        lines_find(file, &selection.base, is_binary) && file->coordinator) {
        remote_lines_replay(file, &selection.base);
    }
    // What lies past the limit of -m changes no answer, and nor does anything once it is the count.
    if (selection.count == file->options->max_count) {
        odd_lines_cut(&file->odd_lines, file->options->listing == LIST_COUNTS ? 0 : selection.end);
    }
    finish(&selection);
    report_free(&selection.report);
}
