/* Colours of vertices or faces, on whichever scale a file gives them. */
#pragma once

#include "proto/base/context.h"

/* For the uncoloured parts of a partly coloured mesh, as unorm8x4 in a little-endian word. */
#define VX_NEUTRAL_COLOR 0xffc0c0c0u

/* Red, green, blue and alpha of each; NaN where the file gives none. Zero is empty. */
struct vx_colors {
    VX_LIST(float) values;
    bool integers; /* so that 1 is nearly black, however dark the rest are */
};

/* Sets the colour of item `index` from 3 or 4 components. Items passed over have none. */
bool vx_colors_set(struct vx_ctx *ctx, struct vx_colors *colors, size_t index,
                   const double *components, unsigned count);

struct vx_packed_colors {
    const uint32_t *items; /* unorm8x4; NULL if the file gave no colours */
    bool varied, translucent;
};

/* Uses up `colors` to give `count` items. Their scale is 1, 255 or 65535, by the largest value. */
bool vx_colors_pack(struct vx_ctx *ctx, struct vx_colors *colors, size_t count,
                    struct vx_packed_colors *out);
