#pragma once

#include "proto/scene/geometry.h"

/* For each vertex, the first vertex at the same position (-0 is 0). In the arena. */
uint32_t *vx_weld(struct vx_ctx *ctx, const struct vx_geometry *geometry);
