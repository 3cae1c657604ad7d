/* Framebuffers with colour and depth, reused by size. Their contents are stale until cleared. */
#pragma once

#include "core/gl/device.h"
#include "core/gl/shelf.h"
#include "core/image/pixels.h"

struct vx_target {
    struct vx_shelved item;
    uint32_t width, height;
    bool multisampled;
};

struct vx_target_cache {
    struct vx_shelf shelf;
};

void vx_target_cache_init(struct vx_target_cache *cache);

/* Left bound for drawing, with the viewport set. */
bool vx_target_acquire(struct vx_target_cache *cache, struct vx_ctx *ctx, uint32_t width,
                       uint32_t height, bool multisampled, struct vx_target *out);

/* Binds what was drawn for glReadPixels. If it is multisampled, `rect` (in samples, from the top
 * left) is resolved first. */
void vx_target_bind_for_reading(const struct vx_target *target, struct vx_rect rect);

void vx_target_release(struct vx_target_cache *cache, const struct vx_target *target);
