/* Finds the repeats in filtered RGBA rows: the first half of deflate (RFC 1951). */
#pragma once

#include "proto/base/context.h"

enum {
    VX_SHORTEST_MATCH = 3,
    VX_LONGEST_MATCH = 258,
    VX_FARTHEST_MATCH = 32768,
    VX_MATCH_PADDING = 320, /* initialised bytes that must follow the rows */
};

/* Bytes to be written as they are, then a repeat of earlier ones. */
struct vx_match {
    uint32_t literals;
    uint16_t length, distance;
};

/* In the arena. The list covers all of `rows`, and ends with the only match of length 0. With
 * `pairs`, which takes longer, matches of two pixels are looked for too. */
struct vx_match *vx_find_matches(struct vx_ctx *ctx, struct vx_bytes rows, size_t row_size,
                                 bool pairs);
