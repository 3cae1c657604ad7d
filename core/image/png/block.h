/* Codes matches as one block with its own prefix codes: the second half of deflate (RFC 1951). */
#pragma once

#include "core/image/png/match.h"

/* The block is in the arena and ends on a whole byte, so blocks can be joined. `bytes` are those
 * that the matches were found in, with their padding. */
bool vx_deflate_block(struct vx_ctx *ctx, const uint8_t *bytes, const struct vx_match *matches,
                      bool last, struct vx_bytes *out);
