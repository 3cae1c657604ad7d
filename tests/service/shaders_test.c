#include "tests/support/daemon.h"
#include "tests/support/glsl.h"
#include "tests/support/load.h"
#include "tests/support/picture.h"

#define RENDER "/v1/render?width=8"
#define TEAL_SCENE "{" PAINT("", "vec4(0, 0.4, 0.8, 1)") "}"

enum { TEAL = 0x0066ccff };

static struct vx_response send_scene(const struct vx_daemon *daemon, const char *json)
{
    return vx_post(daemon, RENDER, vx_bytes_of(vx_test_json(vx_test_ctx(), "%s", json)));
}

static void expect_color(struct vx_response response, uint32_t color)
{
    vx_assert_status(response, 200);
    uint32_t pixel = vx_test_pixel(vx_test_decode_png(vx_test_ctx(), response.body), 4, 4);
    cr_expect_eq(pixel, color, "the picture is %08x, not %08x", pixel, color);
}

Test(shaders, can_be_turned_off)
{
    struct vx_daemon *daemon = vx_daemon_start("--shaders=false");
    struct vx_response response = send_scene(daemon, TEAL_SCENE);
    vx_assert_status(response, 403);
    vx_assert_problem(response, VX_E_SHADERS_DISABLED, "--shaders=false");
    expect_color(send_scene(daemon, "{'positions':[[-1,-1],[3,-1],[-1,3]],'color':'#06c'}"), TEAL);
    vx_daemon_stop(daemon);
}

Test(shaders, an_error_has_its_pointer_and_line)
{
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    struct vx_response response = send_scene(daemon, "{" PAINT("\\n\\n", "nothing") "}");
    vx_assert_status(response, 422);
    vx_assert_problem(response, VX_E_SHADER_ERROR, "`nothing' undeclared");
    const cJSON *problem = vx_response_json(response);
    cr_expect_eq(cJSON_GetNumberValue(cJSON_GetObjectItem(problem, "line")), 4);
    cr_expect_str_eq(cJSON_GetStringValue(cJSON_GetObjectItem(problem, "pointer")),
                     "/shader/fragment");
    expect_color(send_scene(daemon, TEAL_SCENE), TEAL);
    vx_daemon_stop(daemon);
}

/* Mesa ends a pixel's loops after 65,535 rounds in all, so it takes many pixels to be endless. */
#define ENDLESS_SCENE                                                          \
    "{'height':2048,'width':2048," PAINT(                                      \
        "float spin(float x) { while (x < 2.0) x = sin(x + 1.0); return x; }", \
        "vec4(spin(fract(gl_FragCoord.x)))") "}"

Test(shaders, an_endless_one_ends_in_504_and_a_fresh_worker)
{
    struct vx_daemon *daemon = vx_daemon_start("--timeout-ms=5000");
    pid_t first, second;
    cr_assert_eq(vx_daemon_workers(daemon, &first, 1), 1);
    struct vx_response response =
        vx_post(daemon, "/v1/render", vx_bytes_of(vx_test_json(vx_test_ctx(), ENDLESS_SCENE)));
    vx_assert_status(response, 504);
    vx_assert_problem(response, VX_E_TIMEOUT, "--timeout-ms");
    vx_daemon_await(daemon, "vertexd_worker_restarts_total", 1);
    for (double since = 0; vx_get(daemon, "/readyz").status != 200;)
        vx_test_pause(&since, "a fresh worker");
    expect_color(send_scene(daemon, TEAL_SCENE), TEAL);
    cr_assert_eq(vx_daemon_workers(daemon, &second, 1), 1);
    cr_expect_neq(first, second);
    vx_daemon_stop(daemon);
}

#define EVERY_INPUT                                                                   \
    TINT("in float a; uniform float u; uniform sampler2D t; uniform B { float b; };", \
         "vec4(u + texture(t, vec2(0)).r, a, b, 1)")
#define CONSTANT "'constants':[{'name':'a','value':0.4}]"
#define BLOCK "'uniformBlocks':{'B':[0.8,0,0,0]}"

Test(shaders, a_cached_program_carries_nothing_to_the_next_request)
{
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    expect_color(send_scene(daemon, "{" EVERY_INPUT "," CONSTANT "," BLOCK ",'uniforms':{'u':0.2},"
                                    "'textures':{'t':{'size':[1,1],'data':[51,0,0,0]}}}"),
                 0x6666ccff);
    double misses = vx_daemon_metric(daemon, "vertexd_program_cache_misses_total");
    struct vx_response bare = send_scene(daemon, "{" EVERY_INPUT "," CONSTANT "," BLOCK "}");
    expect_color(bare, TEAL);
    cr_expect_str_eq(vx_response_header(bare, "Vertexd-Warning"), "missing_texture");
    vx_assert_problem(send_scene(daemon, "{" EVERY_INPUT "," BLOCK "}"), VX_E_SHADER_MISMATCH,
                      "`float a` has no attribute");
    vx_assert_problem(send_scene(daemon, "{" EVERY_INPUT "," CONSTANT "}"), VX_E_SHADER_MISMATCH,
                      "block B has no data");
    cr_expect_eq(vx_daemon_metric(daemon, "vertexd_program_cache_misses_total"), misses);
    vx_daemon_stop(daemon);
}

Test(shaders, a_capture_comes_back_as_bytes)
{
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    struct vx_response response = send_scene(
        daemon,
        "{'output':'b','buffers':{'b':{'size':12}},'positions':[1,2,3],'topology':"
        "'point-list','uniforms':{'typo':1},'capture':{'varyings':['v'],'buffer':'b'}," VERTEX_ONLY(
            "in vec3 position; out vec3 v; void main() { v = position.zyx; }") "}");
    vx_assert_status(response, 200);
    cr_expect_str_eq(vx_response_header(response, "Content-Type"), "application/octet-stream");
    cr_expect_str_eq(vx_response_header(response, "Vertexd-Warning"), "unknown_uniform");
    cr_assert_eq(response.body.size, 12);
    cr_expect_arr_eq(response.body.data, ((float[]){3, 2, 1}), 12);
    vx_daemon_stop(daemon);
}
