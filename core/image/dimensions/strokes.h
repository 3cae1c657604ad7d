/* Antialiased lines with round ends, from which every part of a measure is made. */
#pragma once

#include "core/image/dimensions/point.h"
#include "core/image/pixels.h"
#include "proto/base/context.h"

struct vx_stroke {
    struct vx_point from, to;
    float radius;
};

/* Lays the union of the strokes over the picture in an opaque colour, clipped to its edges. */
bool vx_strokes_paint(struct vx_ctx *ctx, const struct vx_stroke *strokes, size_t count,
                      const uint8_t rgb[3], struct vx_pixels picture);
