#include "core/client/client.h"

#include "core/client/call.h"

static bool issue(const struct vx_call *call, struct vx_part *part)
{
    if (!call->draw->primitives || !call->draw->instance_count)
        return true;
    if (!vx_input_prepare(call->stage, call->ctx, part) || !vx_call_begin_capture(call))
        return false;
    struct vx_vertex_source sources[VX_MAX_ATTRIBUTES];
    vx_call_place_sources(call, &part->input, sources);
    vx_input_draw(call->stage->renderer, part, sources);
    vx_call_end_capture(call);
    return true;
}

bool vx_draw_client(struct vx_stage *stage, struct vx_ctx *ctx, struct vx_part *part)
{
    const struct vx_draw *draw = part->draw;
    if (draw->placement_count || draw->material != VX_NONE)
        vx_warn(ctx, VX_W_UNSUPPORTED_FEATURE,
                "transform and material are for the built-in shader; give a draw's own shader "
                "\"uniforms\" and \"textures\"");
    struct vx_call call = {.stage = stage, .ctx = ctx, .draw = draw, .shader = draw->shader};
    bool drawn = vx_call_use_program(&call) && vx_call_match_attributes(&call) &&
                 vx_call_check_capture(&call) && vx_call_set_uniforms(&call) &&
                 vx_call_bind_blocks(&call) && vx_call_bind_textures(&call) && issue(&call, part);
    vx_call_unbind_textures(&call);
    vx_call_unbind_blocks(&call);
    return vx_device_check(ctx) && drawn;
}
