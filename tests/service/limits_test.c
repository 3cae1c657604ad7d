#include "tests/support/bodies.h"
#include "tests/support/socket.h"

#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

#define POST "POST /v1/render HTTP/1.1\r\nHost: t\r\n"

static int declare(const struct vx_daemon *daemon, uint64_t size, const char *more)
{
    return vx_socket_open(
        daemon, vx_test_format(POST "Content-Length: %llu\r\n%s\r\n", (long long)size, more));
}

/* As Python's http.client does it: all of the body first, and only then the reply. */
static struct vx_response write_then_read(const struct vx_daemon *daemon, struct vx_bytes body,
                                          bool chunked)
{
    int socket =
        chunked ? vx_socket_open(daemon, vx_test_format(POST "Transfer-Encoding: chunked\r\n\r\n"
                                                             "%zx\r\n",
                                                        body.size))
                : declare(daemon, body.size, "");
    vx_socket_send(socket, body);
    vx_socket_send(socket, vx_bytes_of(chunked ? "\r\n0\r\n\r\n" : ""));
    struct vx_response response = vx_socket_receive(socket);
    close(socket);
    return response;
}

static void check_body_limit(const struct vx_daemon *daemon, bool chunked)
{
    struct vx_bytes scene = vx_test_flat_scene(7);
    vx_assert_flat(write_then_read(daemon, vx_test_padded(scene, 2 * VX_MIB), chunked), 7);
    const size_t sizes[] = {2 * VX_MIB + 1, 24 * VX_MIB};
    for (size_t i = 0; i < VX_COUNT(sizes); i++) {
        struct vx_bytes body = vx_test_padded(scene, sizes[i]);
        const char *framing = chunked ? "Transfer-Encoding: chunked" : NULL;
        vx_assert_problem(write_then_read(daemon, body, chunked), VX_E_LIMIT_EXCEEDED,
                          "--max-body-mb");
        vx_assert_problem(vx_http(daemon, "POST", "/v1/render", body, {framing}),
                          VX_E_LIMIT_EXCEEDED, "--max-body-mb");
        vx_assert_problem(vx_http(daemon, "POST", "/v1/render", body, {"Expect:", framing}),
                          VX_E_LIMIT_EXCEEDED, "--max-body-mb");
    }
}

static void check_bytes_in_flight(const struct vx_daemon *daemon)
{
    struct vx_bytes scene = vx_test_flat_scene(8);
    int holder = declare(daemon, 2 * VX_MIB, "");
    vx_socket_send(holder, vx_test_padded(scene, 2 * VX_MIB - 1));
    vx_daemon_await(daemon, "vertexd_inflight_bytes", 2 * VX_MIB - 1);
    for (int chunked = 0; chunked < 2; chunked++) {
        vx_assert_flat(write_then_read(daemon, vx_test_padded(scene, VX_MIB + 1), chunked), 8);
        struct vx_response past =
            write_then_read(daemon, vx_test_padded(scene, VX_MIB + 2), chunked);
        vx_assert_problem(past, VX_E_LIMIT_EXCEEDED, "--max-inflight-mb");
        cr_assert_not_null(vx_response_header(past, "Retry-After"));
    }
    close(holder);
    vx_daemon_await(daemon, "vertexd_inflight_bytes", 0);
}

Test(limits, bodies)
{
    struct vx_daemon *daemon =
        vx_daemon_start("--max-body-mb=2", "--max-inflight-mb=3", "--idle-timeout-ms=600000");
    check_body_limit(daemon, false);
    check_body_limit(daemon, true);
    const char *const expectations[] = {"", "Expect: 100-continue\r\n"};
    for (size_t i = 0; i < VX_COUNT(expectations); i++) {
        int unsent = declare(daemon, (uint64_t)1 << 40, expectations[i]);
        vx_assert_problem(vx_socket_receive(unsent), VX_E_LIMIT_EXCEEDED, "--max-body-mb");
        close(unsent);
    }
    check_bytes_in_flight(daemon);

    /* A hang-up that arrives together with the last bytes is noticed too. */
    kill(daemon->pid, SIGSTOP);
    int hasty = declare(daemon, 1000, "");
    vx_socket_send(hasty, vx_bytes_of("solid"));
    close(hasty);
    kill(daemon->pid, SIGCONT);
    vx_daemon_await(daemon, "vertexd_connections", 1);
    vx_daemon_stop(daemon);
}

Test(limits, flags_reach_the_worker)
{
    struct vx_daemon *daemon = vx_daemon_start("--max-side=16", "VERTEXD_MAX_PIXELS=128",
                                               "--max-triangles=2", "--max-draws=2");
#define DRAW "{\"vertices\":[0,0,0,1,0,0,0,1,0]"
#define POINT "{\"vertices\":[0,0,0],\"topology\":\"point-list\"}"
    static const struct {
        const char *query, *body, *flag;
    } cases[] = {
        {"width=16&height=8", DRAW "}", NULL},
        {"width=17&height=1", DRAW "}", "--max-side"},
        {"", DRAW ",\"width\":1,\"height\":17}", "--max-side"},
        {"width=13&height=10", DRAW "}", "--max-pixels"},
        {"width=8&turntable=2", DRAW "}", NULL},
        {"width=8&turntable=3", DRAW "}", "--max-pixels"},
        {"width=8", DRAW ",\"instanceCount\":2}", NULL},
        {"width=8", DRAW ",\"instanceCount\":3}", "--max-triangles"},
        {"width=8", "{\"draws\":[" DRAW "}," DRAW "}]}", NULL},
        {"width=8", "{\"draws\":[" POINT "," POINT "," POINT "]}", "--max-draws"},
    };
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_response response = vx_post(
            daemon, vx_test_format("/v1/render?%s", cases[i].query), vx_bytes_of(cases[i].body));
        if (cases[i].flag)
            vx_assert_problem(response, VX_E_LIMIT_EXCEEDED, cases[i].flag);
        else
            vx_assert_status(response, 200);
    }
    vx_daemon_stop(daemon);
}

Test(limits, silent_clients_time_out)
{
    struct vx_daemon *daemon = vx_daemon_start("--idle-timeout-ms=1000");
    int mute = vx_socket_open(daemon, ""), half_head = vx_socket_open(daemon, POST);
    int stalled = declare(daemon, 100, "");
    vx_assert_problem(vx_socket_receive(stalled), VX_E_UPLOAD_TIMEOUT, "--idle-timeout-ms");
    cr_assert(vx_socket_ends(stalled) && vx_socket_ends(mute) && vx_socket_ends(half_head));
    vx_daemon_stop(daemon);
}

Test(limits, slow_and_idle_clients_make_way)
{
    struct vx_daemon *daemon = vx_daemon_start("--upload-timeout-ms=500", "--max-connections=4",
                                               "--idle-timeout-ms=600000");
    struct pollfd trickle = {.fd = declare(daemon, 100000, ""), .events = POLLIN};
    for (double since_ms = 0; !poll(&trickle, 1, 0); vx_test_pause(&since_ms, "a 408"))
        vx_socket_send(trickle.fd, vx_bytes_of(" "));
    vx_assert_problem(vx_socket_receive(trickle.fd), VX_E_UPLOAD_TIMEOUT, "--upload-timeout-ms");
    close(trickle.fd);

    int idle[4];
    for (size_t i = 0; i < VX_COUNT(idle); i++)
        idle[i] = vx_socket_open(daemon, "");
    vx_assert_status(vx_get(daemon, "/healthz"), 200);
    cr_assert(vx_socket_ends(idle[0]));
    vx_daemon_stop(daemon);
}

Test(limits, unread_replies)
{
    struct vx_daemon *daemon = vx_daemon_start("--max-inflight-mb=40", "--cache-mb=0");
    struct vx_bytes zeros =
        vx_bytes_of("{\"buffers\":{\"a\":{\"size\":32000000}},\"output\":\"a\"}");
    int unread = vx_socket_post(daemon, "/v1/render", zeros);
    vx_daemon_await(daemon, "vertexd_reply_bytes", 32000000);
    vx_assert_problem(vx_post(daemon, "/v1/render", zeros), VX_E_QUEUE_FULL, "--max-inflight-mb");
    vx_assert_flat(vx_post(daemon, "/v1/render", vx_test_flat_scene(3)), 3);
    cr_assert_eq(vx_socket_receive(unread).body.size, 32000000);
    vx_daemon_await(daemon, "vertexd_reply_bytes", 0);
    vx_daemon_stop(daemon);
}
