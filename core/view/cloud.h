/* The points that a draw uses, arranged so that their extremes are quick to find from any side. */
#pragma once

#include "proto/scene/geometry.h"

struct vx_cloud {
    struct vx_geometry points; /* without indices: each is used, and finite */
    struct vx_cloud_box {
        float low[3], high[3];
    } * boxes, whole; /* of each run of points, and of all */
    float centre[3];
    float inverse_size; /* of the longest side; 1 if there is none */
};

/* Lowest and highest values of four functions. */
struct vx_extent {
    float low[4], high[4];
};

/* Holds nothing: every low is above its high. */
extern const struct vx_extent vx_no_extent;

/* In the arena, borrowing the geometry's positions if it can. */
bool vx_cloud_of(struct vx_ctx *ctx, const struct vx_geometry *geometry, struct vx_cloud *out);

/* Widens `extent` to hold the four rows of `functions` at every point. If `projective`, the first
 * two are divided by the last, which must be positive. */
void vx_cloud_extend(const struct vx_cloud *cloud, const struct vx_matrix *functions,
                     bool projective, struct vx_extent *extent);
