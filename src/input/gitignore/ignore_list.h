// The ignore patterns of one file. A list never changes, so any thread may ask it.
#ifndef PDGREP_INPUT_GITIGNORE_IGNORE_LIST_H
#define PDGREP_INPUT_GITIGNORE_IGNORE_LIST_H

#include "input/gitignore/ignore_pattern.h"

struct ignore_list;

// The text must be under 4 GiB. Returns NULL, which is the empty list, if it has no ignore pattern.
struct ignore_list *ignore_list_parse(struct bytes text, bool ignores_case);
void ignore_list_free(struct ignore_list *list);

// The last ignore pattern that matches, which is the one that decides; or NULL.
const struct ignore_pattern *ignore_list_find(const struct ignore_list *list,
                                              const struct ignore_subject *subject);

#endif
