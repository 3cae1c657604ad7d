#include "proto/scene/scene.h"

#include "proto/base/srgb.h"

struct vx_material vx_material_default(void)
{
    struct vx_material material = {.color = {1, 1, 1, 1},
                                   .roughness = 0.5f,
                                   .normal_scale = 1,
                                   .occlusion_strength = 1,
                                   .alpha_cutoff = 0.5f};
    for (int slot = 0; slot < VX_SLOT_COUNT; slot++)
        material.textures[slot] = (struct vx_texture){.image = VX_NONE, .transform = {1, 0, 0, 1}};
    return material;
}

void vx_material_apply_opacity_map(struct vx_material *material)
{
    uint32_t *image = &material->textures[VX_SLOT_OPACITY].image;
    if (*image == VX_NONE)
        return;
    bool shared = *image == material->textures[VX_SLOT_COLOR].image;
    material->alpha_mode = shared ? VX_ALPHA_MASK : VX_ALPHA_BLEND;
    if (shared)
        *image = VX_NONE;
}

bool vx_scene_add_buffer(struct vx_ctx *ctx, struct vx_scene *scene, const void *bytes, size_t size,
                         struct vx_range *whole)
{
    *whole = (struct vx_range){.buffer = (uint32_t)scene->buffers.count, .size = size};
    struct vx_buffer buffer = {.bytes = size ? bytes : "", .size = size};
    return vx_list_push(ctx, &scene->buffers, buffer);
}

bool vx_scene_add_material(struct vx_ctx *ctx, struct vx_scene *scene,
                           const struct vx_material *material, uint32_t *index)
{
    *index = (uint32_t)scene->materials.count;
    return vx_list_push(ctx, &scene->materials, *material);
}

bool vx_scene_add_color(struct vx_ctx *ctx, struct vx_scene *scene, uint32_t color, uint32_t *index)
{
    struct vx_material material = vx_material_default();
    material.has_color = true;
    for (int channel = 0; channel < 3; channel++)
        material.color[channel] = vx_linear_channel(color, channel);
    return vx_scene_add_material(ctx, scene, &material, index);
}

bool vx_scene_add_image(struct vx_ctx *ctx, struct vx_scene *scene, const char *name,
                        struct vx_bytes bytes, uint32_t *index)
{
    *index = (uint32_t)scene->images.count;
    return vx_list_push(ctx, &scene->images, (struct vx_image){name, bytes});
}

struct vx_draw *vx_scene_add_draw(struct vx_ctx *ctx, struct vx_scene *scene)
{
    struct vx_draw draw = {.indices = VX_NO_RANGE,
                           .index_type = VX_UINT32,
                           .count = VX_NONE,
                           .instance_count = VX_NONE,
                           .material = VX_NONE};
    if (!vx_within(ctx, VX_LIMIT_DRAWS, scene->draws.count + 1, "draws") ||
        !vx_list_push(ctx, &scene->draws, draw))
        return NULL;
    return &scene->draws.items[scene->draws.count - 1];
}

bool vx_draw_add_attribute(struct vx_ctx *ctx, struct vx_draw *draw, enum vx_semantic semantic,
                           struct vx_format format, struct vx_range data, uint32_t stride)
{
    struct vx_attribute attribute = {.semantic = semantic,
                                     .location = semantic,
                                     .format = format,
                                     .data = data,
                                     .stride = stride};
    return vx_list_push(ctx, &draw->attributes, attribute);
}

const struct vx_attribute *vx_draw_attribute(const struct vx_draw *draw, enum vx_semantic semantic)
{
    for (size_t i = 0; i < draw->attributes.count; i++)
        if (draw->attributes.items[i].semantic == semantic)
            return &draw->attributes.items[i];
    return NULL;
}

uint32_t vx_scene_find_buffer(const struct vx_scene *scene, const char *name)
{
    for (size_t i = 0; i < scene->buffers.count; i++)
        if (scene->buffers.items[i].name && strcmp(scene->buffers.items[i].name, name) == 0)
            return (uint32_t)i;
    return VX_NONE;
}
