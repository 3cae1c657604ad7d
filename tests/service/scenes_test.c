#include "tests/support/daemon.h"
#include "tests/support/load.h"
#include "tests/support/picture.h"

#include <glob.h>

/* What two rasterisers may differ by along edges. */
enum { CHANNEL_TOLERANCE = 8, PIXEL_TOLERANCE = 40 };

static void assert_same_reply(const struct vx_daemon *daemon, struct vx_bytes body,
                              struct vx_response expected)
{
    struct vx_response response = vx_post(daemon, "/v1/render", body);
    vx_assert_status(response, 200);
    cr_assert(response.body.size == expected.body.size &&
                  memcmp(response.body.data, expected.body.data, expected.body.size) == 0,
              "another picture for %.*s", (int)body.size, body.data);
}

Test(scenes, each_matches_the_picture_that_webgpu_draws)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    glob_t found;
    cr_assert_eq(glob("tests/fixtures/scenes/*.json", 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i];
        struct vx_response response = vx_post(daemon, "/v1/render", vx_test_file(ctx, path));
        vx_assert_status(response, 200);
        cr_expect_null(vx_response_header(response, "Vertexd-Warning"), "%s", path);
        const char *picture = vx_test_format("%.*spng", (int)(strlen(path) - strlen("json")), path);
        size_t differing = vx_test_count_differing(
            vx_test_decode_png(ctx, response.body),
            vx_test_decode_png(ctx, vx_test_file(ctx, picture)), CHANNEL_TOLERANCE);
        cr_expect_leq(differing, PIXEL_TOLERANCE, "%s differs at %zu pixels", path, differing);
    }
    globfree(&found);
    vx_daemon_stop(daemon);
}

Test(scenes, the_way_a_scene_was_saved_does_not_change_its_picture)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_daemon *daemon = vx_daemon_start("--cache-mb", "0");
    const char *plain = vx_test_json(ctx, "{'width':48,'positions':[0,0,0,1,0,0,0,1.5,0]}");
    const char *typed =
        vx_test_json(ctx, "// A corner.\r\n{\r\n\t'label': 'W\xfcrfel',\r\n\t'width': 48.0,"
                          "\r\n\t'positions': [ /* x y z */\r\n\t\t[0, 0, 0],\r\n\t\t"
                          "[1, 0, 0], // right\r\n\t\t[0, 15E-1, 0],\r\n\t],\r\n}\r\n");
    struct vx_response expected = vx_post(daemon, "/v1/render", vx_bytes_of(plain));
    vx_assert_status(expected, 200);
    cr_assert_gt(vx_test_covered_rect(vx_test_decode_png(ctx, expected.body)).width, 0);
    const struct vx_bytes forms[] = {
        vx_bytes_of(typed),
        vx_test_join(ctx, vx_bytes_of("\xef\xbb\xbf"), vx_bytes_of(typed)),
        vx_test_widen(ctx, typed, 2, false, true),
        vx_test_widen(ctx, typed, 2, true, false),
        vx_test_gzip(ctx, vx_test_widen(ctx, typed, 4, false, true)),
    };
    for (size_t i = 0; i < VX_COUNT(forms); i++)
        assert_same_reply(daemon, forms[i], expected);
    vx_daemon_stop(daemon);
}

Test(scenes, bad_input_is_explained_and_leaves_the_next_request_alone)
{
    static const struct {
        const char *query, *body;
        long status;
        enum vx_code code;
        const char *pointer, *mend;
    } cases[] = {
        {"", "{'positions':[0,0,0, 1,0", 400, VX_E_BAD_SYNTAX, NULL, "cut off"},
        {"", "{'positions':[0,0,0, 1,0,0, 0,1,0],'indices':[0,1,3]}", 422, VX_E_INDEX_OUT_OF_RANGE,
         "/indices", "supply more vertices"},
        {"",
         "{'vertices':[0,0,0,0],'layout':{'arrayStride':8,'attributes':[{'format':'float32x3'}]}}",
         422, VX_E_LAYOUT_OVERRUN, "/layout/attributes/0", "raise the arrayStride"},
        {"", "{'draws':[{'positions':[0,0,0],'vertexCount':3}]}", 422, VX_E_LAYOUT_OVERRUN,
         "/draws/0/vertexCount", "supply more data"},
        {"", "{'postions':[0,0,0]}", 400, VX_E_UNKNOWN_KEY, "/postions", "\"positions\""},
        {"?width=900000", "{'positions':[0,0,0]}", 413, VX_E_LIMIT_EXCEEDED, NULL, "--max-side"},
        {"", "{'width':900000,'positions':[0,0,0]}", 413, VX_E_LIMIT_EXCEEDED, NULL, "--max-side"},
        {"", "Please draw me a teapot.\n", 415, VX_E_UNKNOWN_FORMAT, NULL, "input="},
    };
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_daemon *daemon = vx_daemon_start("--cache-mb", "0");
    struct vx_bytes good = vx_test_file(ctx, "tests/fixtures/scenes/quad.json");
    struct vx_response before = vx_post(daemon, "/v1/render", good);
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_response response =
            vx_post(daemon, vx_test_format("/v1/render%s", cases[i].query),
                    vx_bytes_of(vx_test_json(ctx, "%s", cases[i].body)));
        vx_assert_status(response, cases[i].status);
        vx_assert_problem(response, cases[i].code, cases[i].mend);
        const char *pointer =
            cJSON_GetStringValue(cJSON_GetObjectItem(vx_response_json(response), "pointer"));
        if (cases[i].pointer)
            cr_assert(pointer && strcmp(pointer, cases[i].pointer) == 0, "%s", response.body.data);
        assert_same_reply(daemon, good, before);
    }
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_worker_restarts_total"), 0);
    vx_daemon_stop(daemon);
}

Test(scenes, a_count_of_zero_gives_an_empty_picture)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    const char *counts[] = {"'vertexCount':0", "'instanceCount':0", "'indices':[],'indexCount':0"};
    for (size_t i = 0; i < VX_COUNT(counts); i++) {
        const char *json = vx_test_json(ctx, "{'positions':[0,0,0, 1,0,0, 0,1,0],%s}", counts[i]);
        struct vx_response response = vx_post(daemon, "/v1/render?width=16", vx_bytes_of(json));
        vx_assert_status(response, 200);
        cr_assert_str_eq(vx_response_header(response, "Vertexd-Warning"), "empty_image");
        cr_assert_eq(vx_test_covered_rect(vx_test_decode_png(ctx, response.body)).width, 0);
    }
    vx_daemon_stop(daemon);
}
