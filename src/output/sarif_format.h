// One log in SARIF 2.1.0, with a result on each line.
#ifndef PDGREP_OUTPUT_SARIF_FORMAT_H
#define PDGREP_OUTPUT_SARIF_FORMAT_H

#include "output/results.h"

extern const struct format sarif_format;

#endif
