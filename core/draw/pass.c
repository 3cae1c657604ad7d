#include "core/draw/pass.h"

#include "core/client/client.h"
#include "core/draw/builtin.h"
#include "core/draw/transparency.h"
#include "core/stage/prepare.h"

static void clear(const struct vx_sampling *sampling)
{
    const uint8_t *color = sampling->cleared;
    glDepthMask(GL_TRUE);
    glClearColor(color[0] / 255.0f, color[1] / 255.0f, color[2] / 255.0f, color[3] / 255.0f);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

static bool draw_parts(const struct vx_painter *painter)
{
    struct vx_stage *stage = painter->stage;
    size_t count = stage->scene->draws.count;
    for (struct vx_part *part = stage->parts; part < stage->parts + count; part++) {
        if (part->draw->shader) {
            vx_set_draw_state(painter, part, true);
            if (!vx_draw_client(stage, painter->ctx, part))
                return false;
        } else if (vx_part_is_builtin(part) && !part->look.sorted && !vx_draw_part(painter, part)) {
            return false;
        }
    }
    if (!vx_draw_transparent_parts(painter))
        return false;
    for (struct vx_part *part = stage->parts; part < stage->parts + count; part++)
        if (vx_part_shows_edges(part, painter->frame->options) && !vx_draw_edges(painter, part))
            return false;
    return true;
}

bool vx_draw_pass(struct vx_stage *stage, struct vx_ctx *ctx, const struct vx_frame *frame,
                  struct vx_readback *readback)
{
    struct vx_renderer *renderer = stage->renderer;
    struct vx_painter painter = {stage, ctx, frame, vx_frame_sampling(stage, frame->options),
                                 .point_size = vx_frame_point_size(stage, frame->options)};
    const struct vx_sampling *sampling = &painter.sampling;
    uint32_t width = frame->picture.width * sampling->factor;
    uint32_t height = frame->picture.height * sampling->factor;
    if (VX_MAX(width, height) > renderer->device.max_target_side)
        return vx_fail(ctx, VX_E_LIMIT_EXCEEDED,
                       "this device draws at most %u pixels a side, whatever --%s allows",
                       renderer->device.max_target_side, vx_limit_flag(VX_LIMIT_SIDE));

    struct vx_rect covered = vx_frame_fill_border(stage, frame, sampling);
    struct vx_target target;
    if (!vx_stage_rewind(stage, ctx) ||
        !vx_visibility_find(stage, ctx, frame, sampling, covered, &painter.visibility) ||
        !vx_target_acquire(&renderer->targets, ctx, width, height, sampling->multisampled, &target))
        return false;
    clear(sampling);
    bool drawn = draw_parts(&painter) && vx_readback_start(readback, renderer, ctx, &target,
                                                           sampling, covered, frame->picture);
    vx_visibility_free(ctx, &painter.visibility);
    vx_target_release(&renderer->targets, &target);
    return vx_device_check(ctx) && drawn;
}
