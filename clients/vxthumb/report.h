/* All that the user is told. File names and the server's words may hold anything, so whatever
 * could drive a terminal is written as \xNN. */
#pragma once

#include "clients/vxthumb/support.h"

struct report {
    bool quiet;
    bool bar_shown;
    double bar_drawn_at;
    size_t models; /* in all */
    size_t drawn, up_to_date, failed;
    size_t unreadable; /* paths that could not be looked into */
};

/* Each is one line on stderr. */
PRINTF(2) void report_error(struct report *report, const char *format, ...);
void report_warning(struct report *report, const char *path, const char *text);

/* Redraws the bar, if stderr is a terminal and the last drawing is not too recent. */
void report_progress(struct report *report);

/* Removes the bar and writes the totals. True if every model has its picture. */
bool report_finish(struct report *report);
