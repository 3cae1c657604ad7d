#include "core/client/glsl/source.h"
#include "core/gl/program_cache.h"
#include "tests/unit/client/trial.h"

#define FETCH "GL_EXT_shader_framebuffer_fetch"
#define GREEN_300 "precision highp float; out vec4 c; void main() { c = vec4(0, 1, 0, 1); }"

enum { GREEN = 0x00ff00ff };

static const char *with_fragment(const char *fragment)
{
    return vx_test_json(vx_test_ctx(),
                        "{'vertexCount':3,'shader':{'vertex':'" GLSL_300 "void main(){" COVER
                        "}','fragment':'%s'}}",
                        fragment);
}

static const char *with_old_fragment(const char *fragment)
{
    return vx_test_json(vx_test_ctx(),
                        "{'positions':[[-1,-1],[3,-1],[-1,3]],'shader':{'vertex':'attribute vec4 "
                        "position; void main(){gl_Position=position;}','fragment':'%s'}}",
                        fragment);
}

static void expect_fault(const char *fragment, uint32_t line, const char *text)
{
    const struct vx_error *error =
        vx_expect_refused(with_fragment(fragment), VX_E_SHADER_ERROR, "/shader/fragment", text);
    cr_expect_eq(error->line, line, "%s\nfails on line %u", fragment, error->line);
}

Test(glsl, takes_sources_as_people_write_them)
{
    const char *sources[] = {
        "\\n   #version 300 es\\n" GREEN_300,
        "\\ufeff#version 300 es\\r\\n" GREEN_300 "\\r\\n",
        "// caf\\u00e9 \\\\ #\\r/* */ #\\tversion 300 es // yes\\r" GREEN_300,
        "#version 300 es\\n#define A 1 + \\\\\\n 1 /*\\n*/ + 1\\n#if A == 3\\n" GREEN_300
        "\\n#endif",
        "#version 300 es\\n#extension all : disable\\n" GREEN_300,
        "#version 300 es\\n#ifdef " FETCH "\\n#extension " FETCH " : require\\n#endif\\n" GREEN_300,
    };
    for (size_t i = 0; i < VX_COUNT(sources); i++)
        vx_expect_painted(with_fragment(sources[i]), GREEN, 0);
    vx_expect_painted(
        with_old_fragment("#ifdef GL_OES_standard_derivatives\\n"
                          "#extension GL_OES_standard_derivatives : enable\\n#endif\\n"
                          "precision mediump float; void main(void) {"
                          "gl_FragColor = vec4(0, dFdx(gl_FragCoord.x), 0, 1); }"),
        GREEN, 0);
    vx_expect_painted(
        with_old_fragment("#version 100\\nvoid main(){gl_FragData[0]=vec4(0,1,0,1);}"), GREEN, 0);
}

Test(glsl, errors_have_the_clients_line_numbers)
{
    expect_fault("#version 300 es\\nvoid main() {\\n  nothing;\\n}", 3, "0:3(");
    expect_fault("\\n\\n  #version 300 es\\r\\nvoid main() { nothing; }", 4, "nothing");
    expect_fault("#version 300 es\\n/*\\n\\n*/ void main() { nothing; }", 4, "nothing");
    expect_fault("#version 300 es\\n#define A \\\\\\n 1\\nvoid main() { nothing; }", 4, "nothing");
    expect_fault("#version 300 es\\n#extension all : disable\\n\\nvoid main() { 1 }", 4, "syntax");
    expect_fault("#version 300 es\\nvoid main() { int a; int error = a;\\nnothing; }", 3,
                 "nothing");
    expect_fault("#version 300 es\\n#line 70\\nvoid main() { nothing; }", 70, "nothing");
    expect_fault("#version 300 es\\n\\n/* void main() {}\\n", 3, "never closed");
    expect_fault("#version 300 es\\nvoid\\u00a0main() {}", 2, "ASCII");
    cr_expect_eq(vx_expect_refused(with_old_fragment("void main() {\\nnothing; }"),
                                   VX_E_SHADER_ERROR, "/shader/fragment", "nothing")
                     ->line,
                 2);
    vx_expect_refused("{'draws':[{" PAINT("", "vec4(1)") "},{" TINT("", "nothing") "}]}",
                      VX_E_SHADER_ERROR, "/draws/1/shader/vertex", "nothing");
}

Test(glsl, an_expression_too_long_for_a_compiler_is_refused)
{
    struct vx_ctx *ctx = vx_test_ctx();
    const char *terms = "+u";
    for (int doublings = 1; doublings <= 16; doublings++) {
        terms = vx_test_json(ctx, "%s%s", terms, terms);
        const char *source = vx_test_json(
            ctx, GLSL_300 "out vec4 c; uniform vec4 u; void main() { c = vec4(0, 1, 0, 1)%s; }",
            terms);
        if (doublings == 10)
            vx_expect_painted(with_fragment(source), GREEN, 0);
        else if (doublings > 10)
            expect_fault(source, 2, "split it");
    }
}

Test(glsl, link_errors_have_the_linkers_message)
{
    vx_expect_refused("{" PAINT("in vec4 unsent;", "unsent") "}", VX_E_SHADER_ERROR, "/shader",
                      "unsent");
    vx_expect_refused(with_fragment("#version 300 es"), VX_E_SHADER_ERROR, "/shader", "main");
    vx_expect_refused(with_fragment("void main() { gl_FragColor = vec4(1); }"), VX_E_SHADER_ERROR,
                      "/shader", "only the vertex shader has #version 300 es");
}

Test(glsl, other_versions_are_refused)
{
    const char *versions[] = {"310 es", "320 es",        "330",        "300",         "0x136 es",
                              "",       "3\\\\\\n10 es", "/**/310 es", "300 es core", "100 es"};
    for (size_t i = 0; i < VX_COUNT(versions); i++)
        expect_fault(vx_test_json(vx_test_ctx(), "\\n#version %s\\n" GREEN_300, versions[i]), 2,
                     "write #version 300 es");
    expect_fault("#version 300 es\\n#version 300 es\\n" GREEN_300, 2, "must come first");
}

Test(glsl, other_extensions_are_refused_however_spelled)
{
    const char *spellings[] = {
        "#extension " FETCH " : require",
        "#extension " FETCH ":enable",
        "#extension all : warn",
        " \\t# /* */ extension/**/" FETCH " : enable",
        "#exten\\\\\\nsion GL_EXT_shader_\\\\\\r\\nframebuffer_fetch : enable",
        "/\\\\\\n* *\\\\\\n/#extension " FETCH " : enable",
        "//\\r#extension " FETCH " : enable",
        "\\f#extension " FETCH " : enable",
        "#extension GL_EXT_frag_depth_ : enable",
        "#define GL_EXT_frag_depth " FETCH "\\n#extension GL_EXT_frag_depth : enable",
        "#define E extension\\n#E " FETCH " : enable",
        "#define H #\\nH extension " FETCH " : enable",
        "#define N\\nN #extension " FETCH " : enable",
        "#\\\\\\\\\\n\\nextension " FETCH " : enable",
        "#define disable enable\\n#extension " FETCH " : disable",
    };
    for (size_t i = 0; i < VX_COUNT(spellings); i++)
        vx_expect_refused(
            with_fragment(vx_test_json(
                vx_test_ctx(),
                "#version 300 es\\n%s\\ninout highp vec4 c; void main() { c.g += 1.0; }",
                spellings[i])),
            VX_E_SHADER_ERROR, "/shader/fragment", "");
    expect_fault("#version 300 es\\n\\n#extension " FETCH " : enable\\n" GREEN_300, 3,
                 FETCH " is not available");
}

Test(glsl, has_no_storage_buffers_images_or_counters)
{
    const char *scenes[] = {
        "{" PAINT("layout(std430) buffer B { vec4 v; };", "v") "}",
        "{" PAINT("layout(rgba8) readonly uniform highp image2D i;", "imageLoad(i, ivec2(0))") "}",
        "{" PAINT("layout(binding = 0) uniform atomic_uint n;", "vec4(atomicCounter(n))") "}"};
    for (size_t i = 0; i < VX_COUNT(scenes); i++)
        vx_expect_refused(scenes[i], VX_E_SHADER_ERROR, "/shader/fragment", "does not compile");
}

Test(glsl, the_colour_output_is_a_vec4)
{
    expect_fault("#version 300 es\\nvoid main() {}", 0, "writes no colour");
    expect_fault("#version 300 es\\nout ivec4 c; void main() { c = ivec4(1); }", 0, "ivec4");
    expect_fault(GLSL_300 "out vec3 c; void main() { c = vec3(1); }", 0, "make it a vec4");
    expect_fault(GLSL_300 "layout(location = 1) out vec4 c; void main() { c = vec4(1); }", 0,
                 "location 0");
    vx_expect_refused(with_old_fragment("void main() {}"), VX_E_SHADER_ERROR, "/shader/fragment",
                      "gl_FragColor");
    vx_expect_painted(with_fragment(GLSL_300
                                    "layout(location = 0) out vec4 c[2];"
                                    "void main() { c[0] = vec4(0,1,0,1); c[1] = vec4(1); }"),
                      GREEN, 0);
}

Test(glsl, what_is_never_written_is_zero)
{
    vx_expect_painted("{" PAINT("", "vec4(1)") "}", 0xffffffff, 0);
    vx_expect_painted(with_fragment(GLSL_300 "out vec4 c; void main() { c.ga += 1.0; }"), GREEN, 0);
    vx_expect_painted(with_old_fragment("void main() { gl_FragColor.ga += 1.0; }"), GREEN, 0);
    vx_expect_painted(with_fragment(GLSL_300 "out vec4 c; struct S { vec4 v; }; void main() {"
                                             "vec4 a[2], b; S s; a[1].g += 1.0; s.v.a += 1.0;"
                                             "c = a[0] + a[1] + b + s.v; }"),
                      GREEN, 0);
    vx_expect_floats("{'output':'b','buffers':{'b':{'data':[9,9,9,9,9,9,9]}},'vertexCount':1,"
                     "'topology':'point-list','capture':{'buffer':'b','varyings':['v',"
                     "'gl_Position','gl_PointSize']}," VERTEX_ONLY("out vec2 v; void main(){}") "}",
                     0, 0, 0, 0, 0, 0, 1);
}

Test(glsl, arrays_and_structs_start_at_zero)
{
    const char *sources[] = {
        "void main() { float x = max(1.0, 0.0), a[2], b[1 + 2]; a[1] += x; b[2] += 1.0;"
        "gl_FragColor = vec4(a[0], a[1], b[0], b[2]); }",
        "#define N 3\\nvec2 all_of[N]; struct S { vec2 v; } unused; S one;"
        "void main() { all_of[2].y += 1.0; one.v.y += 1.0; gl_FragColor = vec4(all_of[2], one.v); "
        "}",
        "struct S {\\n#ifdef NO\\nint n;\\n#endif\\nvec4 v; }; struct T { S s[2]; };\\n"
        "vec4 f() { mediump mat2 m[2]; T t[2]; t[1].s[1].v.ga += m[1][1] + 1.0; return "
        "t[1].s[1].v; }"
        "void main() { gl_FragColor = f(); }",
    };
    for (size_t i = 0; i < VX_COUNT(sources); i++)
        vx_expect_painted(with_old_fragment(vx_test_json(
                              vx_test_ctx(), "precision highp float;\\n%s", sources[i])),
                          GREEN, 0);
}

Test(glsl, zeroing_leaves_other_declarations_as_they_are)
{
    const char *sources[] = {
        "struct S { float a[2]; }; S f(S s); float g(float a[2], S s); float[2] h();"
        "void main() { float[2] a, b = float[](1.0, 1.0); const S k = S(float[](0.0, 0.0));"
        "for (S s; a[0] < 1.0; a[0]++) {} c = vec4(k.a[0], a[0], a[1], b[1]); }",
        "struct S { float x; }; void main() { struct S { vec4 v[2]; }; S s; struct { int n[2]; } t;"
        "s.v[0] = vec4(0, 1, 0, 1); c = s.v[0]; }",
        "struct S { sampler2D t; }; uniform S s; float a[2] = float[2](0.0, 1.0);"
        "void main() { c = vec4(a[0], a[1], a[0], a[1]); } float late[2];",
        "\\n#ifdef NO\\nfloat a[2]; void f(int n) {\\n#else\\nvoid f() {\\n#endif\\n}"
        "struct S { float x[2]; }; S s; void main() { c = vec4(0, 1, 0, 1); }",
        "\\n#ifdef NO\\nstruct S { int n; }; S a[2];\\n#else\\nstruct S { float x; };\\n#endif\\n"
        "void main() { S\\n#ifdef NO\\na\\n#else\\nb\\n#endif\\n; c = vec4(0, 1, 0, 1); }",
        "void main() { switch (1) { case 1: c = vec4(0); vec4 a[1]; default: c.ga = vec2(1); } }",
        "\\n#define IN uniform\\nIN float a[2]; void main() { c = vec4(a[0], 1, a[1], 1); }",
    };
    for (size_t i = 0; i < VX_COUNT(sources); i++)
        vx_expect_painted(
            with_fragment(vx_test_json(vx_test_ctx(), GLSL_300 "out vec4 c;%s", sources[i])), GREEN,
            0);
}

Test(glsl, a_point_is_one_pixel_unless_it_is_given_a_size)
{
    struct vx_trial trial = vx_try(
        "{'topology':'point-list','vertexCount':1,'shader':{'vertex':'void main(){"
        "gl_Position=vec4(.25,.25,0,1);}','fragment':'void main(){gl_FragColor=vec4(1);}'}}");
    struct vx_rect covered = vx_test_covered_rect(vx_test_decode_png(trial.ctx, trial.answer));
    cr_expect_arr_eq(&covered, (&(struct vx_rect){2, 1, 1, 1}), sizeof covered);
    vx_expect_painted("{'topology':'point-list','vertexCount':1,'shader':{'vertex':'void main(){}',"
                      "'fragment':'void main(){gl_FragColor=vec4(1);}'}}",
                      0, WARNS(EMPTY_IMAGE));
}

Test(glsl, every_precision_has_32_bits)
{
    /* Neither number survives 16 bits. */
    vx_expect_painted(
        with_fragment("#version 300 es\\nprecision mediump float; uniform lowp float zero; "
                      "uniform int none; out vec4 c; void main() { c = vec4(0, fract(zero + 4096.5)"
                      "* 2.0, 0, (none + 70000) / (none + 256) - 272); }"),
        GREEN, 0);
    vx_expect_painted(
        "{'textures':{'t':{'size':[1,1],'format':'r32float','data':[4096.5]}}," PAINT(
            "uniform sampler2D t;", "vec4(0, fract(texture(t, vec2(0)).r) * 2.0, 0, 1)") "}",
        GREEN, 0);
}

Test(glsl, clients_have_a_share_of_the_program_cache)
{
    const char *built_in = "{'positions':[[-1,-1],[3,-1],[-1,3]],'colors':[0,1,0,0,1,0,0,1,0]}";
    vx_expect_painted(built_in, GREEN, 0);
    struct vx_renderer_counters before = vx_renderer_counters(vx_test_renderer());
    const char *scene = NULL;
    for (int i = 0; i <= VX_MAX_PROGRAMS; i++) {
        scene = vx_test_json(vx_test_ctx(), "{'instanceCount':0," PAINT("", "vec4(%d)") "}", i);
        cr_assert(vx_try(scene).answer.data);
    }
    vx_try(scene);
    vx_expect_painted(built_in, GREEN, 0);
    struct vx_renderer_counters after = vx_renderer_counters(vx_test_renderer());
    cr_expect_eq(after.program_cache_misses - before.program_cache_misses, VX_MAX_PROGRAMS + 1);
    cr_expect_eq(after.program_cache_entries - before.program_cache_entries,
                 VX_MAX_CLIENT_PROGRAMS);
}

Test(glsl, no_jumble_of_pieces_lets_an_extension_through)
{
    const char *pieces[] = {
        "#", "#",  "extension ", "extension X", " ",    "\n",      "\r",   "\\",     "\\\n", "/",
        "*", "/*", "*/",         "//",          "main", "{",       "#if",  "#endif", "}",    ";",
        "(", ")",  "[",          "]",           ",",    "struct ", "int ", "void "};
    struct vx_ctx *ctx = vx_test_ctx();
    uint64_t seed = 5;
    size_t refusals = 0;
    for (int round = 0; round < 20000; round++) {
        char source[256] = "", *end = source;
        for (uint32_t count = 1 + vx_test_below(&seed, 12); count; count--)
            end = stpcpy(end, pieces[vx_test_below(&seed, VX_COUNT(pieces))]);
        struct vx_glsl glsl;
        if (!vx_glsl_adapt(ctx, source, true, "", &glsl))
            continue;
        refusals += strstr(glsl.text, "#error") != NULL;
        cr_assert(!strpbrk(glsl.text, "\\\r") && !strstr(glsl.text, "/*") &&
                      !strstr(glsl.text, "//"),
                  "%s", source);
        for (const char *at = glsl.text; (at = strchr(at, '#')); at++)
            cr_assert_neq(strncmp(at + 1 + strspn(at + 1, " "), "extension X", 11), 0, "%s",
                          source);
    }
    cr_expect_gt(refusals, 0);
}
