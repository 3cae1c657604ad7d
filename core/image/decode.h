/* Decoders for untrusted textures. Safe to run on several threads at once. */
#pragma once

#include "core/image/pixels.h"
#include "proto/base/context.h"

struct vx_decoded {
    struct vx_pixels pixels; /* tightly packed straight alpha, in the arena; NULL with a problem */
    uint64_t spent;          /* of --max-texture-pixels */
    const char *problem;     /* static text, such as "KTX2 is not supported" */
};

/* Decodes within the texture limits. With a `wanted_side`, the picture is halved for as long as
 * its longer side stays at least that; 0 keeps its size. A picture that cannot be decoded gives
 * true with a `problem`; false is a failure of the job. */
bool vx_decode(struct vx_ctx *ctx, struct vx_bytes file, uint32_t wanted_side,
               struct vx_decoded *out);

/* Draws `picture` over `canvas`, centred, as large as fits without changing its shape. */
bool vx_pixels_fit(struct vx_ctx *ctx, struct vx_pixels picture, struct vx_pixels canvas);
