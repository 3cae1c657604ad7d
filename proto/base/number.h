/* Decimal numbers in unterminated text, whatever the locale. Neither function skips white space
 * or reads at or past `end`. Each returns the byte after the number, or NULL if none starts there.
 */
#pragma once

#include <stdint.h>

/* Takes a sign, "1.", ".5", exponents (Fortran's D too), and the spellings of NaN and infinity
 * that C libraries print ("nan", "-nan(ind)", "inf", "1.#QNAN", "1.#INF"). */
const char *vx_scan_double(const char *at, const char *end, double *out);

/* Takes a sign; saturates. */
const char *vx_scan_integer(const char *at, const char *end, int64_t *out);
