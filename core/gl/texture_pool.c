#include "core/gl/texture_pool.h"

#include "core/gl/device.h"

static void destroy(const struct vx_shelved *item)
{
    glDeleteTextures(1, item->names);
}

void vx_texture_pool_init(struct vx_texture_pool *pool)
{
    pool->shelf = (struct vx_shelf){.budget = 64 * VX_MIB, .destroy = destroy};
}

static struct vx_shelf_key key_of(const struct vx_texture_shape *shape)
{
    return (struct vx_shelf_key){{shape->target, shape->internal_format, shape->width,
                                  shape->height, shape->depth, shape->levels}};
}

static void allocate(const struct vx_texture_shape *shape)
{
    if (shape->target == GL_TEXTURE_2D || shape->target == GL_TEXTURE_CUBE_MAP)
        glTexStorage2D(shape->target, shape->levels, shape->internal_format, shape->width,
                       shape->height);
    else
        glTexStorage3D(shape->target, shape->levels, shape->internal_format, shape->width,
                       shape->height, shape->depth);
}

bool vx_texture_acquire(struct vx_texture_pool *pool, struct vx_ctx *ctx,
                        const struct vx_texture_shape *shape, struct vx_gl_texture *out)
{
    struct vx_shelf_key key = key_of(shape);
    struct vx_shelved item;
    bool reused = vx_shelf_take(&pool->shelf, &key, &item);
    if (!reused)
        glGenTextures(1, item.names);
    glBindTexture(shape->target, item.names[0]);
    if (!reused)
        allocate(shape);
    if (!vx_device_check(ctx)) {
        destroy(&item);
        return false;
    }
    *out = (struct vx_gl_texture){item.names[0], *shape};
    return true;
}

void vx_texture_release(struct vx_texture_pool *pool, struct vx_gl_texture *texture)
{
    if (texture->name)
        vx_shelf_put(&pool->shelf, &(struct vx_shelved){.key = key_of(&texture->shape),
                                                        .names = {texture->name},
                                                        .bytes = vx_texture_bytes(texture)});
    *texture = (struct vx_gl_texture){0};
}

uint64_t vx_texture_bytes(const struct vx_gl_texture *texture)
{
    const struct vx_texture_shape *shape = &texture->shape;
    uint64_t base = (uint64_t)shape->width * shape->height * shape->depth * shape->texel_bytes;
    return shape->levels > 1 ? base + base / 3 : base;
}

uint32_t vx_texture_levels(uint32_t longest_side)
{
    return 32 - (uint32_t)__builtin_clz(longest_side | 1);
}

GLint vx_gl_wrap(enum vx_wrap wrap)
{
    return wrap == VX_WRAP_CLAMP    ? GL_CLAMP_TO_EDGE
           : wrap == VX_WRAP_MIRROR ? GL_MIRRORED_REPEAT
                                    : GL_REPEAT;
}
