#pragma once

#include "core/draw/state.h"

/* Draws the parts whose look is `sorted`: their placements from far to near, and within each its
 * triangles likewise. Surfaces that cross or interlock can still come out in the wrong order. */
bool vx_draw_transparent_parts(const struct vx_painter *painter);
