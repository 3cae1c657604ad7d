/* A whole answer's pixels: one picture, a sheet of views, or the frames of a turntable. */
#pragma once

#include "core/image/pixels.h"
#include "core/stage/stage.h"

struct vx_picture {
    struct vx_pixels *pages; /* what is encoded; in the arena */
    size_t page_count;
    double preparing_ms; /* the share of the time that went into deriving and uploading */
};

/* The options must have their camera and `up` decided. */
bool vx_picture_draw(struct vx_stage *stage, struct vx_ctx *ctx, const struct vx_options *options,
                     struct vx_picture *out);

/* Runs the scene's draws for what they capture, and keeps no picture. */
bool vx_picture_run_captures(struct vx_stage *stage, struct vx_ctx *ctx);
