#include "core/draw/readback.h"

#include "core/image/resolve.h"

/* Rows are read and resolved in bands of about this many bytes, which stay in the cache. */
enum { BAND_BYTES = 256 << 10 };

/* GL's rows run from the bottom up. */
static void resolve(struct vx_readback *readback, uint8_t *samples, struct vx_pixels destination)
{
    const struct vx_sampling *sampling = &readback->sampling;
    struct vx_pixels flipped = {.width = destination.width * sampling->factor,
                                .height = destination.height * sampling->factor};
    flipped.stride = -(ptrdiff_t)flipped.width * 4;
    flipped.rgba = samples - flipped.stride * (flipped.height - 1);
    readback->anything_drawn |= vx_resolve(flipped, sampling->factor, sampling->premultiplied,
                                           sampling->cleared, destination);
}

static void read_rect(const struct vx_target *target, unsigned factor, struct vx_rect rect,
                      void *samples)
{
    glReadPixels(rect.x * factor, target->height - (rect.y + rect.height) * factor,
                 rect.width * factor, rect.height * factor, GL_RGBA, GL_UNSIGNED_BYTE, samples);
}

static size_t row_bytes(const struct vx_readback *readback)
{
    unsigned factor = readback->sampling.factor;
    return (size_t)readback->destination.width * factor * factor * 4;
}

static bool read_in_bands(struct vx_readback *readback, struct vx_ctx *ctx,
                          const struct vx_target *target, struct vx_rect rect,
                          struct vx_pixels picture)
{
    uint32_t band_height = VX_MAX(BAND_BYTES / row_bytes(readback), 1);
    uint8_t *samples = vx_alloc(ctx, band_height, row_bytes(readback));
    if (!samples)
        return false;
    bool read = true;
    for (uint32_t y = 0; read && y < rect.height; y += band_height) {
        struct vx_rect band = {rect.x, rect.y + y, rect.width,
                               VX_MIN(band_height, rect.height - y)};
        read_rect(target, readback->sampling.factor, band, samples);
        read = vx_device_check(ctx);
        resolve(readback, samples, vx_pixels_crop(picture, band));
    }
    vx_free(ctx, samples);
    return read;
}

bool vx_readback_start(struct vx_readback *readback, struct vx_renderer *renderer,
                       struct vx_ctx *ctx, const struct vx_target *target,
                       const struct vx_sampling *sampling, struct vx_rect rect,
                       struct vx_pixels picture)
{
    glFlush();
    if (!vx_readback_finish(readback, renderer, ctx))
        return false;
    readback->sampling = *sampling;
    readback->destination = vx_pixels_crop(picture, rect);
    vx_target_bind_for_reading(target, rect);
    if (!readback->deferred)
        return read_in_bands(readback, ctx, target, rect, picture);

    if (!vx_buffer_acquire(&renderer->buffers, ctx, NULL, row_bytes(readback) * rect.height,
                           VX_USAGE_DYNAMIC, &readback->waiting))
        return false;
    glBindBuffer(GL_PIXEL_PACK_BUFFER, readback->waiting.name);
    read_rect(target, sampling->factor, rect, NULL);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    return vx_device_check(ctx);
}

bool vx_readback_finish(struct vx_readback *readback, struct vx_renderer *renderer,
                        struct vx_ctx *ctx)
{
    if (!readback->waiting.name)
        return true;
    glBindBuffer(GL_PIXEL_PACK_BUFFER, readback->waiting.name);
    uint8_t *samples = glMapBufferRange(
        GL_PIXEL_PACK_BUFFER, 0, (GLsizeiptr)(row_bytes(readback) * readback->destination.height),
        GL_MAP_READ_BIT);
    if (samples) {
        resolve(readback, samples, readback->destination);
        glUnmapBuffer(GL_PIXEL_PACK_BUFFER);
    }
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    vx_buffer_release(&renderer->buffers, &readback->waiting);
    return vx_device_check(ctx) &&
           (samples || vx_fail(ctx, VX_E_INTERNAL, "the driver cannot map the picture"));
}
