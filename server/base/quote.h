#pragma once

#include <stdio.h>

/* Writes untrusted text as a JSON string, quotes included. Control characters and line separators
 * are escaped, and each byte that is not part of valid UTF-8 becomes U+FFFD. */
void vx_write_quoted(FILE *out, const char *text);
