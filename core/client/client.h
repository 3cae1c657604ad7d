/* Draws with a client's own shader. */
#pragma once

#include "core/stage/stage.h"

/* The framebuffer and the fixed-function state are set. Checks the draw against its compiled
 * program, also when it has no primitives, and leaves no binding behind. */
bool vx_draw_client(struct vx_stage *stage, struct vx_ctx *ctx, struct vx_part *part);
