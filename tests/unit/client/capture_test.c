/* Captures, and the named buffers around them. */
#include "tests/unit/client/trial.h"

/* Scenes read best as they are laid out here. */
/* clang-format off */

#define COUNTER VERTEX_ONLY("out float n; void main(){ n = float(gl_VertexID + 10 * gl_InstanceID); }")
#define COUNT_INTO(target) COUNTER ",'capture':{'varyings':['n'],'buffer':" target "}"
#define POINTS "'topology':'point-list'"
#define OUTPUT(buffer) "'output':'b','buffers':{'b':" buffer "}"
#define DOUBLE(from, to) \
    "{" POINTS "," VERTEX_ONLY("in float x; out float y; void main() { y = 2.0 * x; }") \
    ",'capture':{'varyings':['y'],'buffer':'" to "'},'vertexBuffers':[{'data':{'buffer':'" from \
    "'},'attributes':[{'name':'x','format':'float32'}]}]}"

enum { TEAL = 0x0066ccff };

Test(capture, interleaves_in_the_order_named)
{
    vx_expect_floats("{" OUTPUT("{'size':56}") "," POINTS ",'vertexCount':2,"
                     VERTEX_ONLY("out float a; out mat2 m; out vec2 v; void main() {"
                                 "a = float(gl_VertexID); m = mat2(2, 3, 4, 5); v = vec2(6, 7); }")
                     ",'capture':{'varyings':['v','a','m'],'buffer':'b'}}",
                     6, 7, 0, 2, 3, 4, 5, 6, 7, 1, 2, 3, 4, 5);
    vx_expect_floats("{" OUTPUT("{'size':4}") "," POINTS ",'vertexCount':1,'shader':{'vertex':"
                     "'varying float v; void main() { v = 3.0; }','fragment':'void main() {}'},"
                     "'capture':{'varyings':['v'],'buffer':'b'}}", 3);
}

Test(capture, takes_instances_and_leaves_the_rest_alone)
{
    vx_expect_floats("{" OUTPUT("{'data':[-1,-1,-1,-1,-1,-1]}") "," POINTS ",'firstVertex':3,"
                     "'vertexCount':2,'instanceCount':2," COUNT_INTO("'b','offset':4") "}",
                     -1, 3, 4, 13, 14, -1);
    vx_expect_floats("{" OUTPUT("{'data':[-1]}") ",'vertexCount':0," COUNT_INTO("'b'") "}", -1);
}

Test(capture, takes_whole_primitives)
{
#define RAGGED "{" OUTPUT("{'size':16}") ",'vertexCount':5,'topology':'line-list'," \
               COUNT_INTO("'b'") "}"
    vx_expect_floats(RAGGED, 0, 1, 2, 3);
    cr_expect_eq(vx_try(RAGGED).ctx->warnings.raised, WARNS(COUNT_MISMATCH));
}

Test(capture, many_vertices_keep_their_order)
{
    enum { COUNT = 300000 };
    float *expected = vx_alloc(vx_test_ctx(), COUNT, sizeof *expected);
    for (int i = 0; i < COUNT; i++)
        expected[i] = (float)i;
    vx_expect_bytes("{" OUTPUT("{'size':1200000}") ",'vertexCount':300000," COUNT_INTO("'b'") "}",
                    expected, COUNT * sizeof *expected);
}

Test(capture, draws_nothing_without_a_fragment_shader)
{
#define UNSEEN "{'vertexCount':3,'capture':{'varyings':['gl_Position'],'buffer':'b'}," \
               VERTEX_ONLY("void main() {" COVER "}") ",'depthTest':true}"
    vx_expect_painted("{'buffers':{'b':{'size':48}},'draws':[" UNSEEN "]}", 0, WARNS(EMPTY_IMAGE));
    vx_expect_painted("{'buffers':{'b':{'size':48}},'draws':[" UNSEEN ",{'depthTest':true,"
                      PAINT("", "vec4(0, 0.4, 0.8, 1)") "}]}", TEAL, 0);
}

Test(capture, refusals)
{
#define ROOMY OUTPUT("{'size':400}") ",'vertexCount':4,"
    vx_expect_refused("{" OUTPUT("{'size':23}") "," POINTS ",'vertexCount':3,'instanceCount':2,"
                      COUNT_INTO("'b'") "}", VX_E_SHADER_MISMATCH, "/capture/buffer",
                      "needs 24 bytes");
    vx_expect_refused("{" ROOMY POINTS "," COUNT_INTO("'b','size':12") "}", VX_E_SHADER_MISMATCH,
                      "/capture/buffer", "room for 12");
    vx_expect_refused("{" ROOMY COUNT_INTO("'b','offset':2") "}", VX_E_BAD_LAYOUT,
                      "/capture/offset", "multiple of 4");
    vx_expect_refused("{" ROOMY "'topology':'triangle-strip'," COUNT_INTO("'b'") "}",
                      VX_E_BAD_LAYOUT, "/topology", "point-list");
    vx_expect_refused("{" ROOMY "'indices':[0,1,2]," COUNT_INTO("'b'") "}", VX_E_BAD_LAYOUT,
                      "/indices", "later draw");
    vx_expect_refused("{" ROOMY COUNTER ",'capture':{'varyings':['missing'],'buffer':'b'}}",
                      VX_E_SHADER_ERROR, "/shader", "missing");
    vx_expect_refused("{" OUTPUT("{'size':8}") ",'draws':[" DOUBLE("b", "b") "]}", VX_E_BAD_LAYOUT,
                      "/draws/0/capture/buffer", "two buffers");
    vx_expect_refused("{" ROOMY VERTEX_ONLY("uniform B { vec4 v; }; out vec4 n; void main() { n = v; }")
                      ",'uniformBlocks':{'B':{'buffer':'b'}},'capture':{'varyings':['n'],"
                      "'buffer':'b'}}", VX_E_BAD_LAYOUT, "/capture/buffer", "two buffers");
    const char *markers[] = {"gl_SkipComponents4", "gl_NextBuffer"};
    for (size_t i = 0; i < VX_COUNT(markers); i++)
        cr_expect_eq(vx_try(vx_test_json(vx_test_ctx(), "{" ROOMY COUNTER ",'capture':{'varyings':"
                                         "['%s','n'],'buffer':'b'}}", markers[i])).ctx->error.code,
                     VX_E_SHADER_ERROR);
}

Test(capture, a_stage_drawn_again_starts_from_the_same_bytes)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_stage *stage = vx_test_stage(ctx, vx_bytes_of(vx_test_json(
        ctx, "{'buffers':{'a':{'data':[1,1],'writes':[{'offset':4,'data':[3]}]},'b':{'size':8}},"
             "'draws':[" DOUBLE("a", "b") "," DOUBLE("b", "a") "]}")));
    for (int round = 0; round < 3; round++) {
        struct vx_bytes bytes = vx_test_render_stage(stage, ctx, "output=a").bytes;
        cr_assert_eq(bytes.size, 8);
        cr_expect_arr_eq(bytes.data, ((float[]){4, 12}), 8);
        vx_test_render_stage(stage, ctx, "width=4");
    }
    vx_stage_destroy(stage);
}

Test(capture, indices_are_checked_like_any_others)
{
#define INDEXED(shading) \
    "{'buffers':{'b':{'size':12}},'draws':[{'vertexCount':3,'capture':{'varyings':['i'],'buffer':" \
    "'b'}," VERTEX_ONLY("flat out int i; void main() { i = gl_VertexID + %d; }") "},{'indices':" \
    "{'buffer':'b'},'positions':[[9,9],[-1,-1],[3,-1],[-1,3]]," shading "}]}"
#define BUILT_IN "'material':{'color':'#06c'}"
#define OWN "'shader':{'vertex':'attribute vec4 position; void main() { gl_Position = position; }'," \
            "'fragment':'void main() { gl_FragColor = vec4(0, 0.4, 0.8, 1); }'}"
    struct vx_ctx *ctx = vx_test_ctx();
    vx_expect_painted(vx_test_json(ctx, INDEXED(BUILT_IN), 1), TEAL, 0);
    vx_expect_painted(vx_test_json(ctx, INDEXED(OWN), 1), TEAL, 0);
    vx_expect_refused(vx_test_json(ctx, INDEXED(BUILT_IN), 2), VX_E_INDEX_OUT_OF_RANGE,
                      "/draws/1/indices", "indices[2] is 4");
    vx_expect_refused(vx_test_json(ctx, INDEXED(OWN), -1), VX_E_INDEX_OUT_OF_RANGE,
                      "/draws/1/indices", "indices[0] is 4294967295");
    vx_try_with(ctx, vx_test_json(ctx, INDEXED(BUILT_IN), 70000), "camera=fit");
    vx_assert_error(ctx, VX_E_INDEX_OUT_OF_RANGE, "70002");
}

Test(capture, the_fit_camera_frames_what_was_captured)
{
    const char *query = "camera=fit&view=front&projection=orthographic&margin=0&shading=unlit";
    struct vx_trial trial = vx_try_with(vx_test_ctx(),
        "{'buffers':{'b':{'size':48}},'draws':[{" POINTS ",'vertexCount':4,'capture':{'varyings':"
        "['p'],'buffer':'b'}," VERTEX_ONLY("out vec3 p; void main() {"
        "p = vec3(gl_VertexID / 2, gl_VertexID & 1, 0) * 50.0 + 700.0; }") "},{'positions':"
        "{'buffer':'b'},'topology':'triangle-strip'," BUILT_IN "}]}", query);
    vx_assert_ok(trial.ctx, trial.answer.data);
    struct vx_pixels picture = vx_test_decode_png(trial.ctx, trial.answer);
    vx_assert_pixel(picture, 0, 0, TEAL, 1);
    vx_assert_pixel(picture, 3, 3, TEAL, 1);
}

Test(named_buffers, writes_run_in_order_on_this_requests_copy)
{
    vx_expect_floats("{'output':'b','buffers':{'a':{'data':[1,2,3]},'b':{'size':20,'writes':["
                     "{'offset':4,'data':{'buffer':'a'}},{'offset':8,'data':[7]},"
                     "{'offset':0,'data':{'buffer':'b','offset':12,'size':4}}]}}}", 3, 1, 7, 3, 0);
}

Test(named_buffers, every_usage_is_pooled_and_starts_from_zeros)
{
    const char *usages[] = {"static", "dynamic", "stream"};
    struct vx_ctx *ctx = vx_test_ctx();
    for (size_t i = 0; i < VX_COUNT(usages); i++) {
        vx_expect_floats(vx_test_json(ctx, "{" OUTPUT("{'data':[1,2],'usage':'%s'}") "}", usages[i]),
                         1, 2);
        uint64_t misses = vx_renderer_counters(vx_test_renderer()).buffer_pool_misses;
        vx_expect_floats(vx_test_json(ctx, "{" OUTPUT("{'size':8,'usage':'%s'}") "}", usages[i]),
                         0, 0);
        cr_expect_eq(vx_renderer_counters(vx_test_renderer()).buffer_pool_misses, misses);
    }
}
