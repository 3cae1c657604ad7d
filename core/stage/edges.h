#pragma once

#include "core/stage/faces.h"
#include "core/stage/input.h"

/* Each edge once, as a pair of corners, in the arena. With `sharp_only`: creases, open borders
 * and edges that more than two faces share. */
bool vx_find_edges(struct vx_ctx *ctx, const struct vx_faces *faces, bool sharp_only,
                   struct vx_corners *out);
