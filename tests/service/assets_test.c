#include "tests/support/bodies.h"
#include "tests/support/socket.h"

#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

/* SHA-256 of "abc", from FIPS 180-2. */
#define ABC "/v1/assets/ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"

static bool exists(const struct vx_daemon *daemon, const char *asset)
{
    return vx_http(daemon, .method = "HEAD", .target = asset).status == 200;
}

static bool same_body(struct vx_response a, struct vx_response b)
{
    return a.body.size == b.body.size && memcmp(a.body.data, b.body.data, a.body.size) == 0;
}

static bool was_cached(struct vx_response response)
{
    vx_assert_status(response, 200);
    return strstr(vx_response_header(response, "Server-Timing"),
                  "parse;dur=0;desc=\"cached\", upload;dur=0;desc=\"cached\"");
}

static void check_life_cycle(const struct vx_daemon *daemon)
{
    cr_assert_not(exists(daemon, ABC));
    vx_assert_problem(vx_http(daemon, "PUT", ABC, .body = vx_bytes_of("abd")), VX_E_HASH_MISMATCH,
                      "SHA-256");
    vx_assert_problem(vx_http(daemon, "PUT", "/v1/assets/a", .body = vx_bytes_of("abc")),
                      VX_E_HASH_MISMATCH, "64 hex");
    cr_assert_not(exists(daemon, ABC));
    vx_assert_status(vx_http(daemon, "PUT", ABC, .body = vx_bytes_of("abc")), 201);
    cr_assert_str_eq(vx_test_upload(daemon, vx_bytes_of("abc"), NULL), ABC);
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_asset_cache_entries"), 1);
    cr_assert_str_eq(
        vx_response_header(vx_http(daemon, .method = "HEAD", .target = ABC), "Content-Length"),
        "3");
    struct vx_response undrawable = vx_get(daemon, ABC "/render");
    vx_assert_problem(undrawable, VX_E_UNKNOWN_FORMAT, "");
    cr_assert_null(vx_response_header(undrawable, "ETag"));
    vx_assert_status(vx_http(daemon, .method = "DELETE", .target = ABC), 204);
    vx_assert_problem(vx_http(daemon, .method = "DELETE", .target = ABC), VX_E_ASSET_NOT_FOUND, "");
    vx_assert_problem(vx_get(daemon, ABC "/render"), VX_E_ASSET_NOT_FOUND, "upload it again");
}

static void check_validators(const struct vx_daemon *daemon, const char *view, const char *other)
{
    struct vx_response whole = vx_get(daemon, view);
    const char *tag = vx_response_header(whole, "ETag");
    cr_assert_eq(tag[0], '"');
    cr_assert_str_eq(vx_response_header(whole, "Cache-Control"), "public, max-age=86400");
    const char *known = vx_test_format("If-None-Match: \"older\", W/%s", tag);
    double jobs = vx_daemon_metric(daemon, "vertexd_jobs_total");
    struct vx_response unchanged = vx_http(daemon, .target = view, .headers = {known});
    vx_assert_status(unchanged, 304);
    cr_assert_str_eq(vx_response_header(unchanged, "ETag"), tag);
    cr_assert_null(vx_response_header(unchanged, "Transfer-Encoding"));
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_jobs_total"), jobs);
    vx_assert_status(vx_http(daemon, .target = other, .headers = {known}), 200);
}

static void check_views(const struct vx_daemon *daemon)
{
    struct vx_bytes model = vx_test_file(vx_test_ctx(), "tests/fixtures/awkward/nan-vertex.stl");
    const char *asset = vx_test_upload(daemon, model, NULL);
    const char *front = vx_test_format("%s/render?width=32", asset);
    const char *back = vx_test_format("%s/render?width=32&azimuth=200", asset);
    cr_assert_not(was_cached(vx_get(daemon, front)));
    struct vx_response second = vx_get(daemon, back);
    struct vx_response direct = vx_post(daemon, "/v1/render?width=32&azimuth=200", model);
    cr_assert(was_cached(second) && !was_cached(direct) && same_body(second, direct));
    cr_assert_str_eq(vx_response_header(second, "Vertexd-Warning"), "invalid_geometry");
    const char *inspection = vx_test_format("%s/inspect?width=32", asset);
    cr_assert(same_body(vx_get(daemon, inspection), vx_post(daemon, "/v1/inspect", model)));
    check_validators(daemon, front, back);
    check_validators(daemon, front, inspection);

    cr_assert_gt(vx_daemon_metric(daemon, "vertexd_model_cache_bytes"), 0);
    vx_assert_status(vx_http(daemon, .method = "DELETE", .target = asset), 204);
    vx_daemon_await(daemon, "vertexd_model_cache_bytes", 0);
}

static double count_of(const struct vx_daemon *daemon, const char *asset, const char *query,
                       const char *key)
{
    struct vx_response response = vx_get(daemon, vx_test_format("%s/inspect?%s", asset, query));
    vx_assert_status(response, 200);
    return cJSON_GetNumberValue(cJSON_GetObjectItem(vx_response_json(response), key));
}

static void check_bare_data(const struct vx_daemon *daemon)
{
    static const float corners[] = {9, 9, 9, 9, 9, 9, -1, -1, 3, -1, -1, 3};
    const char *asset =
        vx_test_upload(daemon, (struct vx_bytes){(const uint8_t *)corners, sizeof corners}, NULL);
    /* The same bytes read in another way are another model. */
    cr_assert_eq(count_of(daemon, asset, "layout=position:float32x2", "triangles"), 2);
    cr_assert_eq(count_of(daemon, asset, "layout=position:float32x4", "triangles"), 1);
    cr_assert_eq(count_of(daemon, asset, "layout=position:float32x4&topology=point-list", "points"),
                 3);

    struct vx_bytes scene = vx_bytes_of(vx_test_format(
        "{\"width\":8,\"color\":\"#00ff00\",\"vertices\":{\"asset\":\"%s\",\"offset\":24},"
        "\"layout\":{\"attributes\":[{\"shaderLocation\":0,\"format\":\"float32x2\"}]}}",
        strrchr(asset, '/') + 1));
    const char *view = vx_test_format("%s/render", vx_test_upload(daemon, scene, NULL));
    vx_assert_flat(vx_post(daemon, "/v1/render", scene), 0x00ff00);
    vx_assert_flat(vx_get(daemon, view), 0x00ff00);
    vx_assert_status(vx_http(daemon, .method = "DELETE", .target = asset), 204);
    vx_assert_problem(vx_post(daemon, "/v1/render", scene), VX_E_ASSET_NOT_FOUND, "");
    vx_assert_problem(vx_get(daemon, view), VX_E_ASSET_NOT_FOUND, "");
}

Test(assets, upload_once_and_view)
{
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    check_life_cycle(daemon);
    check_views(daemon);
    check_bare_data(daemon);
    vx_daemon_stop(daemon);
}

static struct vx_bytes half_of_the_cache(uint32_t color)
{
    return vx_test_padded(vx_test_flat_scene(color), VX_MIB / 2);
}

Test(assets, the_least_recently_used_make_way_unless_a_job_has_them)
{
    struct vx_daemon *daemon = vx_daemon_start("--cache-mb=1", "--timeout-ms=600000");
    struct vx_bytes whole = vx_test_padded(vx_test_flat_scene(9), VX_MIB);
    vx_test_upload(daemon, whole, NULL);
    vx_assert_problem(vx_post(daemon, "/v1/assets", vx_test_padded(whole, VX_MIB + 1)),
                      VX_E_LIMIT_EXCEEDED, "--cache-mb 1");
    const char *used = vx_test_upload(daemon, half_of_the_cache(1), NULL);
    const char *unused = vx_test_upload(daemon, half_of_the_cache(2), NULL);
    const char *view = vx_test_format("%s/render", used);
    vx_assert_flat(vx_get(daemon, view), 1);
    const char *newer = vx_test_upload(daemon, half_of_the_cache(3), NULL);
    cr_assert(!exists(daemon, unused) && exists(daemon, used));

    pid_t worker;
    int running = vx_daemon_occupy(daemon, view, (struct vx_bytes){0}, &worker);
    vx_assert_problem(vx_post(daemon, "/v1/assets", whole), VX_E_QUEUE_FULL, "--cache-mb");
    cr_assert(exists(daemon, newer), "a refused upload should evict nothing");
    vx_test_upload(daemon, half_of_the_cache(4), NULL);
    cr_assert(!exists(daemon, newer) && exists(daemon, used));
    vx_assert_status(vx_http(daemon, .method = "DELETE", .target = used), 204);
    kill(worker, SIGCONT);
    vx_assert_flat(vx_socket_receive(running), 1);
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_asset_cache_bytes"), 0.5 * VX_MIB);
    vx_daemon_stop(daemon);
}

Test(assets, many_tiny_ones_leave_descriptors_for_requests)
{
    enum { DESCRIPTORS = 200 };
    cr_assert_eq(setrlimit(RLIMIT_NOFILE, &(struct rlimit){DESCRIPTORS, DESCRIPTORS}), 0);
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    const char *last = NULL;
    for (uint32_t color = 1; color <= DESCRIPTORS + 20; color++)
        last = vx_test_upload(daemon, vx_test_flat_scene(color), NULL);
    cr_assert_gt(vx_daemon_metric(daemon, "vertexd_asset_evictions_total"), 0);
    vx_assert_flat(vx_get(daemon, vx_test_format("%s/render", last)), DESCRIPTORS + 20);
    int clients[60];
    for (uint32_t i = 0; i < VX_COUNT(clients); i++)
        clients[i] = vx_socket_post(daemon, "/v1/render", vx_test_flat_scene(i));
    for (uint32_t i = 0; i < VX_COUNT(clients); i++) {
        vx_assert_flat(vx_socket_receive(clients[i]), i);
        close(clients[i]);
    }
    vx_daemon_stop(daemon);
}
