#pragma once

#include "proto/base/context.h"

/* Decodes either alphabet, with or without padding and white space, into the arena. Bad text
 * fails with `code` at `pointer`, which may be NULL. */
bool vx_base64_decode(struct vx_ctx *ctx, struct vx_bytes text, enum vx_code code,
                      const char *pointer, struct vx_bytes *out);
