#pragma once

#include "proto/model/files.h"
#include "proto/scene/scene.h"

/* Finds the picture that `from` names and gives its place in the scene's images, adding it once.
 * One that was not supplied gives VX_NONE and a warning. */
bool vx_find_texture(struct vx_ctx *ctx, const struct vx_file *from, struct vx_bytes name,
                     struct vx_scene *scene, uint32_t *image);

/* vx_files_find, for a name as it stands in a text file. */
bool vx_find_side_file(struct vx_ctx *ctx, const struct vx_file *from, struct vx_bytes name,
                       struct vx_file *out);
