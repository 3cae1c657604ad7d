#include "core/picture/frames.h"

#include "core/draw/pass.h"
#include "core/raster/raster.h"
#include "core/stage/prepare.h"

bool vx_frames_prepare(struct vx_stage *stage, struct vx_ctx *ctx, const struct vx_options *options,
                       double pixels_per_unit)
{
    return vx_stage_prepare_looks(stage, ctx, options, pixels_per_unit) &&
           (vx_raster_suits(stage, options) || vx_stage_prepare_inputs(stage, ctx));
}

bool vx_frames_draw(struct vx_stage *stage, struct vx_ctx *ctx, const struct vx_frame *frames,
                    size_t count, bool *anything_drawn)
{
    struct vx_renderer *renderer = stage->renderer;
    struct vx_readback readback = {.deferred = !renderer->plain_paths &&
                                               (count > 1 || !renderer->device.software)};
    bool drawn = true, on_cpu = vx_raster_suits(stage, frames->options);
    for (size_t i = 0; drawn && i < count; i++)
        drawn = on_cpu ? vx_raster_draw(stage, ctx, &frames[i], &readback.anything_drawn)
                       : vx_draw_pass(stage, ctx, &frames[i], &readback);
    drawn &= vx_readback_finish(&readback, renderer, ctx);
    *anything_drawn = readback.anything_drawn;
    return drawn;
}
