/* Runs Assimp on bytes in memory. It can reach the model's side files, and nothing on disk. */
#pragma once

#include "proto/model/files.h"

#include <assimp/scene.h>

/* Free the result with aiReleaseImport. */
const struct aiScene *vx_assimp_load(struct vx_ctx *ctx, const struct vx_file *file,
                                     const char *extension);
