/* EXT_meshopt_compression and KHR_meshopt_compression. */
#pragma once

#include "proto/model/gltf/document.h"

/* Unpacks buffer view number `view` into the arena, as its `extension` object describes. */
bool vx_gltf_unpack_meshopt(struct vx_gltf *gltf, const cJSON *extension, uint32_t view,
                            struct vx_bytes packed, struct vx_bytes *out);
