#pragma once

#include "proto/model/assimp/fbx/records.h"

/* Rewrites the nodes, meshes, materials and textures of an FBX 6 file as the text of an FBX 7 file,
 * in the arena. */
bool vx_fbx_upgrade(struct vx_ctx *ctx, const struct vx_fbx_record *root, struct vx_bytes *out);
