/* Buffers and VAOs are reused between requests, and never show what an earlier one left. */
#include "tests/support/daemon.h"
#include "tests/support/render.h"

#define LAYOUT                                                                                     \
    "\"antialias\":false,\"width\":32,\"topology\":\"triangle-strip\",\"layout\":{\"attributes\":" \
    "["                                                                                            \
    "{\"shaderLocation\":0,\"format\":\"float32x2\"},"                                             \
    "{\"shaderLocation\":1,\"offset\":8,\"format\":\"float32x3\"}]}"

/* The vertices of a bar that is `columns` pixels wide, from the left. */
static const char *bar(unsigned columns, uint32_t color)
{
    const char *rgb = vx_test_format("%g,%g,%g", (color >> 24) / 255.0, (color >> 16 & 255) / 255.0,
                                     (color >> 8 & 255) / 255.0);
    double right = columns / 16.0 - 1;
    return vx_test_format("-1,-1,%s, %g,-1,%s, -1,1,%s, %g,1,%s", rgb, right, rgb, rgb, right, rgb);
}

static void assert_bar(const struct vx_daemon *daemon, const char *scene, unsigned columns,
                       uint32_t color)
{
    struct vx_response response = vx_post(daemon, "/v1/render", vx_bytes_of(scene));
    vx_assert_status(response, 200);
    struct vx_pixels picture = vx_test_decode_png(vx_test_ctx(), response.body);
    for (uint32_t x = 0; x < 32; x++)
        vx_assert_pixel(picture, x, x, x < columns ? color : 0, 0);
}

Test(pools, a_hundred_requests_of_one_layout_reuse_buffers_and_the_vao)
{
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    uint64_t seed = 5;
    for (int round = 0; round < 100; round++) {
        unsigned columns = 1 + vx_test_below(&seed, 32);
        uint32_t color = (uint32_t)vx_test_random(&seed) | 255;
        assert_bar(daemon, vx_test_format("{" LAYOUT ",\"vertices\":[%s]}", bar(columns, color)),
                   columns, color);
    }
    cr_assert_geq(vx_daemon_metric(daemon, "vertexd_buffer_pool_hits_total"), 90);
    cr_assert_geq(vx_daemon_metric(daemon, "vertexd_vao_cache_hits_total"), 90);
    cr_assert_geq(vx_daemon_metric(daemon, "vertexd_program_cache_hits_total"), 90);
    vx_daemon_stop(daemon);
}

Test(pools, a_recycled_buffer_never_shows_through_a_cached_vao)
{
    /* One layout, read from buffers of other size classes and at other offsets each time. The
     * earlier buffers wait in the pool, with other bars in them. */
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    for (unsigned round = 0; round < 24; round++) {
        unsigned offset = round % 4 * 20000 + round * 4;
        uint32_t color = (round * 10u << 24) | 0x4080ff;
        assert_bar(
            daemon,
            vx_test_format(
                "{" LAYOUT
                ",\"buffers\":{\"b\":{\"size\":%u,\"writes\":[{\"offset\":%u,\"data\":[%s]}]}},"
                "\"vertices\":{\"buffer\":\"b\",\"offset\":%u}}",
                offset + 80, offset, bar(round + 1, color), offset),
            round + 1, color);
    }
    cr_assert_geq(vx_daemon_metric(daemon, "vertexd_vao_cache_hits_total"), 23);
    cr_assert_geq(vx_daemon_metric(daemon, "vertexd_buffer_pool_hits_total"), 20);
    vx_daemon_stop(daemon);
}

Test(pools, a_small_request_cannot_read_what_a_large_one_left)
{
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    const uint32_t secret = 0x123456ff, own = 0xff0000ff;
    const char *large =
        vx_test_format("{" LAYOUT ",\"vertices\":[%s,%s]}", bar(32, secret), bar(32, secret));
    const char *small = vx_test_format("{" LAYOUT ",\"vertices\":[%s]", bar(4, own));

    assert_bar(daemon, large, 32, secret);
    double hits = vx_daemon_metric(daemon, "vertexd_buffer_pool_hits_total");
    assert_bar(daemon, vx_test_format("%s}", small), 4, own);
    cr_assert_gt(vx_daemon_metric(daemon, "vertexd_buffer_pool_hits_total"), hits,
                 "the two must share a buffer for this to prove anything");

    vx_assert_problem(
        vx_post(daemon, "/v1/render", vx_bytes_of(vx_test_format("%s,\"vertexCount\":8}", small))),
        VX_E_LAYOUT_OVERRUN, "");
    vx_assert_problem(vx_post(daemon, "/v1/render",
                              vx_bytes_of(vx_test_format("%s,\"indices\":[4,5,6,7]}", small))),
                      VX_E_INDEX_OUT_OF_RANGE, "");

    struct vx_response zeros = vx_post(
        daemon, "/v1/render", vx_bytes_of("{\"buffers\":{\"b\":{\"size\":160}},\"output\":\"b\"}"));
    vx_assert_status(zeros, 200);
    cr_assert(zeros.body.size == 160 && memcmp(zeros.body.data, (uint8_t[160]){0}, 160) == 0);
    vx_daemon_stop(daemon);
}
