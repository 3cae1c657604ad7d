/* Whether triangles close up, and what they enclose. */
#pragma once

#include "proto/scene/geometry.h"

struct vx_box {
    double min[3], max[3];
};

/* Triangles from any number of geometries, in one frame. Positions are snapped to a grid about as
 * fine as a float is across the whole, so that seams that differ only by rounding still meet. */
struct vx_solid {
    double origin[3], step;
    VX_LIST(float) positions; /* in steps from the origin */
    VX_LIST(uint32_t) corners;
};

/* For triangles that will lie within `bounds`. */
struct vx_solid vx_solid_begin(const struct vx_box *bounds);

/* Triangles with a corner that is not finite are left out. */
bool vx_solid_add(struct vx_ctx *ctx, struct vx_solid *solid, const struct vx_geometry *geometry,
                  const struct vx_matrix *matrix);

/* Uses up the solid. It is closed if an even number of triangles meet at each edge. The volume
 * forgives faces and whole bodies that wind the wrong way, and leaves out cavities. */
bool vx_solid_finish(struct vx_ctx *ctx, struct vx_solid *solid, bool *closed, double *volume);

extern const struct vx_box vx_empty_box;

static inline void vx_box_include(struct vx_box *box, const double point[3])
{
    for (int axis = 0; axis < 3; axis++) {
        box->min[axis] = VX_MIN(point[axis], box->min[axis]);
        box->max[axis] = VX_MAX(point[axis], box->max[axis]);
    }
}

/* One vertex under a matrix; false if the result is not finite. */
bool vx_geometry_place(const struct vx_geometry *geometry, size_t vertex,
                       const struct vx_matrix *matrix, double out[3]);
