/* An Assimp scene while it is copied into ours. Nothing in the result points into it. Assimp's own
 * validation refuses ordinary files, so it is not run, and every index is checked here. */
#pragma once

#include "proto/model/model.h"

#include <assimp/scene.h>

struct vx_import_node {
    const struct aiNode *node;
    struct vx_matrix world;
    uint32_t level;
};

struct vx_import_mesh {
    VX_LIST(struct vx_matrix) placements;
};

struct vx_import_material {
    bool loaded;
    uint32_t in_scene;
    uint32_t uv_sets[2]; /* the channels behind VX_UV and VX_UV1, or VX_NONE */
};

struct vx_import {
    struct vx_ctx *ctx;
    const struct vx_file *file;
    struct vx_scene *scene;
    const char *extension;
    const struct aiScene *source;
    bool gives_transparency; /* where it should give opacity */

    VX_LIST(struct vx_import_node) nodes; /* sorted by name, once all are placed */
    struct vx_import_mesh *meshes;        /* one for each of the source's */
    struct vx_import_material *materials; /* likewise */
    uint32_t *embedded_images;            /* likewise: 1 + its place in the scene, or 0 */
};

static inline bool vx_import_is(const struct vx_import *import, const char *extension)
{
    return strcmp(import->extension, extension) == 0;
}

/* Lists the nodes and each mesh's placements, within the limits. `root` stands in for the root
 * node's transform. */
bool vx_import_place_meshes(struct vx_import *import, const struct vx_matrix *root);

/* NULL when no node has the name. */
const struct vx_matrix *vx_import_world_of(const struct vx_import *import, const char *name);

struct vx_matrix vx_import_matrix(const struct aiMatrix4x4 *matrix);

/* Adds the draws of every placed mesh. */
bool vx_import_draws(struct vx_import *import);

/* Some COLLADA exporters write 0 for every solid material. */
bool vx_import_gives_transparency(const struct vx_import *import);

/* Adds the material to the scene on first use. NULL is a failure of the job. */
const struct vx_import_material *vx_import_material(struct vx_import *import, uint32_t index);

/* Adds an embedded picture or a side file to the scene on first use. One that is not there gives
 * VX_NONE, with a warning. */
bool vx_import_image(struct vx_import *import, const char *name, uint32_t *in_scene);
