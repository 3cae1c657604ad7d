/* Runs the kernel over a frame, and hands each finished band to its caller. */
#pragma once

#include "core/raster/kernel.h"

struct vx_raster_order {
    const struct vx_frame *frame;
    const struct vx_sampling *sampling;
    struct vx_rect rect;         /* of the picture; the geometry lies within it */
    const uint64_t *part_starts; /* from vx_number_triangles */
    bool numbers_shapes;

    /* Called from several threads. The band is freed afterwards. */
    void (*finish)(void *argument, const struct vx_raster *raster, const struct vx_band *band);
    void *argument;

    double point_size; /* in pixels, if the parts are points; 0 if they are triangles */
};

/* Whether the device is software, and the camera one that clips nothing. */
bool vx_can_rasterise(const struct vx_stage *stage, const struct vx_options *options);

/* Whether it hides all that is behind it. Only such parts can be rasterised. */
bool vx_part_is_solid(const struct vx_part *part);

/* Each part's first triangle and then the total, counting the parts that `takes`. In the arena. */
const uint64_t *vx_number_triangles(const struct vx_stage *stage, struct vx_ctx *ctx,
                                    bool (*takes)(const struct vx_part *part));

bool vx_rasterise(const struct vx_stage *stage, struct vx_ctx *ctx,
                  const struct vx_raster_order *order);

static inline struct vx_pixels vx_band_samples(const struct vx_band *band)
{
    return (struct vx_pixels){(uint8_t *)band->colors, (uint32_t)band->stride,
                              (uint32_t)(band->bottom - band->top + 1),
                              (ptrdiff_t)band->stride * 4};
}
