/* A picture as the zlib stream that PNG's data chunks hold, in the arena. */
#pragma once

#include "core/image/png/filter.h"

bool vx_png_stream_fast(struct vx_ctx *ctx, struct vx_pixels picture, struct vx_bytes *out);

/* Never larger than the stream that libpng writes by default. */
bool vx_png_stream_small(struct vx_ctx *ctx, struct vx_pixels picture, struct vx_bytes *out);
