#include "proto/model/side_files.h"

enum { QUOTED = 90 }; /* of a name's end, where a long path has the file's own name */

bool vx_find_side_file(struct vx_ctx *ctx, const struct vx_file *from, struct vx_bytes name,
                       struct vx_file *out)
{
    char terminated[VX_LONGEST_PATH];
    *out = (struct vx_file){0};
    if (!from->siblings || !name.size || name.size >= sizeof terminated)
        return true;
    memcpy(terminated, name.data, name.size);
    terminated[name.size] = '\0';
    return vx_files_find(ctx, from, terminated, out);
}

bool vx_find_texture(struct vx_ctx *ctx, const struct vx_file *from, struct vx_bytes name,
                     struct vx_scene *scene, uint32_t *image)
{
    struct vx_file file;
    *image = VX_NONE;
    if (!vx_find_side_file(ctx, from, name, &file))
        return false;
    if (!file.path) {
        name = vx_bytes_after(name, name.size - VX_MIN(name.size, QUOTED));
        vx_warn(ctx, VX_W_MISSING_TEXTURE,
                "the texture \"%.*s\" was not supplied; send it with the model, in a ZIP or as a "
                "multipart body",
                (int)name.size, (const char *)name.data);
        return true;
    }
    uint32_t *known = vx_files_image(file.siblings, file.path);
    if (*known == VX_NONE && !vx_scene_add_image(ctx, scene, file.path, file.bytes, known))
        return false;
    *image = *known;
    return true;
}
