#include "core/stage/stage.h"

#include "proto/scene/validate.h"

static bool is_captured(const struct vx_scene *scene, struct vx_range range)
{
    return range.buffer != VX_NONE && scene->buffers.items[range.buffer].captured;
}

static bool reads_capture(const struct vx_scene *scene, const struct vx_draw *draw)
{
    for (size_t i = 0; i < draw->attributes.count; i++)
        if (is_captured(scene, draw->attributes.items[i].data))
            return true;
    return is_captured(scene, draw->indices);
}

static struct vx_stage *allocate(struct vx_ctx *ctx, const struct vx_scene *scene)
{
    struct vx_stage *stage = vx_alloc_zero(ctx, 1, sizeof *stage);
    if (!stage)
        return NULL;
    stage->buffers = vx_alloc_zero(ctx, scene->buffers.count, sizeof *stage->buffers);
    stage->images = vx_alloc_zero(ctx, scene->images.count, sizeof *stage->images);
    stage->parts = vx_alloc_zero(ctx, scene->draws.count, sizeof *stage->parts);
    return stage->buffers && stage->images && stage->parts ? stage : NULL;
}

struct vx_stage *vx_stage_create(struct vx_renderer *renderer, struct vx_ctx *ctx,
                                 const struct vx_scene *scene)
{
    struct vx_arena *job_arena = ctx->arena;
    struct vx_arena *arena = vx_arena_create(vx_limit_amount(ctx->limits, VX_LIMIT_MEMORY_MB));
    if (!arena) {
        vx_fail(ctx, VX_E_INTERNAL, "no memory is left for a stage");
        return NULL;
    }
    ctx->arena = arena;
    struct vx_stage *stage = allocate(ctx, scene);
    ctx->arena = job_arena;
    if (!stage) {
        vx_arena_destroy(arena);
        return NULL;
    }
    stage->renderer = renderer;
    stage->scene = scene;
    stage->settled = *scene;
    stage->arena = arena;
    stage->plain_material = vx_material_default();
    if (!scene->is_model)
        stage->plain_material.alpha_mode = VX_ALPHA_GIVEN;
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct vx_draw *draw = &scene->draws.items[i];
        stage->parts[i].draw = draw;
        stage->parts[i].reads_capture = reads_capture(scene, draw);
        uint64_t primitives = draw->shader ? 0 : draw->primitives * vx_draw_copies(draw);
        unsigned corners = vx_topology_corners(draw->topology);
        stage->triangles += corners == 3 ? primitives : 0;
        stage->points += corners == 1 ? primitives : 0;
        stage->has_client_shaders |= draw->shader != NULL;
        stage->has_captures |= draw->shader && draw->shader->varyings.count;
    }
    return stage;
}

static void release_buffers(struct vx_stage *stage)
{
    for (size_t i = 0; i < stage->scene->draws.count; i++)
        vx_input_release(stage->renderer, &stage->parts[i].input);
    for (size_t i = 0; i < stage->scene->buffers.count; i++)
        vx_buffer_release(&stage->renderer->buffers, &stage->buffers[i]);
    stage->written = false;
}

void vx_stage_destroy(struct vx_stage *stage)
{
    if (!stage)
        return;
    release_buffers(stage);
    for (size_t i = 0; i < stage->scene->images.count; i++)
        vx_texture_release(&stage->renderer->textures, &stage->images[i].texture);
    for (size_t i = 0; i < VX_MAX_CLIENT_TEXTURES; i++)
        vx_texture_release(&stage->renderer->textures, &stage->client_textures[i].texture);
    vx_arena_destroy(stage->arena);
}

uint64_t vx_stage_bytes(const struct vx_stage *stage)
{
    uint64_t bytes = vx_arena_used(stage->arena);
    for (size_t i = 0; i < stage->scene->buffers.count; i++)
        bytes += stage->buffers[i].capacity;
    for (size_t i = 0; i < stage->scene->images.count; i++)
        bytes += vx_texture_bytes(&stage->images[i].texture);
    for (size_t i = 0; i < stage->scene->draws.count; i++)
        bytes += vx_input_bytes(&stage->parts[i].input);
    for (size_t i = 0; i < VX_MAX_CLIENT_TEXTURES; i++)
        bytes += vx_texture_bytes(&stage->client_textures[i].texture);
    return bytes;
}

GLuint vx_stage_buffer(struct vx_stage *stage, struct vx_ctx *ctx, uint32_t index)
{
    const struct vx_buffer *buffer = &stage->scene->buffers.items[index];
    if (!stage->buffers[index].name) {
        stage->changed = true;
        vx_buffer_acquire(&stage->renderer->buffers, ctx,
                          buffer->initial ? buffer->initial : buffer->bytes, buffer->size,
                          buffer->usage, &stage->buffers[index]);
    }
    return stage->buffers[index].name;
}

const uint8_t *vx_stage_current_bytes(struct vx_stage *stage, struct vx_ctx *ctx,
                                      struct vx_range range)
{
    if (!is_captured(stage->scene, range))
        return vx_range_bytes(stage->scene, range);
    GLuint name = vx_stage_buffer(stage, ctx, range.buffer);
    return name ? vx_buffer_read(ctx, name, range.offset, range.size) : NULL;
}

bool vx_stage_rewind(struct vx_stage *stage, struct vx_ctx *ctx)
{
    if (stage->written && !stage->has_captures)
        return true;
    release_buffers(stage);
    for (uint32_t index = 0; index < stage->scene->buffers.count; index++) {
        const struct vx_buffer *buffer = &stage->scene->buffers.items[index];
        for (size_t i = 0; i < buffer->writes.count; i++) {
            const struct vx_write *write = &buffer->writes.items[i];
            GLuint from = vx_stage_buffer(stage, ctx, write->source.buffer);
            GLuint to = vx_stage_buffer(stage, ctx, index);
            if (!from || !to)
                return false;
            vx_buffer_copy(from, write->source.offset, to, write->offset, write->source.size);
        }
    }
    stage->written = true;
    return true;
}

static bool read_captures(struct vx_stage *stage, struct vx_ctx *ctx)
{
    const struct vx_scene *scene = stage->scene;
    struct vx_buffer *buffers = vx_alloc(ctx, scene->buffers.count, sizeof *buffers);
    if (!buffers)
        return false;
    for (uint32_t i = 0; i < scene->buffers.count; i++) {
        buffers[i] = scene->buffers.items[i];
        buffers[i].bytes =
            vx_stage_current_bytes(stage, ctx, (struct vx_range){i, 0, buffers[i].size});
        if (!buffers[i].bytes)
            return false;
    }
    stage->settled.buffers.items = buffers;

    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct vx_draw *draw = &scene->draws.items[i];
        if (vx_part_is_builtin(&stage->parts[i]) && is_captured(scene, draw->indices) &&
            !vx_draw_check_indices(ctx, draw, vx_range_bytes(&stage->settled, draw->indices)))
            return false;
    }
    return true;
}

bool vx_stage_settle(struct vx_stage *stage, struct vx_ctx *ctx)
{
    if (stage->settled.buffers.items != stage->scene->buffers.items)
        return true;
    struct vx_arena *job_arena = vx_stage_lend_arena(stage, ctx);
    bool settled = read_captures(stage, ctx);
    ctx->arena = job_arena;
    return settled;
}
