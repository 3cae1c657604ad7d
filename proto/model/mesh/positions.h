/* Positions that a file gives as doubles, narrowed to the floats that are drawn. */
#pragma once

#include "proto/scene/scene.h"

#include <float.h>
#include <math.h>

struct vx_positions {
    const uint8_t *data; /* three unaligned floats each */
    uint32_t stride;
    size_t count;
    const struct vx_matrix *placement; /* back to the file's coordinates; NULL if they are those */
};

/* Takes over `coordinates`, a block of the arena with x y z of `count` points (NULL for none), and
 * narrows it in place. Points that lie far from the origin for their spread are moved to it first,
 * so that their detail survives. Whatever a float cannot hold becomes NaN. */
bool vx_positions_narrow(struct vx_ctx *ctx, double *coordinates, size_t count,
                         struct vx_positions *out);

/* Adds them to the scene as a buffer, and to the draw as its position and its one placement. */
bool vx_positions_attach(struct vx_ctx *ctx, const struct vx_positions *positions,
                         struct vx_scene *scene, struct vx_draw *draw);

static inline bool vx_point_fits_floats(const double point[3])
{
    return fabs(point[0]) <= FLT_MAX && fabs(point[1]) <= FLT_MAX && fabs(point[2]) <= FLT_MAX;
}
