/* Measures drawn over a finished picture, as on a technical drawing. */
#pragma once

#include "core/image/pixels.h"
#include "proto/base/context.h"

struct vx_box_on_picture {
    /* Pixels from the top left. Bit n of a corner's index is set at the high end of axis n. */
    float corners[8][2];
    double size[3];
    const char *unit; /* or NULL */
};

/* Pixels to keep free around the projected box, on every side of a picture of this size. */
float vx_dimensions_room(uint32_t width, uint32_t height);

/* Draws a measured line for each axis that is not seen end on, legible on any background. */
bool vx_dimensions_draw(struct vx_ctx *ctx, const struct vx_box_on_picture *box,
                        struct vx_pixels picture);
