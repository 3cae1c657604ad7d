#pragma once

#include "proto/model/gltf/document.h"

/* Adds the material to the scene on first use. `*out` is NULL for VX_NONE, and, with a warning,
 * for an index that the file does not have. */
bool vx_gltf_material(struct vx_gltf *gltf, uint32_t index, const struct vx_gltf_material **out);

/* The scene's material for a mesh under `placement`, whose scale decides how much light a volume
 * absorbs. */
bool vx_gltf_place_material(struct vx_gltf *gltf, const struct vx_gltf_material *material,
                            const struct vx_matrix *placement, uint32_t *in_scene);
