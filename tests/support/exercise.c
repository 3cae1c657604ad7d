#include "tests/support/exercise.h"

#include "core/image/decode.h"
#include "proto/load.h"
#include "proto/scene/geometry.h"
#include "proto/scene/measure.h"

struct vx_limits vx_exercise_limits(void)
{
    struct vx_limits limits = vx_default_limits;
    limits.value[VX_LIMIT_BODY_MB] = 1;
    limits.value[VX_LIMIT_UNPACKED_MB] = 1;
    limits.value[VX_LIMIT_BUFFERS_MB] = 1;
    limits.value[VX_LIMIT_PIXELS] = 1 << 17;
    limits.value[VX_LIMIT_TRIANGLES] = 5000;
    limits.value[VX_LIMIT_DRAWS] = 200;
    limits.value[VX_LIMIT_NODES] = 2000;
    limits.value[VX_LIMIT_TEXTURE_PIXELS] = 1 << 17;
    limits.value[VX_LIMIT_MEMORY_MB] = 64;
    return limits;
}

struct vx_exercise vx_exercise_of(struct vx_bytes input, char *buffer, size_t capacity)
{
    const uint8_t *end =
        vx_bytes_start_with(input, "?") ? memchr(input.data, '\n', input.size) : NULL;
    if (!end)
        return (struct vx_exercise){.query = "", .body = input};
    size_t line = (size_t)(end - input.data), length = VX_MIN(line, capacity) - 1;
    *(char *)mempcpy(buffer, input.data + 1, length) = '\0';
    return (struct vx_exercise){.query = buffer, .body = {end + 1, input.size - line - 1}};
}

const char *vx_exercise_verdict(const struct vx_ctx *ctx, bool succeeded)
{
    if (succeeded)
        return ctx->error.code == VX_OK ? NULL : "a step succeeded after it had recorded a failure";
    if (ctx->error.code == VX_OK || !ctx->error.detail[0])
        return "a step failed without a reason";
    return vx_code_status(ctx->error.code) < 500 ? NULL : "the input was taken for our own fault";
}

/* Lets AddressSanitizer see that both ends are there. */
static void touch(const volatile uint8_t *bytes, size_t size)
{
    if (size)
        (void)(bytes[0] + bytes[size - 1]);
}

static bool attributes_fit(const struct vx_scene *scene, const struct vx_draw *draw)
{
    for (size_t i = 0; i < draw->attributes.count; i++) {
        const struct vx_attribute *attribute = &draw->attributes.items[i];
        struct vx_range data = attribute->data;
        uint64_t elements = attribute->per_instance
                                ? (uint64_t)draw->first_instance + draw->instance_count
                                : draw->vertex_end;
        if (data.buffer != VX_NONE &&
            (vx_add(data.offset, data.size) > scene->buffers.items[data.buffer].size ||
             vx_span_end(0, attribute->stride, elements, vx_format_size(attribute->format)) >
                 data.size))
            return false;
    }
    return true;
}

static const char *check_geometry(const struct vx_draw *draw, const struct vx_geometry *geometry)
{
    if (geometry->index_count != draw->primitives * geometry->corners)
        return "validation and vx_geometry_of count a draw's primitives differently";
    for (size_t corner = 0; corner < geometry->index_count; corner++) {
        uint32_t vertex = vx_geometry_index(geometry, corner);
        if (vertex >= geometry->vertex_count)
            return "an index lies outside the draw's vertices";
        touch(geometry->positions + vertex * geometry->stride, 3 * sizeof(float));
    }
    return NULL;
}

static const char *check_draw(struct vx_ctx *ctx, const struct vx_scene *scene,
                              const struct vx_draw *draw)
{
    if (!draw->primitives || !draw->instance_count)
        return NULL;
    if (!attributes_fit(scene, draw))
        return "an attribute runs past its buffer";
    touch((const uint8_t *)draw->placements, draw->placement_count * sizeof *draw->placements);
    if (draw->shader ||
        (draw->indices.buffer != VX_NONE && scene->buffers.items[draw->indices.buffer].captured))
        return NULL;
    struct vx_geometry geometry;
    return vx_geometry_of(ctx, scene, draw, &geometry) ? check_geometry(draw, &geometry)
                                                       : vx_exercise_verdict(ctx, false);
}

static const char *check_scene(struct vx_ctx *ctx, const struct vx_scene *scene)
{
    for (size_t i = 0; i < scene->buffers.count; i++)
        touch(scene->buffers.items[i].bytes, scene->buffers.items[i].size);
    for (size_t i = 0; i < scene->images.count; i++)
        touch(scene->images.items[i].bytes.data, scene->images.items[i].bytes.size);
    touch(scene->preview.data, scene->preview.size);
    for (size_t i = 0; i < scene->draws.count; i++) {
        const char *broken = check_draw(ctx, scene, &scene->draws.items[i]);
        if (broken || ctx->error.code != VX_OK)
            return broken;
    }
    return vx_exercise_verdict(ctx, vx_scene_measure(ctx, scene, &(struct vx_measures){0}));
}

static bool draw_scene(struct vx_ctx *ctx, struct vx_renderer *renderer,
                       const struct vx_scene *scene, const struct vx_options *query)
{
    struct vx_options options;
    if (!vx_options_resolve(ctx, query, &scene->options, &options))
        return false;
    struct vx_rendering rendering = {0};
    struct vx_stage *stage = vx_stage_create(renderer, ctx, scene);
    bool drawn = stage && vx_render(stage, ctx, &options, &rendering);
    if (drawn)
        touch(rendering.bytes.data, rendering.bytes.size);
    vx_stage_destroy(stage);
    return drawn;
}

/* Every asset is there, and is the body itself. */
static bool find_asset(void *user, const char *id, struct vx_bytes *out)
{
    (void)id;
    *out = *(const struct vx_bytes *)user;
    return true;
}

const char *vx_exercise_body(struct vx_ctx *ctx, const struct vx_exercise *exercise)
{
    struct vx_options query = {0};
    struct vx_scene scene;
    struct vx_source source = {.body = exercise->body,
                               .query = &query,
                               .shaders_allowed = !exercise->renderer,
                               .find_asset = find_asset,
                               .user = &source.body};
    if (!vx_options_parse_query(ctx, exercise->query, &query) || !vx_load(ctx, &source, &scene))
        return vx_exercise_verdict(ctx, false);
    const char *broken = vx_exercise_verdict(ctx, true);
    if (broken || (broken = check_scene(ctx, &scene)) || ctx->error.code || !exercise->renderer)
        return broken;
    return vx_exercise_verdict(ctx, draw_scene(ctx, exercise->renderer, &scene, &query));
}

const char *vx_exercise_picture(struct vx_ctx *ctx, struct vx_bytes file, uint32_t wanted_side)
{
    struct vx_decoded decoded;
    if (!vx_decode(ctx, file, wanted_side, &decoded))
        return ctx->error.code == VX_E_LIMIT_EXCEEDED ? NULL : "a picture failed the whole job";
    struct vx_pixels pixels = decoded.pixels;
    if (!decoded.problem == !pixels.rgba)
        return "a picture must have either pixels or a problem";
    touch(pixels.rgba, pixels.rgba ? (size_t)pixels.width * pixels.height * 4 : 0);
    return vx_exercise_verdict(ctx, true);
}
