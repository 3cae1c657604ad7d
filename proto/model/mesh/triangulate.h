/* Splits polygons into triangles, in time n log n. */
#pragma once

#include "proto/base/context.h"

/* Working memory that one job's polygons share. Zero is ready for use. */
struct vx_triangulator {
    VX_LIST(uint32_t) triangles; /* the latest polygon's, as numbers of its corners */
    VX_LIST(uint8_t) outline, sweep;
    uint64_t corners_seen, ear_tests;
};

/* `points` is x y z of `count` finite corners, at least 3. The polygon may be concave, bent, or
 * have holes joined to its rim by doubled edges. Whatever it is, even if it crosses itself, the
 * result is count - 2 triangles that wind as it does and together have its edges as their rim. */
bool vx_triangulate(struct vx_ctx *ctx, struct vx_triangulator *triangulator, const double *points,
                    uint32_t count);
