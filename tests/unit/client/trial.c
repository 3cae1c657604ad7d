#include "tests/unit/client/trial.h"

#include "core/client/call.h"

enum { SIDE = 4 };

static void expect_unbound(GLenum binding)
{
    GLint name = -1;
    glGetIntegerv(binding, &name);
    cr_expect_eq(name, 0, "binding 0x%x is left at %d", binding, name);
}

static void expect_unbound_at(GLenum binding, GLuint index)
{
    GLint name = -1;
    glGetIntegeri_v(binding, index, &name);
    cr_expect_eq(name, 0, "binding 0x%x[%u] is left at %d", binding, index, name);
}

static void expect_nothing_bound(void)
{
    const GLenum single[] = {GL_VERTEX_ARRAY_BINDING,        GL_UNIFORM_BUFFER_BINDING,
                             GL_PIXEL_UNPACK_BUFFER_BINDING, GL_TRANSFORM_FEEDBACK_BUFFER_BINDING,
                             GL_COPY_READ_BUFFER_BINDING,    GL_COPY_WRITE_BUFFER_BINDING,
                             GL_TRANSFORM_FEEDBACK_ACTIVE,   GL_RASTERIZER_DISCARD};
    const GLenum of_units[] = {GL_TEXTURE_BINDING_2D, GL_TEXTURE_BINDING_2D_ARRAY,
                               GL_TEXTURE_BINDING_3D, GL_TEXTURE_BINDING_CUBE_MAP,
                               GL_SAMPLER_BINDING};
    for (size_t i = 0; i < VX_COUNT(single); i++)
        expect_unbound(single[i]);
    for (GLuint unit = 0; unit < VX_MAX_SAMPLERS; unit++) {
        glActiveTexture(GL_TEXTURE0 + unit);
        for (size_t i = 0; i < VX_COUNT(of_units); i++)
            expect_unbound(of_units[i]);
    }
    for (GLuint index = 0; index < VX_MAX_BLOCKS; index++)
        expect_unbound_at(GL_UNIFORM_BUFFER_BINDING, index);
    expect_unbound_at(GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, 0);
}

struct vx_trial vx_try_with(struct vx_ctx *ctx, const char *json, const char *query)
{
    struct vx_ctx *scratch = vx_test_ctx();
    struct vx_stage *stage = vx_test_stage(scratch, vx_bytes_of(vx_test_json(scratch, "%s", json)));
    struct vx_options asked = {0}, options;
    vx_assert_ok(
        scratch,
        vx_options_parse_query(
            scratch, vx_test_json(scratch, "width=%d&antialias=false&%s", SIDE, query), &asked) &&
            vx_options_resolve(scratch, &asked, &stage->scene->options, &options));
    struct vx_rendering rendering;
    bool rendered = vx_render(stage, ctx, &options, &rendering);
    cr_assert_eq(rendered, ctx->error.code == VX_OK);
    expect_nothing_bound();
    vx_stage_destroy(stage);
    return (struct vx_trial){ctx, rendered ? rendering.bytes : (struct vx_bytes){0}};
}

struct vx_trial vx_try(const char *json)
{
    return vx_try_with(vx_test_ctx(), json, "");
}

void vx_expect_painted(const char *json, uint32_t color, uint32_t warnings)
{
    struct vx_trial trial = vx_try(json);
    cr_assert(trial.answer.data, "%s\n%s", json, trial.ctx->error.detail);
    cr_expect_eq(trial.ctx->warnings.raised, warnings, "%s\nwarns 0x%x", json,
                 trial.ctx->warnings.raised);
    struct vx_pixels picture = vx_test_decode_png(trial.ctx, trial.answer);
    for (uint32_t i = 0; i < SIDE * SIDE; i++) {
        uint32_t pixel = vx_test_pixel(picture, i % SIDE, i / SIDE);
        cr_assert_leq(vx_test_color_distance(pixel, color), 1, "%s\npaints %08x, not %08x", json,
                      pixel, color);
    }
}

void vx_expect_bytes(const char *json, const void *bytes, size_t size)
{
    struct vx_trial trial = vx_try(json);
    cr_assert(trial.answer.data, "%s\n%s", json, trial.ctx->error.detail);
    cr_assert_eq(trial.answer.size, size, "%s\ngives %zu bytes", json, trial.answer.size);
    cr_expect_arr_eq(trial.answer.data, bytes, size, "%s\ngives other bytes", json);
}

const struct vx_error *vx_expect_refused(const char *json, enum vx_code code, const char *pointer,
                                         const char *text)
{
    const struct vx_error *error = &vx_try(json).ctx->error;
    cr_expect(error->code == code && strcmp(error->pointer, pointer) == 0 &&
                  strstr(error->detail, text),
              "%s\ngives %s at \"%s\": %s", json, vx_code_name(error->code), error->pointer,
              error->detail);
    return error;
}
