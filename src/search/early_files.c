#include "search/early_files.h"

#include <stdlib.h>

static void drop_files_from(struct early_files *files, size_t first) {
    for (size_t i = first; i < files->count; i++) {
        outcome_free(&files->items[i].outcome);
    }
    files->count = first;
}

void early_files_free(struct early_files *files) {
    drop_files_from(files, files->passed_on);
    free(files->items);
    early_output_free(&files->output);
}

static bool has_too_many_outcomes(const struct early_files *files) {
    return files->memory_of_outcomes > files->output.sink.limit;
}

static enum flow end_file(struct file_receiver *receiver, struct outcome *outcome) {
    struct early_files *files = (struct early_files *)receiver;
    const size_t start = files->count > 0 ? files->items[files->count - 1].output.end : 0;
    const struct early_file file = {{start, receiver->sink->buffer.count}, *outcome};
    VECTOR_PUSH(files, file);
    files->memory_of_outcomes +=
        sizeof file + outcome->messages.capacity + outcome->hints.proposals.capacity;
    if (has_too_many_outcomes(files) || !sink_is_open(receiver->sink)) {
        return FLOW_STOP;
    }
    return outcome_flow(outcome, files->options);
}

void early_files_reset(struct early_files *files, size_t limit) {
    drop_files_from(files, files->passed_on);
    files->count = 0;
    files->passed_on = 0;
    files->memory_of_outcomes = 0;
    files->receiver = (struct file_receiver){.sink = early_output_reset(&files->output, limit),
                                             .end_file = end_file};
}

bool early_files_search(struct early_files *files, const struct file_setup *setup,
                        struct scratch *scratch, const struct walk_entry *entry) {
    const size_t first = files->count;
    const size_t memory_before = files->memory_of_outcomes;
    struct rule_counts *rule_counts = &scratch->lines.rule_counts;
    rule_counts_begin_walk_entry(rule_counts);
    files->options = setup->options;
    const bool is_searched = search_entry_early(setup, scratch, entry, &files->receiver);
    const bool is_whole = is_searched && !has_too_many_outcomes(files);
    if (early_piece_is_kept(early_output_end_piece(&files->output, is_whole))) {
        return true;
    }
    rule_counts_drop_walk_entry(rule_counts);
    drop_files_from(files, first);
    files->memory_of_outcomes = memory_before;
    return false;
}

enum flow early_files_pass_on(struct early_files *files, size_t end, struct total_outcome *total) {
    enum flow flow = FLOW_GO_ON;
    while (files->passed_on < end && flow == FLOW_GO_ON) {
        struct early_file *file = &files->items[files->passed_on++];
        if (file->outcome.starts_group) {
            total_outcome_start_group(total);
        }
        early_piece_write((struct early_piece){&files->output, file->output}, &total->output);
        flow = total->receiver.end_file(&total->receiver, &file->outcome);
    }
    return flow;
}
