/* A picture as the zlib stream that PNG's data chunks hold, in the arena. */
#pragma once

#include "core/image/pixels.h"
#include "proto/base/context.h"

bool vx_png_stream_fast(struct vx_ctx *ctx, struct vx_pixels picture, struct vx_bytes *out);
