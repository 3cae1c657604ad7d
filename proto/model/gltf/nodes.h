/* The node hierarchy. */
#pragma once

#include "proto/model/gltf/document.h"

/* Holds the default scene to the limits, then lists its meshes and their placements from
 * gltf->first_use on. */
bool vx_gltf_place_meshes(struct vx_gltf *gltf);

/* A node's transform to the world, whether or not it is in the scene. Call it after placing. */
const struct vx_matrix *vx_gltf_world_of(struct vx_gltf *gltf, uint32_t node);
