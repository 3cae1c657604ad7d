/* Attributes, uniforms and blocks. */
#include "tests/unit/client/trial.h"

#define ARRAY(binding, format, data) \
    "{'data':" data ",'arrayStride':0,'attributes':[{" binding ",'format':'" format "'}]}"
#define ARRAYS(...) "'vertexBuffers':[" __VA_ARGS__ "]"
#define FIRST "/vertexBuffers/0/attributes/0"

enum { TEAL = 0x0066ccff };

/* Scenes read best as they are laid out here. */
/* clang-format off */

Test(client_attributes, bind_by_name_before_location)
{
    vx_expect_painted("{" TINT("layout(location = 0) in float g; layout(location = 1) in float b;",
                               "vec4(0, g, b, 1)") ","
                      ARRAYS(ARRAY("'name':'b','shaderLocation':0", "float32", "[0.8]") ","
                             ARRAY("'name':'g','shaderLocation':1", "float32", "[0.4]")) "}",
                      TEAL, 0);
    vx_expect_painted("{" TINT("layout(location = 15) in vec4 c;", "c") ","
                      ARRAYS(ARRAY("'shaderLocation':15", "unorm8x4-bgra", "[204,102,0,255]")) "}",
                      TEAL, 0);
}

Test(client_attributes, inputs_without_locations_are_numbered_as_declared)
{
    vx_expect_painted("{" TINT("in float z; in float a; in float m;", "vec4(m, z, a, 1)") ","
                      "'constants':[{'shaderLocation':0,'value':0.4},"
                      "{'shaderLocation':1,'value':0.8},{'shaderLocation':2,'value':0}]}",
                      TEAL, 0);
}

Test(client_attributes, shorthands_have_a_name_and_a_location)
{
#define SHORTHANDS "'positions':[0,0,1, 0,0,1, 0,0,1],'uvs':[0.4,0.8, 0.4,0.8, 0.4,0.8]"
    vx_expect_painted("{" SHORTHANDS "," TINT("in vec2 uv; in vec3 position;",
                                              "vec4(0, uv, position.z)") "}", TEAL, 0);
    vx_expect_painted("{" SHORTHANDS ","
                      TINT("layout(location = 1) in vec2 b; layout(location = 0) in vec3 a;",
                           "vec4(0, b, a.z)") "}", TEAL, 0);
}

Test(client_attributes, a_matrix_takes_an_attribute_for_each_column)
{
#define MATRIX TINT("layout(location = 2) in mat2 m;", "vec4(m[0], m[1])")
    vx_expect_painted("{" MATRIX "," ARRAYS(ARRAY("'shaderLocation':3", "float32x2", "[0.8,1]")) ","
                      "'constants':[{'shaderLocation':2,'value':[0,0.4]}]}", TEAL, 0);
    vx_expect_painted("{" MATRIX ",'constants':[{'name':'m','value':[0,0.4]},"
                      "{'name':'m','value':[0.8,1]}]}", TEAL, 0);
    vx_expect_painted("{" MATRIX ",'constants':[{'shaderLocation':8,'value':[0.8,1]},"
                      "{'name':'m','shaderLocation':7,'value':[0,0.4]}]}", TEAL, 0);
    vx_expect_refused("{" MATRIX ",'constants':[{'name':'m','value':[0,0.4]}]}",
                      VX_E_SHADER_MISMATCH, "/shader/vertex", "\"shaderLocation\": 3");
    vx_expect_refused("{" TINT("layout(location = 15) in mat2 m;", "vec4(m[0], m[1])") "}",
                      VX_E_SHADER_ERROR, "/shader", "location");
}

Test(client_attributes, integers_stay_exact)
{
#define INTEGERS TINT("in int i; in uint u;", "vec4(0, 0.4, 0.8, i == -16777217 && u == 4294967295u)")
    vx_expect_painted("{" INTEGERS "," ARRAYS(ARRAY("'name':'i'", "sint32", "[-16777217]") ","
                                              ARRAY("'name':'u'", "uint32", "[4294967295]")) "}",
                      TEAL, 0);
    vx_expect_painted("{" INTEGERS ",'constants':[{'name':'i','value':-16777217},"
                      "{'name':'u','value':4294967295}]}", TEAL, 0);
    vx_expect_painted("{" TINT("in vec4 c;", "c / 255.0") ","
                      ARRAYS(ARRAY("'name':'c'", "uint8x4", "[0,102,204,255]")) "}", TEAL, 0);
}

Test(client_attributes, mismatches_are_refused)
{
#define SIGNED TINT("in int i;", "vec4(i)")
    vx_expect_refused("{" SIGNED "}", VX_E_SHADER_MISMATCH, "/shader/vertex", "`int i` has no");
    vx_expect_refused("{'instanceCount':0," SIGNED "}", VX_E_SHADER_MISMATCH, "/shader/vertex", "");
    const char *formats[] = {"float32", "uint32", "snorm8"};
    for (size_t i = 0; i < VX_COUNT(formats); i++)
        vx_expect_refused(vx_test_json(vx_test_ctx(), "{" SIGNED ","
                                       ARRAYS(ARRAY("'name':'i'", "%s", "[1]")) "}", formats[i]),
                          VX_E_SHADER_MISMATCH, FIRST, "sint32");
    vx_expect_refused("{" SIGNED ",'constants':[{'name':'i','value':0.5}]}", VX_E_SHADER_MISMATCH,
                      "/constants/0", "whole");
}

Test(client_attributes, what_the_shader_ignores_is_a_warning)
{
    vx_expect_painted("{" TINT("in vec4 idle;", "vec4(0, 0.4, 0.8, 1)") ","
                      ARRAYS(ARRAY("'name':'idle'", "float32", "[1]")) "}",
                      TEAL, WARNS(UNUSED_ATTRIBUTE));
    vx_expect_painted("{" TINT("", "vec4(0, 0.4, 0.8, 1)") ",'material':{'color':'red'}}", TEAL,
                      WARNS(UNSUPPORTED_FEATURE));
}

Test(client_uniforms, every_type_arrives_in_order)
{
    static const struct { const char *name; int count; } types[] = {
        {"float", 1}, {"vec2", 2}, {"vec3", 3}, {"vec4", 4}, {"int", 1}, {"ivec2", 2}, {"ivec3", 3},
        {"ivec4", 4}, {"uint", 1}, {"uvec2", 2}, {"uvec3", 3}, {"uvec4", 4}, {"bool", 1},
        {"bvec2", 2}, {"bvec3", 3}, {"bvec4", 4}, {"mat2", 4}, {"mat2x3", 6}, {"mat2x4", 8},
        {"mat3x2", 6}, {"mat3", 9}, {"mat3x4", 12}, {"mat4x2", 8}, {"mat4x3", 12}, {"mat4", 16}};
    struct vx_ctx *ctx = vx_test_ctx();
    const char *values = "", *declarations = "", *test = "true";
    for (size_t i = 0; i < VX_COUNT(types); i++) {
        const char *numbers = "7", *type = types[i].name;
        for (int k = 1; k < types[i].count; k++)
            numbers = vx_test_json(ctx, "%s,%d", numbers, k - 1);
        values = vx_test_json(ctx, "%s'u%zu':[%s],", values, i, numbers);
        declarations = vx_test_json(ctx, "%suniform %s u%zu;", declarations, type, i);
        test = vx_test_json(ctx, "%s && u%zu == %s(%s)", test, i, type, numbers);
    }
    vx_expect_painted(vx_test_json(ctx, "{'uniforms':{%s}," PAINT("%s", "vec4(%s)") "}", values,
                                   declarations, test), 0xffffffff, 0);
}

Test(client_uniforms, arrays_and_structs)
{
#define LIST PAINT("uniform float a[6];", "vec4(a[0], a[1], a[2], 1.0 - a[3])")
    vx_expect_painted("{" LIST ",'uniforms':{'a':[0,0.4,0.8,0,9,9]}}", TEAL, 0);
    vx_expect_painted("{" LIST ",'uniforms':{'a[0]':[0,0.4,0.8]}}", TEAL, 0);
    vx_expect_painted("{" LIST ",'uniforms':{'a[2]':0.8,'a[1]':0.4}}", TEAL, 0);
    vx_expect_painted("{" LIST ",'uniforms':{'a[1]':[0.4,0.8,0,9,9]}}", TEAL, 0);
    vx_expect_painted("{" PAINT("struct S { float g; vec2 rest[2]; }; uniform S s[2];",
                                "vec4(s[0].g, s[1].g, s[1].rest[1])")
                      ",'uniforms':{'s[1].g':0.4,'s[1].rest[1]':[0.8,1]}}", TEAL, 0);
}

#define COLOR PAINT("uniform vec4 c;", "c")

Test(client_uniforms, wrong_sizes_and_values_are_refused)
{
    vx_expect_refused("{" COLOR ",'uniforms':{'c':[1,1,1]}}", VX_E_SHADER_MISMATCH, "/uniforms/c",
                      "give it 4");
    vx_expect_refused("{" COLOR ",'uniforms':{'c':[1,1,1,1,1,1,1,1]}}", VX_E_SHADER_MISMATCH,
                      "/uniforms/c", "8 numbers");
    vx_expect_refused("{" PAINT("uniform vec4 c[2];", "c[1]") ",'uniforms':{'c':[1,1,1,1,1]}}",
                      VX_E_SHADER_MISMATCH, "/uniforms/c", "4 for each element");
    vx_expect_refused("{" PAINT("uniform uint n;", "vec4(n)") ",'uniforms':{'n':-1}}",
                      VX_E_SHADER_MISMATCH, "/uniforms/n", "cannot hold -1");
}

Test(client_uniforms, unknown_names_are_warnings)
{
    const char *names[] = {"colour", "c[3]", "c.x", "", "[", "c[", "gl_DepthRange.far"};
    for (size_t i = 0; i < VX_COUNT(names); i++)
        vx_expect_painted(vx_test_json(vx_test_ctx(), "{" COLOR ",'uniforms':{'c':[0,0.4,0.8,1],"
                                       "'%s':1}}", names[i]), TEAL, WARNS(UNKNOWN_UNIFORM));
}

Test(client_uniforms, none_carries_to_the_next_draw_or_request)
{
#define SUM PAINT("uniform vec4 a, b[2]; uniform bool c;", "a + b[1] + vec4(c, 0.4, 0.8, 1)")
#define ALL_SET "'uniforms':{'a':[1,1,0,0],'b':[0,0,0,0, 0,0,1,0],'c':true}"
    vx_expect_painted("{" SUM "," ALL_SET "}", 0xffffffff, 0);
    vx_expect_painted("{" SUM "}", TEAL, 0);
    vx_expect_painted("{'draws':[{" SUM "," ALL_SET "},{" SUM "}]}", TEAL, 0);
}

#define BLOCK PAINT("uniform B { float r; vec3 rest; };", "vec4(r, rest)")

Test(client_blocks, are_read_from_any_offset)
{
    for (int offset = 0; offset <= 20; offset++)
        vx_expect_painted(vx_test_json(vx_test_ctx(), "{" BLOCK ",'buffers':{'b':{'size':64,"
                                       "'writes':[{'offset':%d,'data':{'type':'float32','values':"
                                       "[0,9,9,9,0.4,0.8,1]}}]}},'uniformBlocks':{'B':{'buffer':"
                                       "'b','offset':%d}}}", offset, offset), TEAL, 0);
}

Test(client_blocks, each_has_its_own_binding)
{
    vx_expect_painted("{" TINT("uniform A { vec4 a; }; uniform B { vec4 v; } b[2];",
                               "vec4(0, a.x, b[0].v.x, b[1].v.x)")
                      ",'uniformBlocks':{'B[1]':[1,0,0,0],'A':[0.4,0,0,0],'B[0]':[0.8,0,0,0]}}",
                      TEAL, 0);
}

Test(client_blocks, must_be_whole_and_given)
{
    vx_expect_refused("{" BLOCK ",'uniformBlocks':{'B':[0,0.4,0.8,1]}}", VX_E_SHADER_MISMATCH,
                      "/uniformBlocks/B", "needs 32 bytes, but its data has 16");
    vx_expect_painted("{" BLOCK ",'uniformBlocks':{'B':[0,0,0,0,0.4,0.8,1,0],'C':[1]}}", TEAL,
                      WARNS(UNKNOWN_UNIFORM));
    vx_expect_painted("{" BLOCK ",'uniformBlocks':{'B':[0,0,0,0,0.4,0.8,1,0]},'uniforms':{'r':1}}",
                      TEAL, WARNS(UNKNOWN_UNIFORM));
    vx_expect_refused("{" BLOCK "}", VX_E_SHADER_MISMATCH, "/uniformBlocks", "\"B\" of 32 bytes");
}

Test(client_blocks, an_index_past_the_end_finds_nothing_of_an_earlier_request)
{
#define PEEK(shade) shade("uniform B { vec4 v[2]; }; uniform int i;", "v[i] + vec4(0, 0.4, 0.8, 1)")
    const char *full = "{'output':'b','buffers':{'b':{'data':[1,1,1,1, 1,1,1,1, 1,1,1,1, 1,1,1,1]}}}";
#define PAST ",'uniformBlocks':{'B':[0,0,0,0,0,0,0,0]},'uniforms':{'i':3}}"
    cr_assert(vx_try(full).answer.data);
    vx_expect_painted("{" PEEK(PAINT) PAST, TEAL, 0);
    vx_expect_painted("{" PEEK(TINT) PAST, TEAL, 0);
}
