/* Rehearsals of common requests. The driver compiles a program for each shader and state that it
 * meets, which takes longer than drawing most pictures. */
#include "core/renderer.h"

#include "core/gl/gpu.h"
#include "core/image/encode.h"
#include "proto/scene/validate.h"

#define MAP(slot) (1u << VX_SLOT_##slot)

static const struct rehearsal {
    unsigned position_components, maps;
    bool is_model, has_normals, has_colors, physical;
    enum vx_cull cull;
} rehearsals[] = {
    {.position_components = 2, .has_colors = true},
    {.position_components = 3, .is_model = true},
    /* The rest wait for an idle moment. */
    {.position_components = 3},
    {3, .is_model = true, .has_normals = true, .maps = MAP(COLOR)},
    {3, .is_model = true, .has_normals = true, .physical = true, .cull = VX_CULL_BACK},
    {3, .is_model = true, .has_normals = true, .physical = true, .cull = VX_CULL_BACK,
     .maps = MAP(COLOR)},
    {3, .is_model = true, .has_normals = true, .physical = true, .cull = VX_CULL_BACK,
     .maps = MAP(COLOR) | MAP(METALLIC_ROUGHNESS) | MAP(NORMAL)},
    {3, .is_model = true, .has_normals = true, .physical = true, .cull = VX_CULL_BACK,
     .maps = MAP(COLOR) | MAP(METALLIC_ROUGHNESS) | MAP(NORMAL) | MAP(OCCLUSION)},
};

enum { REHEARSED_AT_START = 2 };

static bool add_material(struct vx_ctx *ctx, const struct rehearsal *rehearsal,
                         const struct vx_options *options, struct vx_scene *scene, uint32_t *index)
{
    uint8_t texels[2 * 2 * 4] = {0};
    struct vx_bytes png;
    uint32_t image;
    if (!vx_encode(ctx, &(struct vx_pixels){texels, 2, 2, 8}, 1, options, &png) ||
        !vx_scene_add_image(ctx, scene, NULL, png, &image))
        return false;
    struct vx_material material = vx_material_default();
    material.physical = rehearsal->physical;
    material.alpha_mode = rehearsal->is_model ? VX_ALPHA_OPAQUE : VX_ALPHA_GIVEN;
    for (int slot = 0; slot < VX_SLOT_COUNT; slot++)
        material.textures[slot].image = rehearsal->maps >> slot & 1 ? image : VX_NONE;
    return vx_scene_add_material(ctx, scene, &material, index);
}

static bool build_scene(struct vx_ctx *ctx, const struct rehearsal *rehearsal,
                        const struct vx_options *options, struct vx_scene *scene)
{
    /* One triangle, whose numbers serve as every attribute. */
    static const float vertices[3][4] = {{0, 0, 0.5f, 1}, {1, 0, 0.5f, 1}, {0, 1, 0.5f, 1}};
    const uint8_t components[] = {[VX_POSITION] = rehearsal->position_components,
                                  [VX_NORMAL] = rehearsal->has_normals ? 3 : 0,
                                  [VX_COLOR] = rehearsal->has_colors ? 4 : 0,
                                  [VX_UV] = rehearsal->maps ? 2 : 0};
    scene->is_model = rehearsal->is_model;
    struct vx_range range;
    struct vx_draw *draw = vx_scene_add_draw(ctx, scene);
    if (!draw || !vx_scene_add_buffer(ctx, scene, vertices, sizeof vertices, &range) ||
        !add_material(ctx, rehearsal, options, scene, &draw->material))
        return false;
    draw->cull = rehearsal->cull;
    for (size_t semantic = 0; semantic < VX_COUNT(components); semantic++)
        if (components[semantic] &&
            !vx_draw_add_attribute(ctx, draw, semantic, VX_FLOATS(components[semantic]), range,
                                   sizeof vertices[0]))
            return false;
    return vx_scene_validate(ctx, scene);
}

static bool rehearse(struct vx_renderer *renderer, struct vx_ctx *ctx)
{
    struct vx_options options;
    struct vx_scene scene = {0};
    if (!vx_options_resolve(ctx, &(struct vx_options){0}, NULL, &options) ||
        !build_scene(ctx, &rehearsals[renderer->warmed++], &options, &scene))
        return false;
    struct vx_stage *stage = vx_stage_create(renderer, ctx, &scene);
    bool rendered = stage && vx_render(stage, ctx, &options, &(struct vx_rendering){0});
    vx_stage_destroy(stage);
    return rendered;
}

/* Under the default limits, whatever the operator's are, and without counting in the metrics. */
static bool rehearse_next(struct vx_renderer *renderer, struct vx_error *error)
{
    struct vx_tally *tallies[] = {&renderer->buffers.shelf.tally, &renderer->vaos.shelf.tally,
                                  &renderer->textures.shelf.tally, &renderer->targets.shelf.tally,
                                  &renderer->programs.tally};
    struct vx_tally before[VX_COUNT(tallies)];
    for (size_t i = 0; i < VX_COUNT(tallies); i++)
        before[i] = *tallies[i];

    struct vx_ctx ctx = {.arena = vx_arena_create(64 * VX_MIB), .limits = &vx_default_limits};
    bool rehearsed = ctx.arena ? rehearse(renderer, &ctx)
                               : vx_fail(&ctx, VX_E_INTERNAL, "no memory is left to warm up");
    vx_arena_destroy(ctx.arena);
    *error = ctx.error;

    for (size_t i = 0; i < VX_COUNT(tallies); i++)
        *tallies[i] = before[i];
    return rehearsed;
}

bool vx_renderer_warm(struct vx_renderer *renderer, struct vx_ctx *ctx)
{
    while (renderer->warmed < REHEARSED_AT_START)
        if (!rehearse_next(renderer, &ctx->error))
            return false;
    return true;
}

bool vx_renderer_warm_more(struct vx_renderer *renderer)
{
    struct vx_error ignored;
    return renderer->warmed < VX_COUNT(rehearsals) && rehearse_next(renderer, &ignored) &&
           renderer->warmed < VX_COUNT(rehearsals);
}
