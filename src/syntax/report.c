#include "syntax/report.h"

#include <stdlib.h>

void syntax_report_free(struct syntax_report *report) {
    free(report->warnings.items);
    free(report->traits.items);
}

bool syntax_report_has_trait(const struct syntax_report *report, enum trait trait) {
    for (size_t i = 0; i < report->traits.count; i++) {
        if (report->traits.items[i] & trait) {
            return true;
        }
    }
    return false;
}
