/* Where a glTF's bytes come from: the GLB chunk, data URIs and side files. */
#pragma once

#include "proto/model/gltf/document.h"

/* A file that was not sent gives true with out->data NULL. */
bool vx_gltf_resolve_uri(struct vx_gltf *gltf, const char *uri, struct vx_bytes *out);

/* Loaded, and unpacked if it is compressed. */
struct vx_gltf_bytes *vx_gltf_view(struct vx_gltf *gltf, uint32_t index);
