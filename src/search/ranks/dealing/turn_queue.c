#include "search/ranks/dealing/turn_queue.h"

#include "base/message.h"
#include "search/listing.h"

void turn_queue_free(struct turn_queue *queue) {
    while (queue->done < queue->count) {
        turn_queue_remove_first(queue);
    }
    free(queue->items);
}

void turn_queue_add(struct turn_queue *queue, struct turn turn) {
    if (queue->done > queue->count / 2) {
        queue->count -= queue->done;
        memmove(queue->items, queue->items + queue->done, queue->count * sizeof *queue->items);
        queue->done = 0;
    }
    VECTOR_PUSH(queue, turn);
    queue->kept_count += turn.is_kept;
}

void turn_queue_remove_first(struct turn_queue *queue) {
    struct turn *turn = &queue->items[queue->done++];
    queue->first++;
    queue->kept_count -= turn->is_kept;
    if (turn->is_kept) {
        walk_entry_free(&turn->entry);
    }
    message_list_free(&turn->reports);
}

// A file's outcome comes too late to say whether its output starts with a group. But where there
// are groups, all output is in them.
static void write_output(struct turn_queue *queue, struct bytes text, struct total_outcome *total) {
    const struct selection_options *selection = &total->options->selection;
    if (!queue->file_has_output && selection->context.is_on && prints_lines(selection)) {
        total_outcome_start_group(total);
    }
    queue->file_has_output = true;
    sink_write(&total->output, text);
}

static enum flow end_file(struct turn_queue *queue, struct outcome outcome,
                          struct total_outcome *total) {
    // A group may have only hidden lines.
    if (!queue->file_has_output && outcome.starts_group) {
        total_outcome_start_group(total);
    }
    queue->file_has_output = false;
    return total->receiver.end_file(&total->receiver, &outcome);
}

enum flow turn_queue_write(struct turn_queue *queue, struct bytes report,
                           struct total_outcome *total) {
    message_take(&report, sizeof(struct report_header));
    enum flow flow = FLOW_GO_ON;
    while (report.size > 0 && flow == FLOW_GO_ON) {
        enum report_piece piece = PIECE_OF_OUTPUT;
        MESSAGE_TAKE(&report, piece);
        if (piece == PIECE_OF_OUTPUT) {
            write_output(queue, message_take_text(&report), total);
            flow = sink_flow(&total->output);
        } else {
            flow = end_file(queue, outcome_unpack(&report), total);
        }
    }
    return flow;
}
