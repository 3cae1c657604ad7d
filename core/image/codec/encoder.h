/* One encoder a format, each with the contract of vx_encode and sides that the format can hold. */
#pragma once

#include "core/image/encode.h"

#include <math.h>

typedef bool vx_encoder(struct vx_ctx *ctx, const struct vx_pixels *frames, size_t count,
                        const struct vx_options *options, struct vx_bytes *out);

vx_encoder vx_encode_png, vx_encode_jpeg, vx_encode_webp;

/* How long a frame shows. Its start and end are rounded, so that the frames add up to the turn. */
static inline uint32_t vx_frame_milliseconds(const struct vx_options *options, size_t frame,
                                             size_t count)
{
    double each = options->duration * 1000 / (double)count;
    return (uint32_t)fmax(round(each * (double)(frame + 1)) - round(each * (double)frame), 1);
}
