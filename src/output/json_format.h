// JSON Lines in ripgrep's schema, with the rules of each line and the captures of each match, and
// further types for verdicts and for the hits of motifs. docs/logs.md has the fields.
#ifndef PDGREP_OUTPUT_JSON_FORMAT_H
#define PDGREP_OUTPUT_JSON_FORMAT_H

#include "output/results.h"

extern const struct format json_format;

#endif
