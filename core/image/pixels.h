/* Pictures in memory. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* A borrowed view of 8-bit RGBA, top row first. */
struct vx_pixels {
    uint8_t *rgba;
    uint32_t width, height;
    ptrdiff_t stride; /* bytes; negative for rows that are stored bottom first */
};

struct vx_rect {
    uint32_t x, y, width, height;
};

static inline uint8_t *vx_pixels_at(struct vx_pixels pixels, uint32_t x, uint32_t y)
{
    return pixels.rgba + (ptrdiff_t)y * pixels.stride + (size_t)x * 4;
}

/* `rect` must lie within the picture. */
static inline struct vx_pixels vx_pixels_crop(struct vx_pixels pixels, struct vx_rect rect)
{
    return (struct vx_pixels){vx_pixels_at(pixels, rect.x, rect.y), rect.width, rect.height,
                              pixels.stride};
}
