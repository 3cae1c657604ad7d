/* KHR_draco_mesh_compression. */
#pragma once

#include "proto/model/gltf/document.h"

/* Fills the indices and named slots of every compressed primitive of the meshes that have parts,
 * several primitives at a time. */
bool vx_gltf_unpack_draco(struct vx_gltf *gltf);
