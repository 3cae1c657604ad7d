/* Draws with the built-in shader. */
#pragma once

#include "core/draw/state.h"

/* In every placement. */
bool vx_draw_part(const struct vx_painter *painter, struct vx_part *part);
bool vx_draw_edges(const struct vx_painter *painter, struct vx_part *part);

/* In one placement: the triangles with these corners, in this order, or all if there are none. */
bool vx_draw_placed(const struct vx_painter *painter, struct vx_part *part, size_t placement,
                    struct vx_corners corners);
