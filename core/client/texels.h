/* A client's textures on the device. The stage keeps the most recently used ones. */
#pragma once

#include "core/client/call.h"

struct vx_texel_format {
    const char *name;
    uint32_t bytes;
    GLenum internal, layout, type;
};

const struct vx_texel_format *vx_texel_format_of(const struct vx_shader_texture *texture);
GLenum vx_texture_target_of(const struct vx_shader_texture *texture);

/* Binds it to the active unit with every level filled, uploading it unless the stage holds these
 * very texels. The unit may have a texture bound after a failure too. */
bool vx_call_load_texture(const struct vx_call *call, const struct vx_shader_texture *texture);
