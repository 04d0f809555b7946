// GNU grep's output, byte for byte, and the verdicts of --member.
#ifndef PDGREP_OUTPUT_GREP_FORMAT_H
#define PDGREP_OUTPUT_GREP_FORMAT_H

#include "output/results.h"

extern const struct format grep_format;

#endif
