#include "search/ranks/remote_lines.h"

#include "base/message.h"
#include "search/lines/line_search.h"
#include "search/lines/selected_lines.h"
#include "search/ranks/orders.h"
#include "search/ranks/packet_queue.h"

#include <stdlib.h>

// A helper whose turn has not come stops searching when it has queued its share of this.
#define MEMORY_FOR_QUEUES (32 * MIB)
// A record costs more than sending this much text along.
#define SMALLEST_GAP 256

enum packet_kind {
    PACKET_BLOCK,
    PACKET_BINARY,
    PACKET_END
};

// A finding without its text and its hits, which follow it.
struct summary {
    uint64_t offset;
    uint64_t size;
    uint64_t lines;
    size_t matching;
    bool is_one_line; // a gap passes for one, because that needs no text
    bool is_ascii;
};

struct sender {
    struct block_consumer base;
    const struct file_search *file;
    uint8_t terminator;
    struct packet_sender packets;
    struct buffer packet;
    struct u32_list line_ends;
    bool is_binary;
};

static struct buffer *begin_packet(struct sender *sender, enum packet_kind kind) {
    sender->packet.count = 0;
    MESSAGE_ADD(&sender->packet, kind);
    return &sender->packet;
}

static void end_packet(struct sender *sender) {
    packet_sender_add(&sender->packets, buffer_bytes(&sender->packet));
}

static void add_packet(struct sender *sender, struct summary summary, struct bytes text,
                       struct u32_view line_ends) {
    struct buffer *packet = begin_packet(sender, PACKET_BLOCK);
    MESSAGE_ADD(packet, summary);
    message_add_text(packet, text);
    message_add_list(packet, line_ends);
    end_packet(sender);
}

// Adds a part of the finding, with its text or as a gap.
static void add_part(struct sender *sender, const struct scanned_block *found, struct span part,
                     bool is_gap) {
    if (part.start == part.end) {
        return;
    }
    const struct u32_view all = {found->line_ends, found->matching};
    const struct bytes text = bytes_slice(found->block.text, part.start, part.end);
    const size_t first = u32_lower_bound(all, (uint32_t)part.start);
    const size_t end = u32_lower_bound(all, (uint32_t)part.end);
    sender->line_ends.count = 0;
    for (size_t i = first; i < end && !is_gap; i++) {
        u32_push(&sender->line_ends, all.items[i] - (uint32_t)part.start);
    }
    add_packet(sender,
               (struct summary){found->block.offset + part.start, text.size,
                                lines_count(sender->file, text), end - first, is_gap,
                                found->block.is_ascii},
               is_gap ? bytes_of("") : text, u32_all(&sender->line_ends));
}

// Widens some selected lines by all the context that they could have, but not back past `floor`.
static struct span with_context(const struct sender *sender, struct bytes text, struct span lines,
                                size_t floor) {
    const struct context_options *context = &sender->file->options->selection.context;
    uint64_t before = context->before;
    lines.start = go_back_lines(text, floor, lines.start, sender->terminator, &before);
    for (uint64_t left = context->after; left > 0 && lines.end < text.size && floor < text.size;
         left--) {
        lines.end = end_of_line(text, lines.end, sender->terminator);
    }
    lines.end = MAX(lines.end, floor);
    return lines;
}

static void add_printable_parts(struct sender *sender, const struct scanned_block *found) {
    const struct bytes text = found->block.text;
    struct spans *selected_spans = &sender->file->workers->selected_spans;
    find_selected(&sender->file->options->selection, text, sender->terminator,
                  (struct u32_view){found->line_ends, found->matching}, NO_LIMIT, selected_spans);
    // The next passage, like the last, may have a selected line at its very edge.
    VECTOR_PUSH(selected_spans, ((struct span){text.size, text.size}));
    struct span kept = with_context(sender, text, (struct span){0, 0}, 0);
    for (size_t i = 0; i < selected_spans->count; i++) {
        const struct span next = with_context(sender, text, selected_spans->items[i], kept.end);
        if (next.start >= kept.end + SMALLEST_GAP) {
            add_part(sender, found, kept, false);
            add_part(sender, found, (struct span){kept.end, next.start}, true);
            kept.start = next.start;
        }
        kept.end = next.end;
    }
    add_part(sender, found, kept, false);
}

static bool add(struct block_consumer *consumer, struct matcher *matcher,
                struct scanned_block *found) {
    (void)matcher;
    struct sender *sender = (struct sender *)consumer;
    const struct search_options *options = sender->file->options;
    const struct file_block block = found->block;
    const bool is_selected = count_selected(found, options) > 0;
    const bool prints = options->selection.listing.kind == LIST_RESULTS && !sender->is_binary &&
                        (is_selected || options->selection.context.before > 0 ||
                         options->selection.context.after > 0);
    if (prints && !found->is_one_line) {
        add_printable_parts(sender, found);
    } else {
        add_packet(sender,
                   (struct summary){found->block.offset, found->size, found->lines, found->matching,
                                    true, block.is_ascii},
                   prints ? block.text : bytes_of(""), (struct u32_view){NULL, 0});
    }
    return packet_sender_keep_up(&sender->packets,
                                 MEMORY_FOR_QUEUES / sender->file->workers->sharers) ==
               FLOW_GO_ON &&
           !(is_selected && one_line_settles(options, sender->is_binary));
}

static bool turn_binary(struct block_consumer *consumer) {
    struct sender *sender = (struct sender *)consumer;
    sender->is_binary = true;
    begin_packet(sender, PACKET_BINARY);
    end_packet(sender);
    return sender->file->options->selection.binary != BINARY_SKIP;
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

void remote_lines_serve(struct file_search *file, struct transport *transport, bool is_binary) {
    struct sender sender = {.base = {add, turn_binary, false},
                            .file = file,
                            .packets.transport = transport,
                            .is_binary = is_binary};
    sender.terminator = (uint8_t)file->workers->plan->pattern->options.terminator;
    if (!file->outcome->failed) {
        lines_find(file, &sender.base, is_binary);
    }
    struct buffer *packet = begin_packet(&sender, PACKET_END);
    pack_odd_lines(&file->hints.odd_lines, packet);
    pack_failure(file->outcome, packet);
    end_packet(&sender);
    packet_sender_finish(&sender.packets);
    free(sender.packet.items);
    free(sender.line_ends.items);
}

static bool replay_block(const struct file_search *file, struct block_consumer *consumer,
                         struct bytes packet) {
    struct summary summary;
    MESSAGE_TAKE(&packet, summary);
    const struct bytes text = message_take_text(&packet);
    message_take_list(&packet, &file->workers->line_ends);
    struct scanned_block found = {
        .block = {.text = text, .is_ascii = summary.is_ascii, .offset = summary.offset},
        .is_one_line = summary.is_one_line,
        .size = summary.size,
        .lines = summary.lines,
        .matching = summary.matching,
        .line_ends = file->workers->line_ends.items};
    return consumer->add(consumer, &file->workers->each[0].matcher, &found) &&
           file_keep_up(file, summary.offset + summary.size);
}

static bool replay_range(struct file_search *file, struct block_consumer *consumer,
                         struct transport *transport, size_t rank) {
    struct packet_receiver receiver = {.transport = transport, .rank = rank};
    bool goes_on = true;
    for (enum packet_kind kind = PACKET_BLOCK; goes_on && kind != PACKET_END;) {
        struct bytes packet = packet_receiver_next(&receiver);
        MESSAGE_TAKE(&packet, kind);
        if (kind == PACKET_BLOCK) {
            goes_on = replay_block(file, consumer, packet);
        } else if (kind == PACKET_BINARY) {
            goes_on = consumer->turn_binary(consumer);
        } else {
            unpack_odd_lines(&file->hints.odd_lines, &packet);
            goes_on = unpack_failure(file->outcome, &packet) == FLOW_GO_ON;
        }
    }
    packet_receiver_free(&receiver);
    return goes_on;
}

void remote_lines_search(struct file_search *file, struct transport *transport) {
    struct line_search search;
    bool goes_on = line_search_start(&search, file);
    for (size_t rank = 1; rank < transport->size && goes_on; rank++) {
        goes_on = replay_range(file, &search.base, transport, rank);
    }
    line_search_finish(&search);
}
