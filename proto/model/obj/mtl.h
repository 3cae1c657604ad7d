/* The materials of an OBJ file. */
#pragma once

#include "proto/model/files.h"
#include "proto/model/mesh/mesh.h"

/* What the OBJ file says of them, borrowed from its text. */
struct vx_mtl_references {
    VX_LIST(struct vx_bytes) libraries; /* the rest of each mtllib line */
    VX_LIST(struct vx_bytes) names;     /* the material of each of the mesh's runs */
};

/* Adds the materials that are used to the scene, which has none yet, and points the mesh's runs
 * at them. Whatever is missing or unreadable costs only itself, and a warning. */
bool vx_mtl_resolve(struct vx_ctx *ctx, const struct vx_file *obj,
                    const struct vx_mtl_references *references, struct vx_mesh *mesh,
                    struct vx_scene *scene);
