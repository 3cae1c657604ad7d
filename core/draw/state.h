/* GL's fixed-function state. Every draw sets all of it, so none is carried over. */
#pragma once

#include "core/raster/visibility.h"

/* What the draws of one frame share. All borrowed. */
struct vx_painter {
    struct vx_stage *stage;
    struct vx_ctx *ctx;
    const struct vx_frame *frame;
    struct vx_sampling sampling;
    double point_size;
    struct vx_visibility visibility;
};

/* `writes_alpha` is false if every fragment is known to be opaque. */
void vx_set_draw_state(const struct vx_painter *painter, const struct vx_part *part,
                       bool writes_alpha);
