/* Colours of vertices or faces, on whichever scale a file gives them. */
#pragma once

#include "proto/base/context.h"

/* For the uncoloured parts of a partly coloured mesh, as unorm8x4 in a little-endian word. */
#define VX_NEUTRAL_COLOR 0xffc0c0c0u

/* Zero is empty. */
struct vx_colors {
    VX_LIST(float) values;   /* red, green, blue and alpha of each; NaN where the file gives none */
    VX_LIST(uint32_t) bytes; /* of those that the file gives as unorm8x4 */
};

/* Sets the colour of item `index` from 3 or 4 components. Items passed over have none. */
bool vx_colors_set(struct vx_ctx *ctx, struct vx_colors *colors, size_t index,
                   const double *components, unsigned count);

/* Where to write the colours of `count` items from `first` on, as unorm8x4. */
uint32_t *vx_colors_bytes_at(struct vx_ctx *ctx, struct vx_colors *colors, size_t first,
                             size_t count);

struct vx_packed_colors {
    const uint32_t *items; /* unorm8x4; NULL if the file gave no colours */
    bool varied, translucent;
};

/* Uses up `colors` to give `count` items. The scale of its values is 1, 255 or 65535, by the
 * largest. */
bool vx_colors_pack(struct vx_ctx *ctx, struct vx_colors *colors, size_t count,
                    struct vx_packed_colors *out);
