#include "proto/model/mesh/side_files.h"

#include "proto/model/mesh/scanner.h"

bool vx_find_side_file(struct vx_ctx *ctx, const struct vx_file *from, struct vx_bytes name,
                       struct vx_file *out)
{
    char terminated[1024];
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
        vx_warn(ctx, VX_W_MISSING_TEXTURE,
                "the texture \"%.*s\" was not supplied; send it with the model, in a ZIP or as a "
                "multipart body",
                VX_QUOTE(name));
        return true;
    }
    for (*image = 0; *image < scene->images.count; ++*image)
        if (scene->images.items[*image].name == file.path)
            return true;
    return vx_scene_add_image(ctx, scene, file.path, file.bytes, image);
}
