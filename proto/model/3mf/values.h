/* The values of 3MF attributes. Each function takes NULL for an attribute that is not there. */
#pragma once

#include "proto/scene/buffer.h"

/* Reads the next number of a list and moves past it; false at the end or at anything else. A
 * decimal comma, which exporters write under some locales, is taken for a point. */
bool vx_3mf_next_number(const char **text, double *out);

/* An id or index; VX_NONE when it is missing or anything else. */
uint32_t vx_3mf_next_index(const char **text);

static inline uint32_t vx_3mf_index(const char *text)
{
    return vx_3mf_next_index(&text);
}

/* "#RRGGBB" or "#RRGGBBAA", with red in the low byte. */
bool vx_3mf_color(const char *text, uint32_t *out);

/* Whether the text is there and is this word, in any letter case. */
bool vx_3mf_is(const char *text, const char *word);
