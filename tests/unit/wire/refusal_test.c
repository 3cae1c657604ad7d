#include "tests/support/load.h"

#define TRIANGLE "'positions':[0,0,0, 1,0,0, 0,1,0]"
#define SHADER "'shader':{'vertex':'v','fragment':'f'},'vertexCount':3"
#define LAYOUT(keys) "{'vertices':[0,0,0,0,0,0],'layout':{" keys "}}"

struct refusal {
    const char *json;
    enum vx_code code;
    const char *pointer, *mention;
};

static void assert_refusals(const struct refusal *cases, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_scene scene;
        const char *json = vx_test_json(ctx, "%s", cases[i].json);
        cr_assert_not(vx_test_load(ctx, vx_bytes_of(json), "", &scene), "%s", json);
        vx_assert_error(ctx, cases[i].code, cases[i].mention);
        cr_assert_str_eq(ctx->error.pointer, cases[i].pointer, "%s: %s", json, ctx->error.pointer);
    }
}

Test(refusal, keys_and_values)
{
    static const struct refusal cases[] = {
        {"{'verticies':[]}", VX_E_UNKNOWN_KEY, "/verticies", "\"vertices\""},
        {"{'Width':5}", VX_E_UNKNOWN_KEY, "/Width", "\"width\""},
        {"{'a/b~':5}", VX_E_UNKNOWN_KEY, "/a~1b~0", "did you mean"},
        {"{'draws':[{" TRIANGLE "},{'topolgy':1}]}", VX_E_UNKNOWN_KEY, "/draws/1/topolgy",
         "topology"},
        {"{" TRIANGLE "," TRIANGLE "}", VX_E_BAD_SYNTAX, "/positions", "twice"},
        {"{'buffers':{'a':[1],'a':[2]}}", VX_E_BAD_SYNTAX, "/buffers/a", "twice"},
        {"{" TRIANGLE ",'draws':[]}", VX_E_BAD_VALUE, "/positions", "into a draw"},
        {"{" TRIANGLE ",'topology':'triangle-lst'}", VX_E_BAD_VALUE, "/topology",
         "\"triangle-list\""},
        {"{" TRIANGLE ",'vertexCount':-1}", VX_E_BAD_VALUE, "/vertexCount", "0 or more"},
        {"{" TRIANGLE ",'vertexCount':NaN}", VX_E_BAD_VALUE, "/vertexCount", "finite"},
        {"{" TRIANGLE ",'indexCount':3}", VX_E_BAD_VALUE, "/indexCount", "indices"},
        {"{" TRIANGLE ",'transform':[1,2]}", VX_E_BAD_VALUE, "/transform", "give 16"},
        {"{" TRIANGLE ",'width':[5]}", VX_E_BAD_VALUE, "/width", "single value"},
        {"{" TRIANGLE ",'material':{'color':'rde'}}", VX_E_BAD_VALUE, "/material/color", "red"},
        {"[1,2,3]", VX_E_BAD_VALUE, "", "an object"},
        {"```json\n{}\n```", VX_E_BAD_SYNTAX, "", "Markdown"},
        {"{}", VX_E_NO_GEOMETRY, "", "positions"},
        {"{'positions':[]}", VX_E_NO_GEOMETRY, "", "positions"},
        {"{'draws':[{}]}", VX_E_NO_GEOMETRY, "/draws/0", "positions"},
    };
    assert_refusals(cases, VX_COUNT(cases));
}

Test(refusal, numbers_and_data)
{
    static const struct refusal cases[] = {
        {"{'positions':[0,\n1 2]}", VX_E_BAD_SYNTAX, "/positions", "element 2, on line 2"},
        {"{'positions':[0,,1]}", VX_E_BAD_SYNTAX, "/positions", "a number belongs"},
        {"{'positions':[[0][1]]}", VX_E_BAD_SYNTAX, "/positions", "comma"},
        {"{'positions':[0,0,0", VX_E_BAD_SYNTAX, "", "cut off"},
        {"{'positions':[0,0,0, // first  1,1,1]}", VX_E_BAD_SYNTAX, "", "--data-binary"},
        {"{'positions':[0,NaN,0]}", VX_E_BAD_VALUE, "/positions", "`NaN` as element 1"},
        {"{'positions':[0,null,0]}", VX_E_BAD_VALUE, "/positions", "finite"},
        {"{'positions':[0,1e999,0]}", VX_E_BAD_VALUE, "/positions", "finite"},
        {"{'positions':[0,1e39,0]}", VX_E_BAD_VALUE, "/positions", "float32"},
        {"{'positions':[0,'1',0]}", VX_E_BAD_VALUE, "/positions/1", "without quotes"},
        {"{'positions':{'0':1,'2':1,'3':1}}", VX_E_BAD_VALUE, "/positions", "without gaps"},
        {"{'positions':{'0':1,'2':1,}}", VX_E_BAD_VALUE, "/positions", "without gaps"},
        {"{'positions':'cube'}", VX_E_BAD_VALUE, "/positions", "base64"},
        {"{'positions':{'base64':'A*'}}", VX_E_BAD_VALUE, "/positions/base64", "character 2"},
        {"{'positions':{'buffer':'b'}}", VX_E_BAD_LAYOUT, "/positions/buffer", "declare it"},
        {"{'positions':{'asset':'abc'}}", VX_E_BAD_VALUE, "/positions/asset", "64 hex"},
        {"{'positions':{'asset':'0123456789012345678901234567890123456789012345678901234567890123'}"
         "}",
         VX_E_ASSET_NOT_FOUND, "/positions/asset", "upload it again"},
        {"{" TRIANGLE ",'indices':[0,1,256],'indexFormat':'uint8'}", VX_E_BAD_VALUE, "/indices",
         "0 to 255"},
        {"{" TRIANGLE ",'indices':[0,1,1.5]}", VX_E_BAD_VALUE, "/indices", "whole numbers"},
        {"{'buffers':{'b':{'size':8}},'positions':{'buffer':'b','offset':4,'size':1e300}}",
         VX_E_LAYOUT_OVERRUN, "/positions/size", "only 4 bytes"},
        {"{'buffers':{'b':{'size':1e18}}}", VX_E_LIMIT_EXCEEDED, "", "--max-buffers-mb"},
        {"{'buffers':{'b':{'data':{'buffer':'b'}}}}", VX_E_BAD_LAYOUT, "/buffers/b/data/buffer",
         "no data"},
        {"{'buffers':{'b':{'size':4,'writes':[{'offset':1,'data':[1]}]}}}", VX_E_LAYOUT_OVERRUN,
         "/buffers/b/writes/0", "larger"},
        {"{'buffers':{'b':{'size':8,'writes':[{'offset':1,'data':{'buffer':'b','size':4}}]}}}",
         VX_E_BAD_LAYOUT, "/buffers/b/writes/0", "overlap"},
        {"{'buffers':{'b':[0,0,0]},'positions':{'buffer':'b'},'indices':{'buffer':'b'}}",
         VX_E_BAD_LAYOUT, "/buffers/b", "float32 and uint32"},
    };
    assert_refusals(cases, VX_COUNT(cases));
}

Test(refusal, layouts_and_ranges)
{
    static const struct refusal cases[] = {
        {LAYOUT("'attributes':[{'format':'float32x2'},{'format':'unorm8x4'}]"), VX_E_BAD_LAYOUT,
         "/vertices", "base64"},
        {LAYOUT("'arrayStride':3,'attributes':[{'format':'float32x3'}]"), VX_E_LAYOUT_OVERRUN,
         "/layout/attributes/0", "count bytes"},
        {LAYOUT("'attributes':[{'format':'float32x3','offset':16}]"), VX_E_LAYOUT_OVERRUN,
         "/layout/attributes/0", "only 24 bytes"},
        {LAYOUT("'attributes':[{'format':'float3'}]"), VX_E_BAD_VALUE,
         "/layout/attributes/0/format", "did you mean \"float32"},
        {LAYOUT("'attributes':[{'size':3,'type':1}]"), VX_E_BAD_VALUE, "/layout/attributes/0/type",
         "UNSIGNED_BYTE"},
        {LAYOUT("'attributes':[{'location':0,'size':2},{'location':0,'size':2}]"), VX_E_BAD_LAYOUT,
         "/layout/attributes/1", "its own"},
        {LAYOUT("'attributes':[{'location':3,'size':2}]"), VX_E_BAD_LAYOUT, "", "no position"},
        {"{" TRIANGLE ",'constants':[{'semantic':'position','value':1}]}", VX_E_BAD_LAYOUT,
         "/positions", "same semantic"},
        {"{'positions':[[0,0,0],[1,0],[0,1,0,1]]}", VX_E_BAD_LAYOUT, "/positions",
         "different lengths"},
        {"{" TRIANGLE ",'indices':[[0,1,2,0]]}", VX_E_BAD_LAYOUT, "/indices", "into triangles"},
        {"{'positions':[0,0,0,0]}", VX_E_LAYOUT_OVERRUN, "/positions", "4 numbers"},
        {"{" TRIANGLE ",'colors':[1,1,1]}", VX_E_LAYOUT_OVERRUN, "/colors", "3 or 4"},
        {"{" TRIANGLE ",'colors':[255,0,0, 0,0,0, 0,0,0]}", VX_E_BAD_VALUE, "/colors", "255"},
        {"{" TRIANGLE ",'vertexCount':4}", VX_E_LAYOUT_OVERRUN, "/vertexCount", "holds 3"},
        {"{" TRIANGLE ",'firstVertex':4294967295,'vertexCount':2}", VX_E_LAYOUT_OVERRUN,
         "/vertexCount", "firstVertex"},
        {"{" TRIANGLE ",'indices':[0,1,2],'firstIndex':4}", VX_E_LAYOUT_OVERRUN, "/firstIndex",
         "only 3"},
        {"{'draws':[{" TRIANGLE ",'indices':[0,3,1]}]}", VX_E_INDEX_OUT_OF_RANGE,
         "/draws/0/indices", "indices[1] is 3"},
        {"{" TRIANGLE ",'indices':[0,1,2],'baseVertex':-1}", VX_E_INDEX_OUT_OF_RANGE, "/indices",
         "-1 with"},
        {"{" TRIANGLE ",'indices':[0,1,65535],'indexFormat':'uint16'}", VX_E_INDEX_OUT_OF_RANGE,
         "/indices", "restarts only"},
        {"{" TRIANGLE ",'instanceCount':2,'vertexBuffers':[{'data':[1],'stepMode':'instance',"
         "'attributes':[{'format':'float32','semantic':'scale'}]}]}",
         VX_E_LAYOUT_OVERRUN, "/instanceCount", "/vertexBuffers/0/attributes/0 holds 1"},
    };
    assert_refusals(cases, VX_COUNT(cases));
}

Test(refusal, shaders)
{
    static const struct refusal cases[] = {
        {"{'shader':{'vertex':'v'}}", VX_E_BAD_VALUE, "/shader/fragment", "missing"},
        {"{'shader':{'vertex':'v','fragment':'f'}}", VX_E_BAD_LAYOUT, "/vertexCount",
         "vertexCount"},
        {"{" TRIANGLE ",'uniforms':{'a':1}}", VX_E_BAD_VALUE, "/uniforms", "\"shader\""},
        {"{" SHADER ",'uniforms':{'a':'red'}}", VX_E_BAD_VALUE, "/uniforms/a", "number"},
        {"{" SHADER ",'capture':{'varyings':['a'],'buffer':'out'}}", VX_E_BAD_LAYOUT,
         "/capture/buffer", "declare it under \"buffers\""},
        {"{" SHADER ",'textures':{'t':{'size':[2,2],'data':[1,2,3,4]}}}", VX_E_BAD_TEXTURE,
         "/textures/t", "needs 16 bytes"},
        {"{" SHADER ",'textures':{'t':{'dimension':'cube','size':[2,1],'data':[]}}}",
         VX_E_BAD_TEXTURE, "/textures/t/size", "square"},
        {"{" SHADER ",'textures':{'t':{'size':[1e9,1],'data':[]}}}", VX_E_LIMIT_EXCEEDED, "",
         "--max-texture-side"},
    };
    assert_refusals(cases, VX_COUNT(cases));
}
