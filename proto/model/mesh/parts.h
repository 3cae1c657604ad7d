/* The steps of vx_mesh_finish: faces are sorted into parts, and each part becomes a draw. */
#pragma once

#include "proto/model/mesh/mesh.h"

/* The primitives of one kind that share a material. */
struct vx_mesh_part {
    uint32_t material;
    enum vx_topology topology;
    uint32_t *corners; /* places in the mesh's corners; NULL for all of them in order */
    size_t count;
};

struct vx_mesh_paint {
    struct vx_packed_colors colors;
    bool by_corner; /* else by vertex */
};

static inline uint32_t vx_mesh_face_size(const struct vx_mesh *mesh, size_t face)
{
    return mesh->sizes.count ? mesh->sizes.items[face] : 3;
}

/* Adds the draws of all parts. A mesh without corners is one part: its vertices, as points. */
bool vx_mesh_draw_parts(struct vx_ctx *ctx, const struct vx_mesh *mesh,
                        const struct vx_mesh_paint *paint, const struct vx_mesh_part *parts,
                        size_t count, struct vx_scene *scene);
