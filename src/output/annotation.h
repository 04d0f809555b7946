// An annotation is a remark on a place in a file, as a CI system shows it in a pull request. This
// module makes them of results, and the formats for GitHub and SARIF spell them.
#ifndef PDGREP_OUTPUT_ANNOTATION_H
#define PDGREP_OUTPUT_ANNOTATION_H

#include "output/results.h"

struct annotation {
    struct bytes rule;
    struct bytes message;
    struct position start; // may be no place
    struct position end;   // of a match; or no place
    // The file's own text, each empty unless it is quoted in full.
    struct bytes match;
    struct bytes line;
};

typedef void annotation_writer(const struct results *results, const struct annotation *annotation);

struct line_needs annotation_line_needs(const struct format_options *options);

// Writes an annotation for a selected line, or under -o one for each match.
void annotate_line(const struct results *results, const struct line_result *line,
                   annotation_writer *write);
// Writes an annotation for a verdict, if the file has not passed.
void annotate_verdict(const struct results *results, const struct verdict_result *verdict,
                      annotation_writer *write);

#endif
