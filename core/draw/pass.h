/* Draws a frame with GL: the scene's draws in order, then what is transparent, then edges. */
#pragma once

#include "core/draw/readback.h"

bool vx_draw_pass(struct vx_stage *stage, struct vx_ctx *ctx, const struct vx_frame *frame,
                  struct vx_readback *readback);
