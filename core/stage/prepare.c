#include "core/stage/prepare.h"

#include "core/stage/edges.h"
#include "core/stage/normals.h"
#include "core/stage/textures.h"

static bool derive_geometry(struct vx_stage *stage, struct vx_ctx *ctx, struct vx_part *part)
{
    if (part->has_geometry)
        return true;
    stage->changed = true;
    return part->has_geometry = vx_geometry_of(ctx, &stage->settled, part->draw, &part->geometry) &&
                                vx_cloud_of(ctx, &part->geometry, &part->cloud);
}

bool vx_stage_prepare_geometry(struct vx_stage *stage, struct vx_ctx *ctx)
{
    struct vx_arena *job_arena = vx_stage_lend_arena(stage, ctx);
    bool derived = true;
    for (size_t i = 0; derived && i < stage->scene->draws.count; i++)
        derived =
            !vx_part_is_builtin(&stage->parts[i]) || derive_geometry(stage, ctx, &stage->parts[i]);
    ctx->arena = job_arena;
    return derived;
}

bool vx_part_shows_edges(const struct vx_part *part, const struct vx_options *options)
{
    return options->edges != VX_EDGES_NONE && vx_part_is_builtin(part) && !part->reads_capture &&
           vx_topology_corners(part->draw->topology) == 3;
}

static bool derive_from_faces(struct vx_stage *stage, struct vx_ctx *ctx, struct vx_part *part,
                              const struct vx_options *options)
{
    enum vx_normals normals = part->look.normals;
    bool needs_normals = vx_normals_are_made(normals) && part->normals_made != normals;
    bool needs_edges = vx_part_shows_edges(part, options) && part->edges_made != options->edges;
    if (!needs_normals && !needs_edges)
        return true;
    stage->changed = true;
    struct vx_faces faces;
    if (!derive_geometry(stage, ctx, part) ||
        !vx_faces_of(ctx, &part->geometry, &part->cloud, &faces))
        return false;
    if (needs_normals) {
        vx_free(ctx, part->normals);
        if (!vx_make_normals(ctx, &faces, normals == VX_NORMALS_CREASED, &part->normals))
            return false;
        part->normals_made = normals;
    }
    if (needs_edges) {
        vx_free(ctx, part->edges.items);
        if (!vx_find_edges(ctx, &faces, options->edges == VX_EDGES_SHARP, &part->edges))
            return false;
        part->edges_made = options->edges;
    }
    vx_faces_free(ctx, &faces);
    return true;
}

static void choose_looks(struct vx_stage *stage, const struct vx_options *options, bool optimistic)
{
    for (size_t i = 0; i < stage->scene->draws.count; i++)
        if (vx_part_is_builtin(&stage->parts[i]))
            stage->parts[i].look =
                vx_look_of(stage, &stage->parts[i], options, optimistic ? NULL : stage->images);
}

bool vx_stage_prepare_looks(struct vx_stage *stage, struct vx_ctx *ctx,
                            const struct vx_options *options, double pixels_per_unit)
{
    if (stage->scene->images.count) {
        choose_looks(stage, options, true);
        if (!vx_stage_load_textures(stage, ctx, pixels_per_unit))
            return false;
    }
    choose_looks(stage, options, false);
    for (size_t i = 0; !stage->scene->is_model && i < stage->scene->draws.count; i++) {
        const struct vx_part *part = &stage->parts[i];
        if (vx_part_is_builtin(part) &&
            part->look.material->textures[VX_SLOT_COLOR].image != VX_NONE &&
            !vx_draw_attribute(part->draw, VX_UV))
            vx_warn(ctx, VX_W_MISSING_TEXTURE, "a draw has a texture but no uvs to place it with");
        if (part->reads_capture && options->edges != VX_EDGES_NONE)
            vx_warn(ctx, VX_W_UNSUPPORTED_FEATURE, "captured vertices get no edges");
    }

    struct vx_arena *job_arena = vx_stage_lend_arena(stage, ctx);
    bool derived = true;
    for (size_t i = 0; derived && i < stage->scene->draws.count; i++)
        derived = derive_from_faces(stage, ctx, &stage->parts[i], options);
    ctx->arena = job_arena;
    return derived;
}

bool vx_stage_prepare_inputs(struct vx_stage *stage, struct vx_ctx *ctx)
{
    /* Each frame of a scene with captures starts from new buffers. */
    if (stage->has_captures)
        return true;
    if (!vx_stage_rewind(stage, ctx))
        return false;
    for (size_t i = 0; i < stage->scene->draws.count; i++) {
        struct vx_part *part = &stage->parts[i];
        if (part->draw->primitives && part->draw->instance_count &&
            !vx_input_prepare(stage, ctx, part))
            return false;
    }
    return true;
}
