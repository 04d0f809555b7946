// The end of the text before a failure. The rest of it is no longer at hand.
#ifndef PDGREP_MATCH_WHY_PRECEDING_TEXT_H
#define PDGREP_MATCH_WHY_PRECEDING_TEXT_H

#include "base/bytes.h"

struct preceding_text {
    struct bytes text;
    bool is_all; // it starts where the pattern does
};

#endif
