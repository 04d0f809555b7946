// Takes out of a text what only steers a terminal. Private to this layer.
//
// Escape sequences have the forms of ECMA-48:
//
//   ESC [ parameters final        a control sequence: colours, movement, erasing
//   ESC ] text BEL, or ESC \      a control string: titles, links. Also after ESC P, X, ^ and _
//   ESC intermediates final       any other, such as ESC 7 or ESC ( B
//
// A byte that cannot continue a sequence ends it, and is text. CR, LF and NUL continue none, so a
// sequence that is cut short never takes more than the rest of its line.
//
// A CR is bare unless an LF follows it, with at most dropped sequences in between.
#ifndef PDGREP_INPUT_TERMINAL_H
#define PDGREP_INPUT_TERMINAL_H

#include "base/bytes.h"

enum escape_state {
    ESCAPE_NONE,
    ESCAPE_BEGUN,
    ESCAPE_IN_INTERMEDIATES,
    ESCAPE_IN_CONTROL_SEQUENCE,
    ESCAPE_IN_CONTROL_STRING,
};

// Set `drops_escapes` and `replaces_bare_crs`, and leave the other fields zero.
struct terminal_filter {
    bool drops_escapes;
    bool replaces_bare_crs; // each by an LF
    enum escape_state state;
    bool holds_cr; // until the next byte of text shows whether it is bare
};

// Appends what is left of the next piece of the text. The text may be cut into pieces anywhere.
void terminal_filter_add(struct terminal_filter *filter, struct bytes piece, struct buffer *into);
// Appends what was held back, at the end of the text.
void terminal_filter_finish(struct terminal_filter *filter, struct buffer *into);

#endif
