#include "core/gl/buffer_pool.h"

#include "core/gl/device.h"

enum { SMALLEST_CLASS = 4096 };

static const struct {
    GLenum hint;
    unsigned rank;
} usages[] = {[VX_USAGE_STREAM] = {GL_STREAM_DRAW, 0},
              [VX_USAGE_DYNAMIC] = {GL_DYNAMIC_DRAW, 1},
              [VX_USAGE_STATIC] = {GL_STATIC_DRAW, 2}};

static void destroy(const struct vx_shelved *item)
{
    glDeleteBuffers(1, item->names);
}

void vx_buffer_pool_init(struct vx_buffer_pool *pool)
{
    pool->shelf = (struct vx_shelf){.budget = 128 * VX_MIB, .destroy = destroy};
}

/* Four classes to each doubling, so that at most a fifth is wasted. */
static size_t size_class(size_t size)
{
    if (size <= SMALLEST_CLASS)
        return SMALLEST_CLASS;
    size_t step = (size_t)1 << (61 - __builtin_clzll(size));
    return (size + step - 1) / step * step;
}

static struct vx_shelf_key key_of(const struct vx_gl_buffer *buffer)
{
    return (struct vx_shelf_key){{buffer->usage, (uint32_t)(buffer->capacity / 1024)}};
}

bool vx_buffer_acquire(struct vx_buffer_pool *pool, struct vx_ctx *ctx, const void *bytes,
                       size_t size, enum vx_usage usage, struct vx_gl_buffer *out)
{
    *out = (struct vx_gl_buffer){.usage = usage, .capacity = size_class(size)};
    struct vx_shelf_key key = key_of(out);
    struct vx_shelved item;
    bool reused = vx_shelf_take(&pool->shelf, &key, &item);
    if (!reused)
        glGenBuffers(1, item.names);
    glBindBuffer(GL_COPY_WRITE_BUFFER, item.names[0]);
    /* A stream buffer is orphaned: it gets new storage, and never waits for a draw of the old. */
    if (!reused || usage == VX_USAGE_STREAM)
        glBufferData(GL_COPY_WRITE_BUFFER, (GLsizeiptr)out->capacity, NULL, usages[usage].hint);
    if (bytes && size)
        glBufferSubData(GL_COPY_WRITE_BUFFER, 0, (GLsizeiptr)size, bytes);
    glBindBuffer(GL_COPY_WRITE_BUFFER, 0);
    if (!vx_device_check(ctx)) {
        destroy(&item);
        *out = (struct vx_gl_buffer){0};
        return false;
    }
    out->name = item.names[0];
    return true;
}

void vx_buffer_release(struct vx_buffer_pool *pool, struct vx_gl_buffer *buffer)
{
    if (buffer->name)
        vx_shelf_put(&pool->shelf, &(struct vx_shelved){.key = key_of(buffer),
                                                        .names = {buffer->name},
                                                        .bytes = buffer->capacity,
                                                        .rank = usages[buffer->usage].rank});
    *buffer = (struct vx_gl_buffer){0};
}

void vx_buffer_copy(GLuint from, size_t from_offset, GLuint to, size_t to_offset, size_t size)
{
    glBindBuffer(GL_COPY_READ_BUFFER, from);
    glBindBuffer(GL_COPY_WRITE_BUFFER, to);
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, (GLintptr)from_offset,
                        (GLintptr)to_offset, (GLsizeiptr)size);
    glBindBuffer(GL_COPY_READ_BUFFER, 0);
    glBindBuffer(GL_COPY_WRITE_BUFFER, 0);
}

uint8_t *vx_buffer_read(struct vx_ctx *ctx, GLuint buffer, size_t offset, size_t size)
{
    uint8_t *copy = vx_alloc(ctx, size, 1);
    if (!copy || !size)
        return copy;
    glBindBuffer(GL_COPY_READ_BUFFER, buffer);
    const void *mapped =
        glMapBufferRange(GL_COPY_READ_BUFFER, (GLintptr)offset, (GLsizeiptr)size, GL_MAP_READ_BIT);
    if (mapped) {
        memcpy(copy, mapped, size);
        glUnmapBuffer(GL_COPY_READ_BUFFER);
    }
    glBindBuffer(GL_COPY_READ_BUFFER, 0);
    if (!vx_device_check(ctx) ||
        (!mapped && !vx_fail(ctx, VX_E_INTERNAL, "the driver cannot map a buffer")))
        return NULL;
    return copy;
}
