#pragma once

#include "proto/model/gltf/document.h"

/* Reads a material's reference to a texture (`info`, which may be NULL) into `out`, and gives its
 * UV set a place among the material's two. A texture that cannot be had leaves out->image at
 * VX_NONE, with a warning. */
bool vx_gltf_read_texture(struct vx_gltf *gltf, struct vx_gltf_material *material,
                          const cJSON *info, struct vx_texture *out);
