#include "tests/support/placed.h"

#include "proto/scene/geometry.h"
#include "proto/scene/validate.h"

struct vx_scene vx_test_placed_model(struct vx_ctx *ctx, struct vx_bytes bytes)
{
    struct vx_scene scene = {0};
    vx_assert_ok(ctx, vx_read_model(ctx, bytes, NULL, &scene) && vx_scene_validate(ctx, &scene));
    return scene;
}

void vx_assert_model_refused(struct vx_ctx *ctx, struct vx_bytes bytes, enum vx_code code,
                             const char *text)
{
    struct vx_scene scene = {0};
    cr_assert_not(vx_read_model(ctx, bytes, NULL, &scene) && vx_scene_validate(ctx, &scene),
                  "expected a failure with \"%s\"", text);
    vx_assert_error(ctx, code, text);
    ctx->error = (struct vx_error){0};
}

struct vx_bytes vx_test_edit(struct vx_ctx *ctx, struct vx_bytes bytes, const char *from,
                             const char *to)
{
    struct vx_bytes old = vx_bytes_of(from), new = vx_bytes_of(to);
    const uint8_t *at = memmem(bytes.data, bytes.size, old.data, old.size);
    cr_assert_not_null(at, "no \"%s\" to replace", from);
    size_t before = at - bytes.data, size = bytes.size - old.size + new.size;
    uint8_t *copy = vx_alloc(ctx, size, 1);
    memcpy(copy, bytes.data, before);
    memcpy(copy + before, new.data, new.size);
    memcpy(copy + before + new.size, at + old.size, size - before - new.size);
    return (struct vx_bytes){copy, size};
}

static void read_attribute(const struct vx_scene *scene, size_t draw, enum vx_semantic semantic,
                           size_t vertex, float out[4])
{
    cr_assert_lt(draw, scene->draws.count);
    const struct vx_attribute *attribute = vx_draw_attribute(&scene->draws.items[draw], semantic);
    cr_assert_not_null(attribute, "no attribute of semantic %d", semantic);
    vx_attribute_read(scene, attribute, vertex, out);
}

void vx_assert_placed(const struct vx_scene *scene, size_t draw, size_t copy, size_t vertex,
                      double x, double y, double z)
{
    float stored[4];
    read_attribute(scene, draw, VX_POSITION, vertex, stored);
    cr_assert_lt(copy, vx_draw_copies(&scene->draws.items[draw]));
    struct vx_matrix matrix = vx_draw_copy_matrix(scene, &scene->draws.items[draw], copy);
    double at[3] = {stored[0], stored[1], stored[2]}, expected[3] = {x, y, z};
    vx_matrix_apply(&matrix, at, at);
    for (int i = 0; i < 3; i++)
        cr_assert_float_eq(at[i], expected[i], 1e-4, "vertex %zu is at %g %g %g, not %g %g %g",
                           vertex, at[0], at[1], at[2], x, y, z);
}

void vx_assert_attribute(const struct vx_scene *scene, size_t draw, enum vx_semantic semantic,
                         size_t vertex, const float *expected, size_t count, float tolerance)
{
    float value[4];
    read_attribute(scene, draw, semantic, vertex, value);
    for (size_t i = 0; i < count; i++)
        cr_assert_float_eq(value[i], expected[i], tolerance, "[%zu] of vertex %zu is %g, not %g", i,
                           vertex, value[i], expected[i]);
}
