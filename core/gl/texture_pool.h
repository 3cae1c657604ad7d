/* Textures with immutable storage, reused across requests. A texture keeps its first target for
 * life, so the target is part of the key. */
#pragma once

#include "core/gl/shelf.h"
#include "proto/base/context.h"
#include "proto/scene/material.h"

struct vx_texture_shape {
    GLenum target, internal_format;
    uint32_t width, height;
    uint32_t depth; /* layers, slices or 6 faces; 1 for 2D */
    uint32_t levels;
    uint32_t texel_bytes;
};

/* Zero is no texture. */
struct vx_gl_texture {
    GLuint name;
    struct vx_texture_shape shape;
};

struct vx_texture_pool {
    struct vx_shelf shelf;
};

void vx_texture_pool_init(struct vx_texture_pool *pool);

/* Left bound to the active unit. It holds an earlier request's texels: the caller
 * fills every level, filters through a sampler object, and undoes any parameter that it sets. */
bool vx_texture_acquire(struct vx_texture_pool *pool, struct vx_ctx *ctx,
                        const struct vx_texture_shape *shape, struct vx_gl_texture *out);

/* Leaves `texture` zero. Takes zero. */
void vx_texture_release(struct vx_texture_pool *pool, struct vx_gl_texture *texture);

uint64_t vx_texture_bytes(const struct vx_gl_texture *texture);

/* Levels of a full mipmap chain. */
uint32_t vx_texture_levels(uint32_t longest_side);

GLint vx_gl_wrap(enum vx_wrap wrap);
