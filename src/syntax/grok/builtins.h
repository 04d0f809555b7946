// The definitions that --grok always has. docs/rules.md says what each takes.
#ifndef PDGREP_SYNTAX_GROK_BUILTINS_H
#define PDGREP_SYNTAX_GROK_BUILTINS_H

#include "syntax/grok/dictionary.h"

void builtins_add(struct dictionary *dictionary);

#endif
