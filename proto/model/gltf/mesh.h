/* Meshes and their primitives. */
#pragma once

#include "proto/model/gltf/document.h"

/* The mesh with its counts filled in from the JSON alone. */
struct vx_gltf_mesh *vx_gltf_count_mesh(struct vx_gltf *gltf, uint32_t index);

/* Loads the primitives of every mesh in use, with their materials and accessors. */
bool vx_gltf_load_meshes(struct vx_gltf *gltf);
