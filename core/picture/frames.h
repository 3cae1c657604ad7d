/* Chooses how a run of frames is drawn, and draws it. */
#pragma once

#include "core/draw/frame.h"

/* Sets the parts' looks and uploads whatever drawing with these options takes. */
bool vx_frames_prepare(struct vx_stage *stage, struct vx_ctx *ctx, const struct vx_options *options,
                       double pixels_per_unit);

/* The frames share the options that the stage was prepared for. */
bool vx_frames_draw(struct vx_stage *stage, struct vx_ctx *ctx, const struct vx_frame *frames,
                    size_t count, bool *anything_drawn);
