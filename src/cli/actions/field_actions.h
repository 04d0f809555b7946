// The actions that a row of the option table can name.
//
// A `field` is a path in struct parsed_options. A field of the wrong type does not compile.
#ifndef PDGREP_CLI_ACTIONS_FIELD_ACTIONS_H
#define PDGREP_CLI_ACTIONS_FIELD_ACTIONS_H

#include "cli/parsed_options.h"

// clang-format off
// Sets a bool to true.
#define SET_FLAG(field) {store_flag, OFFSET_OF_TYPE(field, bool), true}
// Sets a bool to false.
#define CLEAR_FLAG(field) {store_flag, OFFSET_OF_TYPE(field, bool), false}
// Sets an enum to an enumerator.
#define SET_VALUE(field, enumerator) \
    {store_enum, OFFSET_OF_TYPE(field, unsigned), ENUMERATOR_FOR(field, enumerator)}
// Sets a string to the option's value.
#define SET_TEXT(field) {store_text, OFFSET_OF_TYPE(field, const char *), 0}
// Chooses the syntax of the patterns, as set_dialect does.
#define SET_DIALECT(enumerator) \
    {store_dialect, 0, ENUMERATOR_FOR(settings.pattern.syntax.dialect, enumerator)}
// Calls an option_function.
#define CALL(function) {function, 0, 0}

// _Generic looks only at the type of its first operand, so the null pointer is never followed.
#define PARSED_FIELD(field) (((struct parsed_options *)NULL)->field)
#define OFFSET_OF_TYPE(field, type) \
    _Generic(PARSED_FIELD(field), type: offsetof(struct parsed_options, field))
// The comparison lets gcc's -Wenum-compare see an enumerator of the wrong enum.
#define ENUMERATOR_FOR(field, enumerator) \
    _Generic(PARSED_FIELD(field) == (enumerator), default: (enumerator))
// clang-format on

// The functions behind the macros. Each reads its details from the action of the option's row.
option_function store_flag;
option_function store_enum;
option_function store_text;
option_function store_dialect;

// Chooses the syntax of the patterns. Exits if a different one has been chosen.
void set_dialect(struct parsed_options *parsed, enum dialect dialect);

#endif
