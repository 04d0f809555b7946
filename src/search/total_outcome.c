#include "search/total_outcome.h"

#include "base/complain.h"
#include "base/system.h"
#include "search/listing.h"

#include <unistd.h>

static struct results results_between_files(struct total_outcome *total) {
    const struct output_options *output = &total->options->output;
    return (struct results){
        .format = output->format, .options = &output->format_options, .sink = &total->output};
}

static bool frames_run(const struct search_options *options) {
    return options->output.format->run_begin && lists_results(&options->selection);
}

static enum flow end_file(struct file_receiver *receiver, struct outcome *outcome) {
    struct total_outcome *total = (struct total_outcome *)receiver;
    const struct search_options *options = total->options;
    hint_log_give(&total->hint_log, &outcome->hints, &outcome->messages);
    if (options->output.flushes_lines || outcome->messages.count > 0) {
        outcome_flush(outcome, &total->output, total->progress);
    }
    progress_add_file(total->progress, outcome->bytes);
    search_counts_add(&total->counts, &outcome->counts);
    total->sections += outcome->sections;
    total->any_searched |= !outcome->is_skipped;
    total->any_selected |= outcome->selected;
    total->all_selected &= outcome->selected || outcome->is_skipped;
    total->any_failed |= outcome->failed;
    total->is_fatal |= outcome->is_fatal;
    receiver->has_group |= outcome->has_group;
    const enum flow flow = outcome_flow(outcome, options);
    outcome_free(outcome);
    return flow == FLOW_GO_ON ? sink_flow(&total->output) : flow;
}

void total_outcome_begin(struct total_outcome *total, const struct search_options *options,
                         bool output_is_file) {
    *total = (struct total_outcome){.receiver = {.sink = &total->output, .end_file = end_file},
                                    .options = options,
                                    .output = sink_of_descriptor(STDOUT_FILENO),
                                    .started = clock_seconds(),
                                    .all_selected = true};
    total->output.outlasts_reader = options->forbids || tests_whole_files(&options->selection);
    if (options->messages.progress != PROGRESS_NEVER) {
        total->progress = &total->progress_line;
        progress_init(total->progress, options->messages.program, options->messages.progress);
        const bool output_is_elsewhere = output_is_file && total->progress->on_terminal;
        total->output.progress = output_is_elsewhere ? NULL : total->progress;
    }
    if (frames_run(options)) {
        const struct results results = results_between_files(total);
        results.format->run_begin(&results);
    }
}

void total_outcome_start_group(struct total_outcome *total) {
    if (total->receiver.has_group) {
        const struct results results = results_between_files(total);
        results_add_group_break(&results);
    }
}

static void end_output(struct total_outcome *total, const uint64_t *rule_counts,
                       size_t rule_count) {
    const struct search_options *options = total->options;
    const struct results results = results_between_files(total);
    if (options->selection.listing.kind == LIST_RULE_COUNTS && !total->is_fatal) {
        for (uint32_t rule = 0; rule < rule_count; rule++) {
            results_add_rule_count(&results, rule, rule_counts[rule]);
        }
    }
    if (results.format->summary && prints_lines(&options->selection) && !total->is_fatal) {
        results.format->summary(&results, &total->counts, clock_seconds() - total->started);
    }
    if (frames_run(options)) {
        results.format->run_end(&results, total->any_failed);
    }
}

enum exit_status total_outcome_finish(struct total_outcome *total, const uint64_t *rule_counts,
                                      size_t rule_count) {
    const struct search_options *options = total->options;
    const bool is_membership = options->selection.kind == SEARCH_MEMBER;
    end_output(total, rule_counts, rule_count);
    sink_flush(&total->output);
    progress_finish(total->progress);
    if ((is_membership || options->forbids) && options->hints.are_wanted && !total->any_searched) {
        complain(options->messages.program,
                 "%s met no file or record, so nothing was checked; "
                 "look at the operands, and at --include, --exclude and -I",
                 is_membership ? "--member" : "--forbid");
    }
    const bool is_written = sink_finish(&total->output, options->messages.program);
    // Under -q, a match outweighs any error.
    if (options->exits_on_match && total->any_selected) {
        return STATUS_YES;
    }
    if (!is_written || total->any_failed) {
        return STATUS_TROUBLE;
    }
    const bool is_yes =
        is_membership ? total->all_selected : total->any_selected != options->forbids;
    return is_yes ? STATUS_YES : STATUS_NO;
}
