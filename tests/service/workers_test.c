#include "proto/base/clock.h"
#include "tests/support/bodies.h"
#include "tests/support/socket.h"

#include <dirent.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

/* Hours of blending. */
#define ENDLESS                                                                            \
    vx_bytes_of("{\"width\":2048,\"camera\":\"clip\",\"blend\":\"add\",\"instanceCount\":" \
                "1000000,\"vertices\":[-1,-1,0, 3,-1,0, -1,3,0]}")

static pid_t only_worker(const struct vx_daemon *daemon)
{
    pid_t workers[2];
    vx_daemon_await(daemon, "vertexd_workers_ready", 1);
    cr_assert_eq(vx_daemon_workers(daemon, workers, VX_COUNT(workers)), 1);
    return workers[0];
}

static long ticks_of(pid_t pid)
{
    const char *at = strrchr(vx_process_file(pid, "stat"), ')');
    for (int field = 2; field < 14; field++) /* on to utime */
        at = strchr(at + 1, ' ');
    return strtol(at, NULL, 10);
}

/* Returns once the worker is well into the job. */
static int start_endless_job(const struct vx_daemon *daemon, pid_t worker)
{
    int job = vx_socket_post(daemon, "/v1/render", ENDLESS);
    vx_daemon_await(daemon, "vertexd_jobs_running", 1);
    long before = ticks_of(worker);
    for (double since_ms = 0; ticks_of(worker) < before + 5;)
        vx_test_pause(&since_ms, "the worker to work");
    return job;
}

Test(workers, a_death_fails_only_its_own_job)
{
    struct vx_daemon *daemon = vx_daemon_start("--timeout-ms=600000");
    vx_assert_flat(vx_post(daemon, "/v1/render", vx_test_flat_scene(1)), 1);
    const char *const hits = "vertexd_program_cache_hits_total";
    double hits_before = vx_daemon_metric(daemon, hits) +
                         vx_daemon_metric(daemon, "vertexd_program_cache_misses_total");
    cr_assert_gt(hits_before, 0);
    pid_t worker = only_worker(daemon);
    int doomed = start_endless_job(daemon, worker);
    int queued = vx_socket_post(daemon, "/v1/render", vx_test_flat_scene(2));
    vx_daemon_await(daemon, "vertexd_queue_depth", 1);
    kill(worker, SIGKILL);
    vx_assert_problem(vx_socket_receive(doomed), VX_E_WORKER_DIED, "try again");
    vx_assert_flat(vx_socket_receive(queued), 2);
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_worker_restarts_total"), 1);
    cr_assert_eq(vx_daemon_metric(daemon, hits) +
                     vx_daemon_metric(daemon, "vertexd_program_cache_misses_total"),
                 2 * hits_before, "the dead worker's counts should still be in the totals");

    /* A job that the dead worker never read goes to the next. */
    int unread = vx_daemon_occupy(daemon, "/v1/render", vx_test_flat_scene(3), &worker);
    kill(worker, SIGKILL);
    vx_assert_flat(vx_socket_receive(unread), 3);
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_worker_endings_total{reason=\"died\""), 2);
    vx_daemon_stop(daemon);
    vx_assert_mentions(vx_daemon_log(daemon), "reason=died signal=KILL");
}

Test(workers, repeated_deaths_back_off)
{
    struct vx_daemon *daemon = vx_daemon_start("--timeout-ms=600000");
    /* Killed as they appear. No delay can be shorter than its back-off, however busy the machine.
     */
    pid_t worker = 0, killed = 0;
    double killed_ms = 0;
    for (int death = 0; death < 5; death++) {
        for (double since_ms = 0; !vx_daemon_workers(daemon, &worker, 1) || worker == killed;)
            vx_test_pause(&since_ms, "the next worker");
        if (death == 4)
            cr_assert_geq(vx_now_ms() - killed_ms, 200);
        killed_ms = vx_now_ms();
        kill(killed = worker, SIGKILL);
    }
    vx_daemon_await(daemon, "vertexd_worker_restarts_total", 5);
    vx_assert_status(vx_get(daemon, "/healthz"), 200);
    vx_assert_flat(vx_post(daemon, "/v1/render", vx_test_flat_scene(1)), 1);
    vx_daemon_stop(daemon);
}

Test(workers, an_overdue_one_is_replaced)
{
    struct vx_daemon *daemon = vx_daemon_start("--timeout-ms=400");
    pid_t worker = only_worker(daemon);
    /* Each is late, whether it is the one that runs or one that waits. */
    const char *const ended = "vertexd_worker_endings_total{reason=\"overdue\"";
    for (double since_ms = 0; vx_daemon_metric(daemon, ended) == 0;) {
        int first = vx_socket_post(daemon, "/v1/render", ENDLESS);
        int second = vx_socket_post(daemon, "/v1/render?label=2", ENDLESS);
        vx_assert_problem(vx_socket_receive(first), VX_E_TIMEOUT, "--timeout-ms 400");
        vx_assert_problem(vx_socket_receive(second), VX_E_TIMEOUT, "--timeout-ms 400");
        vx_test_pause(&since_ms, "a kill");
    }
    struct vx_response next;
    for (double since_ms = 0;
         (next = vx_post(daemon, "/v1/render", vx_test_flat_scene(4))).status == 504;)
        vx_test_pause(&since_ms, "a fresh worker");
    vx_assert_flat(next, 4);
    cr_assert_neq(only_worker(daemon), worker);
    vx_daemon_stop(daemon);
}

Test(workers, a_grown_one_is_replaced)
{
    struct vx_daemon *daemon = vx_daemon_start("--worker-growth-mb=1");
    const char *const grown = "vertexd_worker_endings_total{reason=\"grown\"";
    /* Compiled programs stay, and are in no pool's count of bytes. */
    const char *const shadings[] = {"unlit", "normals", "depth", "smooth"};
    const char *const topologies[] = {"triangle-list", "line-strip", "point-list"};
    const char *const blends[] = {"none", "alpha", "add"};
    for (unsigned i = 0; vx_daemon_metric(daemon, grown) == 0; i++) {
        cr_assert_lt(i, 36);
        const char *scene = vx_test_format("{\"vertices\":[0,0,0,1,0,0,0,1,0],\"shading\":\"%s\","
                                           "\"topology\":\"%s\",\"blend\":\"%s\"}",
                                           shadings[i % 4], topologies[i % 3], blends[i / 12]);
        vx_assert_status(vx_post(daemon, "/v1/render?width=8", vx_bytes_of(scene)), 200);
    }
    vx_assert_flat(vx_post(daemon, "/v1/render", vx_test_flat_scene(5)), 5);
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_errors_total"), 0);
    vx_daemon_stop(daemon);
}

static long filters_of(pid_t pid)
{
    return strtol(vx_process_status(pid, "Seccomp_filters"), NULL, 10);
}

/* In a container the test itself may be under a filter, so a worker needs one more. */
static size_t count_confined_threads(pid_t pid)
{
    size_t count = 0;
    DIR *threads = opendir(vx_test_format("/proc/%d/task", pid));
    if (!threads)
        return 0;
    for (const struct dirent *entry; (entry = readdir(threads));) {
        pid_t thread = (pid_t)strtol(entry->d_name, NULL, 10);
        count += thread && strcmp(vx_process_status(thread, "NoNewPrivs"), "1") == 0 &&
                 filters_of(thread) == filters_of(getpid()) + 1;
    }
    closedir(threads);
    return count;
}

Test(workers, are_confined_and_die_with_the_front)
{
    struct vx_daemon *daemon =
        vx_daemon_start("--cpus=2", "--signing-key", "hunter2", "DATABASE_PASSWORD=hunter2");
    pid_t worker = only_worker(daemon);
    size_t threads = strtoul(vx_process_status(worker, "Threads"), NULL, 10);
    cr_assert_gt(threads, 1);
    cr_assert_eq(count_confined_threads(worker), threads);
    const char *limits = vx_process_file(worker, "limits");
    cr_assert_gt(strtoull(strstr(limits, "Max address space") + 20, NULL, 10), 0, "%s", limits);
    cr_assert_null(strstr(vx_process_file(daemon->pid, "cmdline"), "hunter2"));
    cr_assert_null(strstr(vx_process_file(worker, "cmdline"), "hunter2"));
    /* Only a privileged test may read this. */
    const char *environment = vx_process_file(worker, "environ");
    cr_assert(!environment || !strstr(environment, "hunter2"));

    start_endless_job(daemon, worker);
    kill(daemon->pid, SIGKILL);
    for (double since_ms = 0; !strchr("Z", vx_process_status(worker, "State")[0]);)
        vx_test_pause(&since_ms, "the worker to die");
}

Test(workers, one_that_is_never_idle_still_lets_go_of_a_deleted_asset)
{
    struct vx_daemon *daemon = vx_daemon_start("--timeout-ms=600000");
    const char *asset = vx_test_upload(daemon, vx_test_flat_scene(1), NULL);
    vx_assert_flat(vx_get(daemon, vx_test_format("%s/render", asset)), 1);
    cr_assert_gt(vx_daemon_metric(daemon, "vertexd_model_cache_bytes"), 0);
    pid_t worker;
    int running = vx_daemon_occupy(daemon, "/v1/render", vx_test_flat_scene(2), &worker);
    int waiting = vx_socket_post(daemon, "/v1/render", ENDLESS);
    vx_daemon_await(daemon, "vertexd_queue_depth", 1);
    vx_assert_status(vx_http(daemon, .method = "DELETE", .target = asset), 204);
    kill(worker, SIGCONT);
    vx_assert_flat(vx_socket_receive(running), 2);
    vx_daemon_await(daemon, "vertexd_queue_depth", 0);
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_model_cache_bytes"), 0);
    close(waiting);
    kill(worker, SIGKILL);
    vx_daemon_stop(daemon);
}

Test(workers, a_second_view_finds_the_one_that_holds_its_asset)
{
    struct vx_daemon *daemon = vx_daemon_start("--workers=2", "--timeout-ms=600000");
    vx_daemon_await(daemon, "vertexd_workers_ready", 2);
    pid_t workers[2];
    cr_assert_eq(vx_daemon_workers(daemon, workers, 2), 2);
    const char *views[2];
    int sockets[2];
    for (uint32_t i = 0; i < 2; i++) {
        views[i] = vx_test_format("%s/render", vx_test_upload(daemon, vx_test_flat_scene(i), NULL));
        kill(workers[i], SIGSTOP);
    }
    /* Asked for at once, so that each worker comes to hold one. */
    for (uint32_t i = 0; i < 2; i++)
        sockets[i] = vx_socket_get(daemon, views[i]);
    for (double since_ms = 0; vx_daemon_metric(daemon, "vertexd_jobs_running") +
                                  vx_daemon_metric(daemon, "vertexd_queue_depth") <
                              2;)
        vx_test_pause(&since_ms, "both jobs");
    for (uint32_t i = 0; i < 2; i++)
        kill(workers[i], SIGCONT);
    for (uint32_t i = 0; i < 2; i++)
        vx_assert_flat(vx_socket_receive(sockets[i]), i);
    for (uint32_t i = 0; i < 4; i++) {
        struct vx_response again = vx_get(daemon, views[i % 2]);
        vx_assert_flat(again, i % 2);
        vx_assert_mentions(vx_response_header(again, "Server-Timing"),
                           "parse;dur=0;desc=\"cached\"");
    }
    vx_daemon_stop(daemon);
}
