#include "tests/support/bodies.h"
#include "tests/support/socket.h"

#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

static int submit(const struct vx_daemon *daemon, uint32_t color)
{
    return vx_socket_post(daemon, "/v1/render", vx_test_flat_scene(color));
}

static int occupy(const struct vx_daemon *daemon, pid_t *worker)
{
    return vx_daemon_occupy(daemon, "/v1/render", vx_test_flat_scene(0), worker);
}

Test(queue, fills_and_drops_the_departed)
{
    struct vx_daemon *daemon = vx_daemon_start("--queue=2", "--timeout-ms=600000");
    pid_t worker;
    int running = occupy(daemon, &worker), leaver = submit(daemon, 1), stayer = submit(daemon, 2);
    vx_daemon_await(daemon, "vertexd_queue_depth", 2);
    struct vx_response refused = vx_post(daemon, "/v1/render", vx_test_flat_scene(3));
    vx_assert_problem(refused, VX_E_QUEUE_FULL, "--queue");
    cr_assert_not_null(vx_response_header(refused, "Retry-After"));
    int unsent = vx_socket_open(daemon, "POST /v1/render HTTP/1.1\r\nHost: t\r\n"
                                        "Content-Length: 50000000\r\n\r\n");
    vx_assert_problem(vx_socket_receive(unsent), VX_E_QUEUE_FULL, "--queue");
    close(unsent);
    vx_assert_status(vx_get(daemon, "/healthz"), 200);
    vx_assert_status(vx_get(daemon, "/readyz"), 200);

    close(leaver);
    vx_daemon_await(daemon, "vertexd_jobs_dropped_total", 1);
    int latecomer = submit(daemon, 4);
    vx_daemon_await(daemon, "vertexd_queue_depth", 2);
    double done = vx_daemon_metric(daemon, "vertexd_jobs_total");
    shutdown(running, SHUT_WR); /* as netcat does; it still listens */
    kill(worker, SIGCONT);
    vx_assert_flat(vx_socket_receive(running), 0);
    vx_assert_flat(vx_socket_receive(stayer), 2);
    vx_assert_flat(vx_socket_receive(latecomer), 4);
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_jobs_total"), done + 3);
    vx_daemon_stop(daemon);
    vx_assert_mentions(vx_daemon_log(daemon), "status=499");
}

Test(queue, identical_requests_are_drawn_once)
{
    struct vx_daemon *daemon = vx_daemon_start("--timeout-ms=600000");
    const char *view =
        vx_test_format("%s/render", vx_test_upload(daemon, vx_test_flat_scene(5), NULL));
    pid_t worker;
    int running = occupy(daemon, &worker), first = submit(daemon, 1);
    vx_daemon_await(daemon, "vertexd_queue_depth", 1);
    const struct {
        int socket;
        uint32_t color;
    } waiting[] = {
        {running, 0},
        {submit(daemon, 0), 0},
        {submit(daemon, 1), 1},
        {submit(daemon, 2), 2}, /* the same size, and one byte apart */
        {vx_socket_post(daemon, "/v1/render?color=000003", vx_test_flat_scene(1)), 3},
        {vx_socket_get(daemon, view), 5},
        {vx_socket_get(daemon, view), 5},
    };
    vx_daemon_await(daemon, "vertexd_jobs_shared_total", 3);
    vx_daemon_await(daemon, "vertexd_queue_depth", 4);
    close(first); /* the job that it began is another's too by now */
    double done = vx_daemon_metric(daemon, "vertexd_jobs_total");
    kill(worker, SIGCONT);
    for (size_t i = 0; i < VX_COUNT(waiting); i++)
        vx_assert_flat(vx_socket_receive(waiting[i].socket), waiting[i].color);
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_jobs_total"), done + 5);
    vx_daemon_stop(daemon);
}

Test(queue, without_a_cache_nothing_is_shared)
{
    struct vx_daemon *daemon = vx_daemon_start("--cache-mb=0", "--timeout-ms=600000");
    vx_assert_problem(vx_post(daemon, "/v1/assets", vx_test_flat_scene(0)), VX_E_LIMIT_EXCEEDED,
                      "--cache-mb 0");
    pid_t worker;
    int running = occupy(daemon, &worker), twin = submit(daemon, 0);
    vx_daemon_await(daemon, "vertexd_queue_depth", 1);
    kill(worker, SIGCONT);
    vx_assert_flat(vx_socket_receive(running), 0);
    vx_assert_flat(vx_socket_receive(twin), 0);
    vx_daemon_stop(daemon);
}

Test(queue, sigterm_finishes_what_was_accepted)
{
    struct vx_daemon *daemon = vx_daemon_start("--timeout-ms=600000");
    pid_t worker;
    struct vx_bytes scene = vx_test_flat_scene(2);
    int running = occupy(daemon, &worker), queued = submit(daemon, 1);
    int idle = vx_socket_open(daemon, "");
    int uploading = vx_socket_open(daemon, vx_test_format("POST /v1/render HTTP/1.1\r\nHost: t\r\n"
                                                          "Expect: 100-continue\r\n"
                                                          "Content-Length: %zu\r\n\r\n",
                                                          scene.size));
    vx_assert_status(vx_socket_receive(uploading), 100);
    vx_daemon_await(daemon, "vertexd_queue_depth", 1);
    kill(daemon->pid, SIGTERM);
    for (double since_ms = 0; vx_get(daemon, "/readyz").status == 200;)
        vx_test_pause(&since_ms, "/readyz to go off");
    vx_assert_status(vx_get(daemon, "/healthz"), 200);
    struct vx_response refused = vx_post(daemon, "/v1/render", scene);
    vx_assert_problem(refused, VX_E_DRAINING, "shutting down");
    cr_assert_not_null(vx_response_header(refused, "Retry-After"));

    kill(worker, SIGCONT);
    vx_assert_flat(vx_socket_receive(running), 0);
    vx_assert_flat(vx_socket_receive(queued), 1);
    vx_socket_send(uploading, scene);
    vx_assert_flat(vx_socket_receive(uploading), 2);
    vx_daemon_wait(daemon);
    cr_assert(vx_socket_ends(idle));
    cr_assert_null(vx_process_file(worker, "status"));
}

Test(queue, a_grace_period_still_serves_until_interrupted)
{
    struct vx_daemon *daemon = vx_daemon_start("--drain-grace-ms=600000", "--timeout-ms=600000");
    kill(daemon->pid, SIGTERM);
    for (double since_ms = 0; vx_get(daemon, "/readyz").status == 200;)
        vx_test_pause(&since_ms, "/readyz to go off");
    const char *output;
    cr_assert_eq(vx_program_run(&output, "health", "--listen", daemon->address), 1);
    struct vx_response served = vx_post(daemon, "/v1/render", vx_test_flat_scene(6));
    vx_assert_flat(served, 6);
    cr_assert_str_eq(vx_response_header(served, "Connection"), "close");

    pid_t worker;
    int running = occupy(daemon, &worker);
    kill(daemon->pid, SIGINT);
    vx_assert_problem(vx_socket_receive(running), VX_E_DRAINING, "stopped");
    vx_daemon_wait(daemon);
}
