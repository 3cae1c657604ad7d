#include "core/image/encode.h"
#include "tests/unit/client/trial.h"

/* Scenes read best as they are laid out here. */
/* clang-format off */

#define SAMPLE(type, at) PAINT("uniform highp " type " t;", "vec4(texture(t, " at "))")
#define FLAT SAMPLE("sampler2D", "vec2(0)")
#define TEXTURE(keys) ",'textures':{'t':{" keys "}}"
#define TEAL_TEXEL "'size':[1,1],'data':[0,102,204,255]"

enum { TEAL = 0x0066ccff };

static uint64_t textures_taken(void)
{
    struct vx_renderer_counters counters = vx_renderer_counters(vx_test_renderer());
    return counters.texture_pool_hits + counters.texture_pool_misses;
}

Test(client_textures, the_pool_keeps_each_to_its_target)
{
#define SIX "'size':[1,1,6],'data':[9,9,9,9, 9,9,9,9, 9,9,9,9, 0,102,204,255, 9,9,9,9, 9,9,9,9]"
    for (int round = 0; round < 2; round++) {
        vx_expect_painted("{" SAMPLE("sampler2DArray", "vec3(0, 0, 3)")
                          TEXTURE("'dimension':'2d-array'," SIX) "}", TEAL, 0);
        vx_expect_painted("{" SAMPLE("sampler3D", "vec3(0.6)")
                          TEXTURE("'dimension':'3d'," SIX) "}", TEAL, 0);
        vx_expect_painted("{" SAMPLE("samplerCube", "vec3(0, -1, 0)")
                          TEXTURE("'dimension':'cube'," SIX) "}", TEAL, 0);
    }
    struct vx_renderer_counters counters = vx_renderer_counters(vx_test_renderer());
    cr_expect_eq(counters.texture_pool_misses, 3);
    cr_expect_eq(counters.texture_pool_hits, 3);
}

Test(client_textures, every_format_uploads)
{
#define X(name, ...) name,
    const char *formats[] = {VX_TEXEL_FORMATS(X)};
#undef X
    for (size_t i = 0; i < VX_COUNT(formats); i++) {
        const char *name = formats[i];
        const char *prefix = strstr(name, "uint") ? "u" : strstr(name, "sint") ? "i" : "";
        int one = strstr(name, "unorm") ? 255 : strstr(name, "snorm") ? 127 : 1;
        vx_expect_painted(vx_test_json(vx_test_ctx(),
                                       "{" PAINT("uniform highp %ssampler2D t;",
                                                 "vec4(0, 0.4, 0.8, texture(t, vec2(0)).r)")
                                       TEXTURE("'size':[1,1],'format':'%s','data':[%d,0,%d,0]") "}",
                                       prefix, name, one, one), TEAL, 0);
    }
}

Test(client_textures, a_recycled_one_keeps_neither_texels_nor_settings)
{
    vx_expect_painted("{" FLAT TEXTURE("'size':[1,1],'format':'bgra8unorm','data':[1,2,3,255]") "}",
                      0x030201ff, 0);
    vx_expect_painted("{" FLAT TEXTURE(TEAL_TEXEL) "}", TEAL, 0);
    vx_expect_painted("{" FLAT "}", 0x000000ff, WARNS(MISSING_TEXTURE));

#define SMALLEST PAINT("uniform highp sampler3D t;", "textureLod(t, vec3(0), 9.0)")
#define MIPMAPPED(data) TEXTURE("'dimension':'3d','size':[1,1,2],'filter':'mipmap','data':" data)
    vx_expect_painted("{" SMALLEST MIPMAPPED("[255,0,0,255, 255,0,0,255]") "}", 0xff0000ff, 0);
    vx_expect_painted("{" SMALLEST MIPMAPPED("[0,0,200,255, 0,204,208,255]") "}", TEAL, 0);
}

Test(client_textures, filter_and_wrap)
{
#define PAIR "'size':[2,1],'data':[0,0,0,255, 200,0,0,255]"
#define OUTSIDE SAMPLE("sampler2D", "vec2(1.375, 0)")
    vx_expect_painted("{" OUTSIDE TEXTURE(PAIR) "}", 0xc80000ff, 0);
    vx_expect_painted("{" OUTSIDE TEXTURE(PAIR ",'wrap':'repeat'") "}", 0x000000ff, 0);
    vx_expect_painted("{" OUTSIDE TEXTURE(PAIR ",'wrap':'repeat','filter':'linear'") "}",
                      0x320000ff, 0);
    vx_expect_painted("{" OUTSIDE TEXTURE(PAIR ",'wrap':'mirror-repeat','filter':'linear'") "}",
                      0x960000ff, 0);
}

Test(client_textures, an_images_first_row_is_at_v_0)
{
    struct vx_ctx *ctx = vx_test_ctx();
    uint8_t rows[] = {0, 102, 204, 255, 255, 0, 0, 255};
    struct vx_bytes png;
    vx_assert_ok(ctx, vx_encode(ctx, &(struct vx_pixels){rows, 1, 2, 4}, 1,
                                &(struct vx_options){0}, &png));
    const char *image = vx_test_json(ctx, "{'base64':'%s'}", vx_test_base64(ctx, png));
    vx_expect_painted(vx_test_json(ctx, "{" FLAT TEXTURE("'image':%s") "}", image), TEAL, 0);
    vx_expect_painted(vx_test_json(ctx, "{" FLAT TEXTURE("'image':%s,'format':'rgba8unorm-srgb'")
                                   "}", image), 0x00229aff, 0);
    vx_expect_painted(vx_test_json(ctx, "{'positions':[[-1,-1],[3,-1],[-1,3]],'uvs':[0,0.25,"
                                   "0,0.25,0,0.25],'material':{'texture':%s}}", image), TEAL, 0);
    vx_expect_refused(vx_test_json(ctx, "{" FLAT TEXTURE("'image':%s,'format':'r32float'") "}",
                                   image), VX_E_BAD_TEXTURE, "/textures/t", "rgba8unorm");
    vx_expect_refused("{" FLAT TEXTURE("'image':[1,2,3]") "}", VX_E_BAD_TEXTURE, "/textures/t",
                      "cannot be decoded");
}

Test(client_textures, a_named_buffer_is_uploaded_once_from_any_offset)
{
#define SHARED "{" FLAT TEXTURE("'size':[1,1],'data':{'buffer':'b','offset':1}") "}"
    vx_expect_painted("{'buffers':{'b':{'data':[9,0,102,204,255]}},"
                      "'draws':[" SHARED "," SHARED "," SHARED "]}", TEAL, 0);
    cr_expect_eq(textures_taken(), 1);
}

Test(client_textures, captured_texels_are_current)
{
#define MAKE(value) "{'topology':'point-list','vertexCount':1,'capture':{'varyings':['v']," \
                    "'buffer':'b'}," VERTEX_ONLY("out vec4 v; void main() { v = " value "; }") "}"
#define MADE "{'size':[1,1],'format':'rgba32float','data':{'buffer':'b'}}"
#define SHOW "{" PAINT("uniform sampler2D s, t;", "texture(s, vec2(0)) + texture(t, vec2(0))") \
             ",'textures':{'s':" MADE ",'t':" MADE "}}"
    vx_expect_painted("{'buffers':{'b':{'size':16}},'draws':[" MAKE("vec4(1)") "," SHOW ","
                      MAKE("vec4(0, 0.2, 0.4, 0.5)") "," SHOW "]}", TEAL, 0);
    cr_expect_eq(textures_taken(), 2);
}

Test(client_textures, a_scene_may_have_more_than_the_stage_keeps)
{
    struct vx_ctx *ctx = vx_test_ctx();
    const char *draws = "";
    for (int i = 0; i < 102; i++)
        draws = vx_test_json(ctx, "%s{'blend':'add'," FLAT
                             TEXTURE("'size':[1,1],'data':[0,1,2,255]") "},", draws);
    vx_expect_painted(vx_test_json(ctx, "{'draws':[%s]}", draws), TEAL, 0);
}

Test(client_textures, samplers_go_by_name)
{
    vx_expect_painted("{" PAINT("struct S { sampler2D t; }; uniform S s; uniform sampler2D a[2];",
                                "vec4(0, texture(a[0], vec2(0)).r, texture(a[1], vec2(0)).r,"
                                "texture(s.t, vec2(0)).r)") ",'uniforms':{'a':[5,5]},'textures':{"
                      "'s.t':{'size':[1,1],'data':[255,0,0,0]},"
                      "'a[1]':{'size':[1,1],'data':[204,0,0,0]},"
                      "'a':{'size':[1,1],'data':[102,0,0,0]}}}", TEAL, 0);
    vx_expect_painted("{" FLAT ",'textures':{'tt':{" TEAL_TEXEL "}}}", 0x000000ff,
                      WARNS(MISSING_TEXTURE) | WARNS(UNKNOWN_UNIFORM));
}

Test(client_textures, mismatches_are_refused)
{
#define UNSIGNED SAMPLE("usampler2D", "vec2(0)")
    vx_expect_refused("{" SAMPLE("sampler3D", "vec3(0)") TEXTURE(TEAL_TEXEL) "}",
                      VX_E_SHADER_MISMATCH, "/textures/t", "\"dimension\": \"3d\"");
    vx_expect_refused("{" UNSIGNED TEXTURE(TEAL_TEXEL) "}", VX_E_SHADER_MISMATCH, "/textures/t",
                      "a uint format");
    vx_expect_refused("{" FLAT TEXTURE(TEAL_TEXEL ",'format':'r32sint'") "}", VX_E_SHADER_MISMATCH,
                      "/textures/t", "cannot read r32sint");
    vx_expect_refused("{" UNSIGNED TEXTURE(TEAL_TEXEL ",'format':'r8uint','filter':'linear'") "}",
                      VX_E_BAD_TEXTURE, "/textures/t", "nearest");
    vx_expect_refused("{" UNSIGNED "}", VX_E_SHADER_MISMATCH, "/textures", "has no texture");
    vx_expect_refused("{" SAMPLE("sampler2DShadow", "vec3(0)") "}", VX_E_SHADER_MISMATCH, "/shader",
                      "depth texture");
    vx_expect_refused("{" FLAT TEXTURE("'size':[2,1],'format':'rgb32float','filter':'mipmap',"
                                       "'data':[1,1,1,1,1,1]") "}",
                      VX_E_BAD_TEXTURE, "/textures/t", "mipmaps");
}

Test(client_textures, limits)
{
#define TWO "{'draws':[{" FLAT TEXTURE(PAIR) "},{" FLAT TEXTURE(TEAL_TEXEL) "}]}"
    for (uint64_t limit = 2; limit <= 3; limit++) {
        struct vx_ctx *ctx = vx_test_ctx();
        vx_test_limits(ctx)->value[VX_LIMIT_TEXTURE_PIXELS] = limit;
        cr_expect_eq(vx_try_with(ctx, TWO, "").answer.data != NULL, limit == 3);
        if (limit == 2)
            vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "--max-texture-pixels");
    }
    vx_expect_refused("{'buffers':{'b':{'size':65536}}," SAMPLE("sampler3D", "vec3(0)")
                      TEXTURE("'dimension':'3d','size':[1,1,16384],'data':{'buffer':'b'}") "}",
                      VX_E_LIMIT_EXCEEDED, "/textures/t", "this device takes at most");
}

Test(client_textures, any_allocation_may_fail)
{
    const char *scene = "{'buffers':{'b':{'size':64}},'uniforms':{'u':[0,0,0,0]},'uniformBlocks':"
                        "{'B':{'buffer':'b','offset':4}},"
                        PAINT("uniform sampler2D t; uniform vec4 u; uniform B { vec4 v; };",
                              "texture(t, vec2(0)) + u + v") TEXTURE(TEAL_TEXEL) "}";
    struct vx_trial whole = vx_try(scene);
    cr_assert(whole.answer.data);
    for (uint64_t nth = 1; nth <= vx_arena_requests(whole.ctx->arena); nth++) {
        struct vx_ctx *ctx = vx_test_ctx();
        vx_arena_fail_at(ctx->arena, nth);
        vx_try_with(ctx, scene, "");
        vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "memory");
    }
    vx_expect_painted(scene, TEAL, 0);
}
