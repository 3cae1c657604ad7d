/* The renderer in the test's own process, on real EGL. */
#pragma once

#include "core/renderer.h"
#include "tests/support/context.h"
#include "tests/support/picture.h"

/* Started on first use; fails the test if EGL does not work. */
struct vx_renderer *vx_test_renderer(void);

/* Turns the renderer's shortcuts off, or on again. */
void vx_test_use_plain_paths(bool plain);

/* A stage for a body that has to load. The caller destroys it. */
struct vx_stage *vx_test_stage(struct vx_ctx *ctx, struct vx_bytes body);

/* Both fail the test unless they give a picture. */
struct vx_rendering vx_test_render_stage(struct vx_stage *stage, struct vx_ctx *ctx,
                                         const char *query);
struct vx_pixels vx_test_render(struct vx_bytes body, const char *query);

/* From 0 to 255. */
static inline int vx_test_brightness(uint32_t pixel)
{
    return (int)((pixel >> 24) * 3 + (pixel >> 16 & 255) * 6 + (pixel >> 8 & 255)) / 10;
}

#define vx_assert_pixel(picture, x, y, expected, tolerance)                                  \
    cr_assert(vx_test_color_distance(vx_test_pixel(picture, x, y), expected) <= (tolerance), \
              "pixel %u,%u is %08x, not %08x", (unsigned)(x), (unsigned)(y),                 \
              vx_test_pixel(picture, x, y), (unsigned)(expected))
