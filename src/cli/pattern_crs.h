// Tells the CRs that end the lines of a pattern file from those that are a part of a pattern.
#ifndef PDGREP_CLI_PATTERN_CRS_H
#define PDGREP_CLI_PATTERN_CRS_H

#include "syntax/syntax.h"

// Whether a CR seems to be a part of the pattern, and no line ending: it starts the text, or stands
// beside what is likely to be an operator, as in a CR before $.
bool pattern_looks_for_cr(struct bytes text, enum dialect dialect);
// Turns each CR of a pattern file into an LF, if the file has no LF and its CRs seem to end lines.
void convert_cr_line_ends(struct buffer *text, const struct syntax_options *syntax,
                          bool reads_fasta);

#endif
