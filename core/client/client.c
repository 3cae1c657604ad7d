#include "core/client/client.h"

bool vx_draw_client(struct vx_stage *stage, struct vx_ctx *ctx, struct vx_part *part)
{
    (void)stage;
    return vx_fail_at(ctx, VX_E_SHADERS_DISABLED, part->draw->pointer,
                      "this build does not run clients' shaders");
}
