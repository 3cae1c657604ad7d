/* A shortcut for plain, opaque meshes and point clouds when the device is itself software.
 *
 * llvmpipe spends most of a microsecond setting up each triangle, however small or hidden. This
 * takes the same 2×2 samples on the same 1/256 grid in a few nanoseconds, and reads its light from
 * a table that GL drew with the built-in shader. Tests hold it against the GL pass. */
#pragma once

#include "core/draw/frame.h"

/* For a stage whose looks are set. */
bool vx_raster_suits(const struct vx_stage *stage, const struct vx_options *options);

/* Sets `anything_drawn` if anything was, and leaves it alone if not. */
bool vx_raster_draw(struct vx_stage *stage, struct vx_ctx *ctx, const struct vx_frame *frame,
                    bool *anything_drawn);
