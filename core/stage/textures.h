/* The maps of the built-in shader. */
#pragma once

#include "core/stage/stage.h"

/* Decodes the maps that the parts' looks use, each no larger than the picture can show, and
 * uploads them with mipmaps. `pixels_per_unit` is 0 when the scale is not known. An image that
 * cannot be decoded gets a warning in a model, and fails a scene. */
bool vx_stage_load_textures(struct vx_stage *stage, struct vx_ctx *ctx, double pixels_per_unit);

/* Binds a look's maps to the units numbered as their slots. */
void vx_stage_bind_textures(const struct vx_stage *stage, const struct vx_look *look);
void vx_stage_unbind_textures(const struct vx_look *look);
