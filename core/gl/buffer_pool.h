/* GL buffers in size classes, reused across requests.
 *
 * Everything here goes through COPY_READ_BUFFER and COPY_WRITE_BUFFER, so no VAO is disturbed. A
 * buffer is larger than was asked for and its tail holds older bytes: ranges must be validated. */
#pragma once

#include "core/gl/shelf.h"
#include "proto/scene/buffer.h"

/* Zero is no buffer. */
struct vx_gl_buffer {
    GLuint name;
    enum vx_usage usage;
    size_t capacity;
};

struct vx_buffer_pool {
    struct vx_shelf shelf;
};

void vx_buffer_pool_init(struct vx_buffer_pool *pool);

/* A buffer that starts with `bytes`, which is NULL only if GL will fill it. The caller owns it
 * until vx_buffer_release. */
bool vx_buffer_acquire(struct vx_buffer_pool *pool, struct vx_ctx *ctx, const void *bytes,
                       size_t size, enum vx_usage usage, struct vx_gl_buffer *out);

/* Leaves `buffer` zero. Takes zero. */
void vx_buffer_release(struct vx_buffer_pool *pool, struct vx_gl_buffer *buffer);

void vx_buffer_copy(GLuint from, size_t from_offset, GLuint to, size_t to_offset, size_t size);

/* A copy in the arena. */
uint8_t *vx_buffer_read(struct vx_ctx *ctx, GLuint buffer, size_t offset, size_t size);
