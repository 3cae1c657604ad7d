/* One line an event on standard error, as logfmt or JSON. A line is a begin, its fields, and an
 * end. Keys and event names are ours; values may be anybody's. */
#pragma once

#include <stdbool.h>

enum vx_level { VX_INFO, VX_WARNING, VX_ERROR };

/* Call it before anything is written to standard error. */
void vx_log_open(bool json);

void vx_log_begin(enum vx_level level, const char *event);
void vx_log_text(const char *key, const char *value); /* NULL or empty leaves the field out */
void vx_log_number(const char *key, double value);
void vx_log_end(void);

/* A whole line whose one field is `detail`. */
__attribute__((format(printf, 3, 4))) void vx_log(enum vx_level level, const char *event,
                                                  const char *format, ...);
