#include "syntax/report.h"

#include <stdlib.h>

void syntax_report_free(struct syntax_report *report) {
    free(report->warnings.items);
    free(report->traits.items);
}
