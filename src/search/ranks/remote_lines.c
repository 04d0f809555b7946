#include "search/ranks/remote_lines.h"

#include "base/message.h"
#include "search/lines/chunk_scan.h"
#include "search/lines/line_search.h"
#include "search/lines/selected_lines.h"
#include "search/ranks/orders.h"
#include "search/ranks/packet_queue.h"

#include <stdlib.h>

// A rank worker whose turn has not come stops searching when it has queued its share of this.
#define MEMORY_FOR_QUEUES (32 * MIB)
// Less text than this is sent even if it will not be printed, which is cheaper than another packet.
#define SMALLEST_GAP 256

// A packet starts with its kind.
enum packet_kind {
    PACKET_BLOCK,  // a block_summary, the text, and the line ends
    PACKET_OUTPUT, // a block_summary, and the block's selected lines, formatted
    PACKET_BINARY, // the file turns binary here
    PACKET_END     // the range's odd lines, and its failure if any
};

// The fields of a scanned block that are no pointers.
struct block_summary {
    uint64_t offset;
    uint64_t size;
    uint64_t line_count;
    size_t matching;
    bool lacks_line_ends;
    bool is_ascii;
};

// The consumer of a rank worker's blocks.
struct block_sender {
    struct block_consumer consumer;
    const struct file_search *file;
    struct packet_sender packets;
    bool is_binary;
    struct buffer packet; // that is being put together
    struct spans selected;
    struct u32_list line_ends;
};

static struct buffer *begin_packet(struct block_sender *sender, enum packet_kind kind) {
    sender->packet.count = 0;
    MESSAGE_ADD(&sender->packet, kind);
    return &sender->packet;
}

static void end_packet(struct block_sender *sender) {
    packet_sender_add(&sender->packets, buffer_bytes(&sender->packet));
}

static void send_block(struct block_sender *sender, struct block_summary summary, struct bytes text,
                       struct u32_view line_ends) {
    struct buffer *packet = begin_packet(sender, PACKET_BLOCK);
    MESSAGE_ADD(packet, summary);
    message_add_text(packet, text);
    message_add_list(packet, line_ends);
    end_packet(sender);
}

// Sends some lines of a block as a block of their own. A gap is sent without its text.
static void send_lines(struct block_sender *sender, const struct scanned_block *scanned,
                       struct span lines, bool is_gap) {
    if (lines.start == lines.end) {
        return;
    }
    const struct u32_view all = line_ends_of(scanned);
    const struct bytes text = bytes_slice(scanned->block.text, lines.start, lines.end);
    const size_t first = u32_lower_bound(all, (uint32_t)lines.start);
    const size_t end = u32_lower_bound(all, (uint32_t)lines.end);
    sender->line_ends.count = 0;
    for (size_t i = first; i < end && !is_gap; i++) {
        u32_push(&sender->line_ends, all.items[i] - (uint32_t)lines.start);
    }
    const struct block_summary summary = {.offset = scanned->block.offset + lines.start,
                                          .size = text.size,
                                          .line_count =
                                              count_lines_if_needed(sender->file, text, false),
                                          .matching = end - first,
                                          .lacks_line_ends = is_gap,
                                          .is_ascii = scanned->block.is_ascii};
    send_block(sender, summary, is_gap ? bytes_of("") : text, u32_all(&sender->line_ends));
}

// Widens some selected lines by all the context that they could have, but not back past `floor`.
static struct span with_context(const struct file_search *file, struct bytes text,
                                struct span lines, size_t floor) {
    const uint8_t terminator = file_terminator(file);
    uint64_t before = file->options->context.before;
    lines.start = go_back_lines(text, floor, lines.start, terminator, &before);
    // Once all of the text is being sent, there is no need to look for the lines that follow.
    uint64_t after = floor < text.size ? file->options->context.after : 0;
    for (; after > 0 && lines.end < text.size; after--) {
        lines.end = end_of_line(text, lines.end, terminator);
    }
    lines.end = MAX(lines.end, floor);
    return lines;
}

// Sends the lines of a block that may be printed, with gaps for the rest.
static void send_with_gaps(struct block_sender *sender, const struct scanned_block *scanned) {
    const struct file_search *file = sender->file;
    const struct bytes text = scanned->block.text;
    struct spans *selected = &sender->selected;
    find_selected(file->plan, file->options, scanned, NO_LIMIT, selected);
    // The blocks before and after this one may have a selected line at their very edges.
    struct span kept = with_context(file, text, (struct span){0, 0}, 0);
    VECTOR_PUSH(selected, ((struct span){text.size, text.size}));
    for (size_t i = 0; i < selected->count; i++) {
        const struct span next = with_context(file, text, selected->items[i], kept.end);
        if (next.start >= kept.end + SMALLEST_GAP) {
            send_lines(sender, scanned, kept, false);
            send_lines(sender, scanned, (struct span){kept.end, next.start}, true);
            kept.start = next.start;
        }
        kept.end = next.end;
    }
    send_lines(sender, scanned, kept, false);
}

static struct block_summary summary_without_line_ends(const struct scanned_block *scanned) {
    return (struct block_summary){.offset = scanned->block.offset,
                                  .size = scanned->size,
                                  .line_count = scanned->line_count,
                                  .matching = scanned->matching,
                                  .lacks_line_ends = true,
                                  .is_ascii = scanned->block.is_ascii};
}

static void send_whole(struct block_sender *sender, const struct scanned_block *scanned,
                       bool with_text) {
    send_block(sender, summary_without_line_ends(scanned),
               with_text ? scanned->block.text : bytes_of(""), (struct u32_view){NULL, 0});
}

static void send_formatted(struct block_sender *sender, const struct scanned_block *scanned) {
    const struct block_summary summary = summary_without_line_ends(scanned);
    struct buffer *packet = begin_packet(sender, PACKET_OUTPUT);
    MESSAGE_ADD(packet, summary);
    message_add_text(packet, early_piece_text(scanned->early->output));
    end_packet(sender);
}

static enum flow add_block(struct block_consumer *consumer, struct matcher *matcher,
                           const struct scanned_block *scanned) {
    (void)matcher;
    struct block_sender *sender = (struct block_sender *)consumer;
    const struct selection_options *options = sender->file->options;
    const bool has_selected = count_selected(scanned, options) > 0;
    const bool may_be_context = options->context.before > 0 || options->context.after > 0;
    const bool may_be_printed =
        lists_results(options) && !sender->is_binary && (has_selected || may_be_context);
    // The coordinator finds the rules of the selected lines.
    const bool needs_text =
        may_be_printed || (has_selected && options->listing.kind == LIST_RULE_COUNTS);
    if (may_be_printed && scanned->early) {
        send_formatted(sender, scanned);
    } else if (needs_text && !scanned->lacks_line_ends) {
        send_with_gaps(sender, scanned);
    } else {
        send_whole(sender, scanned, needs_text);
    }
    const size_t share = MEMORY_FOR_QUEUES / sender->file->loop.workers->options.sharers;
    const enum flow flow = packet_sender_keep_up(&sender->packets, share);
    return has_selected && one_item_is_enough(options, sender->is_binary) ? FLOW_STOP : flow;
}

static enum flow turn_binary(struct block_consumer *consumer) {
    struct block_sender *sender = (struct block_sender *)consumer;
    sender->is_binary = true;
    begin_packet(sender, PACKET_BINARY);
    end_packet(sender);
    return sender->file->options->binary == BINARY_SKIP ? FLOW_STOP : FLOW_GO_ON;
}

static void pack_odd_lines(const struct odd_lines *odd, struct buffer *message) {
    const bool is_full = odd->room == 0;
    MESSAGE_ADD(message, is_full);
    MESSAGE_ADD(message, odd->has_met_nul);
    MESSAGE_ADD(message, odd->first_nul);
    message_add_text(message, buffer_bytes(&odd->text));
    for (size_t i = 0; i < odd->offsets.count; i++) {
        MESSAGE_ADD(message, odd->offsets.items[i]);
    }
}

// Adds the odd lines of a later range to those of the ranges before it.
static void unpack_odd_lines(struct odd_lines *odd, struct bytes *message) {
    bool is_full = false;
    bool has_met_nul = false;
    uint64_t first_nul = 0;
    MESSAGE_TAKE(message, is_full);
    MESSAGE_TAKE(message, has_met_nul);
    MESSAGE_TAKE(message, first_nul);
    const struct bytes lines = message_take_text(message);
    for (size_t start = 0, end = 0; start < lines.size; start = end + 1) {
        uint64_t offset = 0;
        MESSAGE_TAKE(message, offset);
        end = bytes_find(lines, start, odd->terminator);
        odd_lines_keep(odd, bytes_slice(lines, start, end), offset);
    }
    if (has_met_nul) {
        odd_lines_note_nul(odd, first_nul, is_full);
    }
}

// Numbers, context and -m all depend on the ranges before a rank's own.
static bool lines_stand_alone(const struct selection_options *options) {
    return !options->line_needs.numbers && !options->context.is_on &&
           options->listing.max_count == NO_LIMIT;
}

void remote_lines_serve(struct file_search *file, struct line_buffers *buffers,
                        struct transport *transport, bool is_binary) {
    struct block_sender sender = {.consumer = {.add = add_block, .turn_binary = turn_binary},
                                  .file = file,
                                  .packets.transport = transport,
                                  .is_binary = is_binary};
    if (lists_results(file->options) && lines_stand_alone(file->options)) {
        sender.consumer.sends_early_lines = true;
        sender.consumer.takes_rule_matches = file->plan->pattern->options.naming != NAME_NO_RULE;
    }
    if (!file->outcome->failed) {
        scan_chunks(file, buffers, &sender.consumer, is_binary);
    }
    struct buffer *packet = begin_packet(&sender, PACKET_END);
    pack_odd_lines(&file->hints.odd_lines, packet);
    pack_failure(file->outcome, packet);
    end_packet(&sender);
    packet_sender_finish(&sender.packets);
    free(sender.packet.items);
    free(sender.selected.items);
    free(sender.line_ends.items);
}

static struct scanned_block block_of(struct block_summary summary, struct bytes text) {
    return (struct scanned_block){
        .block = {.text = text, .is_ascii = summary.is_ascii, .offset = summary.offset},
        .size = summary.size,
        .line_count = summary.line_count,
        .matching = summary.matching,
        .lacks_line_ends = summary.lacks_line_ends};
}

static enum flow pass_on(struct line_search *search, const struct scanned_block *scanned) {
    const struct chunk_loop *loop = &search->file->loop;
    const enum flow flow =
        search->consumer.add(&search->consumer, workers_own_matcher(loop->workers), scanned);
    if (flow != FLOW_GO_ON) {
        return flow;
    }
    return chunk_loop_keep_up(loop, scanned->block.offset + scanned->size);
}

static enum flow take_block(struct line_search *search, struct bytes packet) {
    struct u32_list *line_ends = &search->buffers->lists.line_ends;
    struct block_summary summary;
    MESSAGE_TAKE(&packet, summary);
    struct scanned_block scanned = block_of(summary, message_take_text(&packet));
    message_take_list(&packet, line_ends);
    scanned.line_ends = line_ends->items;
    return pass_on(search, &scanned);
}

// The lines stand alone, so what follows them needs nothing of the context in which they were
// formatted.
static enum flow take_output(struct line_search *search, struct bytes packet) {
    struct block_summary summary;
    MESSAGE_TAKE(&packet, summary);
    const struct bytes text = message_take_text(&packet);
    const struct early_output output = {
        .sink.buffer = {(uint8_t *)text.data, text.size, text.size}};
    const struct early_lines early = {
        .output = {&output, {0, text.size}},
        .context = {.selected_to = NOWHERE, .writer.written_to = NOWHERE}};
    struct scanned_block scanned = block_of(summary, bytes_of(""));
    scanned.early = &early;
    return pass_on(search, &scanned);
}

static enum flow take_blocks_of_rank(struct line_search *search, struct transport *transport,
                                     size_t rank) {
    struct packet_receiver receiver = {.transport = transport, .rank = rank};
    enum packet_kind kind = PACKET_BLOCK;
    enum flow flow = FLOW_GO_ON;
    while (flow == FLOW_GO_ON && kind != PACKET_END) {
        struct bytes packet = packet_receiver_next(&receiver);
        MESSAGE_TAKE(&packet, kind);
        if (kind == PACKET_BLOCK) {
            flow = take_block(search, packet);
        } else if (kind == PACKET_OUTPUT) {
            flow = take_output(search, packet);
        } else if (kind == PACKET_BINARY) {
            flow = search->consumer.turn_binary(&search->consumer);
        } else {
            unpack_odd_lines(&search->file->hints.odd_lines, &packet);
            flow = unpack_failure(search->file->outcome, &packet);
        }
    }
    packet_receiver_free(&receiver);
    return flow;
}

void remote_lines_search(struct file_search *file, struct line_buffers *buffers,
                         struct transport *transport) {
    struct line_search search;
    enum flow flow = line_search_run(&search, file, buffers);
    for (size_t rank = 1; rank < transport->size && flow == FLOW_GO_ON; rank++) {
        flow = take_blocks_of_rank(&search, transport, rank);
    }
    line_search_finish(&search);
}
