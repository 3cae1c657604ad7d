#include "tests/support/render.h"

#include "core/stage/stage.h"
#include "proto/load.h"

struct vx_renderer *vx_test_renderer(void)
{
    static struct vx_renderer *renderer;
    if (!renderer) {
        struct vx_ctx *ctx = vx_test_ctx();
        renderer = vx_renderer_create(ctx, &(struct vx_renderer_config){"software", 1, false});
        vx_assert_ok(ctx, renderer);
    }
    return renderer;
}

void vx_test_use_plain_paths(bool plain)
{
    vx_test_renderer()->plain_paths = plain;
}

struct vx_stage *vx_test_stage(struct vx_ctx *ctx, struct vx_bytes body)
{
    struct vx_scene *scene = vx_alloc_zero(ctx, 1, sizeof *scene);
    vx_assert_ok(ctx,
                 scene && vx_load(ctx, &(struct vx_source){body, .shaders_allowed = true}, scene));
    struct vx_stage *stage = vx_stage_create(vx_test_renderer(), ctx, scene);
    vx_assert_ok(ctx, stage);
    return stage;
}

struct vx_rendering vx_test_render_stage(struct vx_stage *stage, struct vx_ctx *ctx,
                                         const char *query)
{
    struct vx_options asked = {0}, options;
    struct vx_rendering rendering = {0};
    vx_assert_ok(ctx, vx_options_parse_query(ctx, query, &asked) &&
                          vx_options_resolve(ctx, &asked, &stage->scene->options, &options) &&
                          vx_render(stage, ctx, &options, &rendering));
    return rendering;
}

struct vx_pixels vx_test_render(struct vx_bytes body, const char *query)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_stage *stage = vx_test_stage(ctx, body);
    struct vx_bytes png = vx_test_render_stage(stage, ctx, query).bytes;
    vx_stage_destroy(stage);
    return vx_test_decode_png(ctx, png);
}
