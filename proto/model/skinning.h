/* Linear blend skinning, for the formats that have skeletons. */
#pragma once

#include "proto/base/context.h"
#include "proto/base/matrix.h"

struct vx_joint {
    float columns[4][3];
};

/* Zero is empty. Posed vertices are relative to `origin`, which keeps them small for floats. */
struct vx_skeleton {
    VX_LIST(struct vx_joint) joints;
    struct vx_matrix origin;
};

/* `unbind` takes the mesh to the joint's own space, and `world` takes that to the world. */
bool vx_skeleton_add(struct vx_ctx *ctx, struct vx_skeleton *skeleton,
                     const struct vx_matrix *world, const struct vx_matrix *unbind);

/* The joints that move one vertex. Zero is none. Weights need not add up to 1. */
struct vx_blend_of_joints {
    struct vx_joint sum;
    float weight;
};

static inline void vx_blend_add_joint(struct vx_blend_of_joints *blend,
                                      const struct vx_skeleton *skeleton, size_t joint,
                                      float weight)
{
    if (!(weight > 0))
        return;
    for (int column = 0; column < 4; column++)
        for (int row = 0; row < 3; row++)
            blend->sum.columns[column][row] +=
                weight * skeleton->joints.items[joint].columns[column][row];
    blend->weight += weight;
}

struct vx_posed_mesh {
    float *positions;   /* 3 floats a vertex */
    float *normals;     /* likewise, or NULL */
    int64_t handedness; /* below 0 once most vertices have been mirrored */
};

/* Moves one vertex in place. Without any weight it follows the skeleton's first joint. */
void vx_pose_vertex(struct vx_posed_mesh *mesh, size_t vertex, const struct vx_skeleton *skeleton,
                    const struct vx_blend_of_joints *blend);
