// Gives each repeat of the programs its byte tables, by which a run passes over the bytes that the
// rest of the program cannot start with.
#ifndef PDGREP_MATCH_RULES_REPEAT_TABLES_H
#define PDGREP_MATCH_RULES_REPEAT_TABLES_H

#include "match/rules/program.h"

// Call it once, after the last program has been added.
void programs_add_tables(struct programs *programs);

#endif
