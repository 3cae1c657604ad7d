#pragma once

#include <stdbool.h>

/* What vx_color_parse takes, for messages. */
#define VX_COLOR_FORMS                                                                             \
    "hex of 3, 6 or 8 digits (in a URL, leave # out or write %23), a CSS name, or r,g,b(,a) from " \
    "0 to 1"

/* Reads hex with or without '#', a CSS name, CSS's rgb() and rgba(), or three or four numbers with
 * commas between, into sRGB from 0 to 1 with straight alpha. */
bool vx_color_parse(const char *text, float out[4]);

/* The CSS name that is nearest to a misspelt one. */
const char *vx_color_nearest_name(const char *text);
