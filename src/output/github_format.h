// Workflow commands of GitHub Actions: "::error file=F,line=L,col=C,title=RULE::TEXT".
#ifndef PDGREP_OUTPUT_GITHUB_FORMAT_H
#define PDGREP_OUTPUT_GITHUB_FORMAT_H

#include "output/results.h"

extern const struct format github_format;

#endif
