/* From a framebuffer to a picture. */
#pragma once

#include "core/draw/frame.h"

/* Starts as zero but for `deferred`, serves a run of frames, and ends with vx_readback_finish. */
struct vx_readback {
    /* Go through a PIXEL_PACK_BUFFER, and resolve each frame while the next one is drawn. */
    bool deferred;
    bool anything_drawn;

    struct vx_gl_buffer waiting; /* the last frame's samples */
    struct vx_sampling sampling;
    struct vx_pixels destination;
};

/* Reads `rect` of what was drawn to `target` into the same part of `picture`, now or later. */
bool vx_readback_start(struct vx_readback *readback, struct vx_renderer *renderer,
                       struct vx_ctx *ctx, const struct vx_target *target,
                       const struct vx_sampling *sampling, struct vx_rect rect,
                       struct vx_pixels picture);

/* Completes what is waiting. Call it after a failure too, as it gives the buffer back. */
bool vx_readback_finish(struct vx_readback *readback, struct vx_renderer *renderer,
                        struct vx_ctx *ctx);
