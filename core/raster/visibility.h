/* Finds which triangles of a dense mesh can show, so that llvmpipe need not set up the others:
 * those that are hidden, and those that fall between the samples. The picture stays the same. */
#pragma once

#include "core/draw/frame.h"

/* Zero knows of no triangle. In the arena. */
struct vx_visibility {
    const uint64_t *part_starts;
    bool *triangles;
};

/* Leaves `out` zero where it would not pay. */
bool vx_visibility_find(const struct vx_stage *stage, struct vx_ctx *ctx,
                        const struct vx_frame *frame, const struct vx_sampling *sampling,
                        struct vx_rect rect, struct vx_visibility *out);

void vx_visibility_free(struct vx_ctx *ctx, const struct vx_visibility *visibility);

/* A flag for each triangle of the part in this placement, or NULL if it is to be drawn whole. */
const bool *vx_visible_triangles(const struct vx_visibility *visibility,
                                 const struct vx_stage *stage, const struct vx_part *part,
                                 size_t placement);
