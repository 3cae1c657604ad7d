/* The front process: it sets everything up, turns the loop, and drains. */
#include "server/commands/commands.h"

#include "proto/base/clock.h"
#include "server/base/address.h"
#include "server/base/log.h"
#include "server/http/front.h"
#include "server/jobs/dispatch.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum {
    MOST_ASSETS = 65536,
    MOST_DESCRIPTORS = 1 << 20,
    LAST_REPLIES_MS = 5000, /* on top of --timeout-ms, before a drain gives up */
};

struct daemon {
    struct vx_service service;
    struct vx_front *front; /* NULL until a worker is ready; clients wait in the backlog */
    int loop, listener, signals;
    struct vx_watch signal_watch;
    unsigned max_connections;
    double phase_end_ms;
};

static void enter_phase(struct daemon *daemon, enum vx_phase phase, uint64_t duration_ms)
{
    daemon->service.phase = phase;
    daemon->phase_end_ms = vx_now_ms() + (double)duration_ms;
}

static void on_signal(void *user)
{
    struct daemon *daemon = user;
    struct signalfd_siginfo signal;
    if (read(daemon->signals, &signal, sizeof signal) != sizeof signal)
        return;
    if (signal.ssi_signo == SIGCHLD) {
        vx_pool_reap(&daemon->service.pool);
    } else if (daemon->service.phase == VX_SERVING) {
        vx_log(VX_INFO, "draining", "SIG%s: finishing accepted jobs",
               sigabbrev_np((int)signal.ssi_signo));
        enter_phase(daemon, VX_LEAVING, daemon->service.settings->drain_grace_ms);
    } else if (signal.ssi_signo == SIGINT) { /* Ctrl-C again: somebody is waiting */
        enter_phase(daemon, VX_DRAINING, 0);
    }
}

/* Blocked signals reach a signalfd even in PID 1, which has no default actions. */
static bool watch_signals(struct daemon *daemon)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGIO, SIG_IGN);   /* from a lease on a body's file */
    signal(SIGCHLD, SIG_DFL); /* if it was inherited as ignored, workers would not be reported */
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGCHLD);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    daemon->signals = signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
    daemon->signal_watch = (struct vx_watch){on_signal, daemon};
    return daemon->signals >= 0 &&
           vx_loop_watch(daemon->loop, daemon->signals, EPOLLIN, &daemon->signal_watch);
}

/* If one were closed, a socket would take its number and get the log. */
static void fill_standard_descriptors(void)
{
    int spare;
    do
        spare = open("/dev/null", O_RDWR);
    while (spare >= 0 && spare <= STDERR_FILENO);
    if (spare >= 0)
        close(spare);
}

/* A connection takes two descriptors with its body, and an asset one. Both are capped so that the
 * limit is never met. Returns the cap on assets. */
static uint64_t share_descriptors(struct daemon *daemon)
{
    const struct vx_settings *settings = daemon->service.settings;
    struct rlimit limit = {0};
    getrlimit(RLIMIT_NOFILE, &limit);
    struct rlimit raised = {VX_MIN(limit.rlim_max, MOST_DESCRIPTORS), limit.rlim_max};
    if (setrlimit(RLIMIT_NOFILE, &raised) == 0)
        limit = raised;
    uint64_t reserved = 32 + VX_MAX_SPARE_BLOBS + 3 * settings->workers;
    uint64_t spare = VX_MAX(limit.rlim_cur, reserved + 12) - reserved;
    daemon->max_connections = (unsigned)VX_MIN(settings->max_connections, spare / 3);
    return VX_MIN(spare - 2 * (uint64_t)daemon->max_connections, MOST_ASSETS);
}

static bool set_up(struct daemon *daemon)
{
    struct vx_service *service = &daemon->service;
    const struct vx_settings *settings = service->settings;
    fill_standard_descriptors();
    prctl(PR_SET_DUMPABLE, 0); /* it holds the secrets and everybody's bodies */
    const char *reason;
    daemon->listener = vx_address_listen(settings->listen, &reason);
    if (daemon->listener < 0) {
        vx_log(VX_ERROR, "cannot_start", "cannot listen on %s: %s; choose another with --listen",
               settings->listen, reason);
        return false;
    }
    vx_blobs_init(&service->blobs);
    vx_assets_init(&service->assets, settings->cache_mb * VX_MIB, share_descriptors(daemon));
    vx_queue_init(&service->queue, settings, &service->assets);
    daemon->loop = epoll_create1(EPOLL_CLOEXEC);
    if (daemon->loop >= 0 && watch_signals(daemon) &&
        vx_pool_init(&service->pool, &service->queue, daemon->loop))
        return true;
    vx_log(VX_ERROR, "cannot_start", "%s", strerror(errno));
    return false;
}

static bool open_front(struct daemon *daemon)
{
    const struct vx_settings *settings = daemon->service.settings;
    struct sockaddr_storage bound = {0};
    char address[VX_ADDRESS_SIZE];
    getsockname(daemon->listener, (struct sockaddr *)&bound, &(socklen_t){sizeof bound});
    vx_address_format((struct sockaddr *)&bound, address);
    daemon->front =
        vx_front_start(&daemon->service, daemon->loop, daemon->listener, daemon->max_connections);
    if (!daemon->front) {
        vx_log(VX_ERROR, "cannot_start", "libmicrohttpd did not start: %s", strerror(errno));
        return false;
    }
    vx_log_begin(VX_INFO, "listening");
    vx_log_text("address", address);
    vx_log_text("version", VX_VERSION);
    vx_log_text("renderer", daemon->service.pool.renderer.name);
    vx_log_number("workers", (double)settings->workers);
    vx_log_number("cpus", (double)settings->cpus);
    vx_log_number("max_connections", daemon->max_connections);
    vx_log_text("access", settings->token[0] ? "token" : "open");
    vx_log_end();
    if (settings->signing_key[0] && !settings->token[0])
        vx_log(VX_WARNING, "unguarded", "without --token, links work unsigned too");
    if (!settings->confine)
        vx_log(VX_WARNING, "unconfined", "with --confine=false a hostile file can reach this host");
    return true;
}

static bool has_drained(struct daemon *daemon, double now_ms)
{
    const struct vx_service *service = &daemon->service;
    if (service->phase == VX_LEAVING && now_ms >= daemon->phase_end_ms)
        enter_phase(daemon, VX_DRAINING, service->settings->timeout_ms + LAST_REPLIES_MS);
    return service->phase == VX_DRAINING &&
           (!daemon->front || vx_front_is_quiet(daemon->front) || now_ms >= daemon->phase_end_ms);
}

static bool run(struct daemon *daemon)
{
    struct vx_pool *pool = &daemon->service.pool;
    for (;;) {
        if (!daemon->front && pool->has_been_ready && !open_front(daemon))
            return false;
        if (daemon->front)
            vx_front_run(daemon->front);
        double now_ms = vx_now_ms();
        if (has_drained(daemon, now_ms))
            return true;
        if (vx_pool_is_hopeless(pool)) {
            vx_log(VX_ERROR, "cannot_start", "%s", pool->unfitness.detail);
            return false;
        }
        double wake_ms = fmin(daemon->phase_end_ms, vx_dispatch(pool, now_ms));
        wake_ms = fmin(wake_ms, vx_pool_tick(pool, now_ms));
        if (daemon->front)
            wake_ms = fmin(wake_ms, vx_front_wake_ms(daemon->front));
        wake_ms = fmin(wake_ms, vx_blobs_tick(&daemon->service.blobs, now_ms));
        vx_loop_turn(daemon->loop, wake_ms);
    }
}

int vx_command_serve(const struct vx_settings *settings)
{
    static struct daemon daemon = {.phase_end_ms = INFINITY};
    daemon.service.settings = settings;
    vx_log_open(strcmp(settings->log_format, "json") == 0);
    if (!set_up(&daemon))
        return 1;
    bool drained = run(&daemon);
    vx_pool_stop(&daemon.service.pool);
    vx_front_stop(daemon.front);
    vx_assets_clear(&daemon.service.assets);
    vx_blobs_tick(&daemon.service.blobs, INFINITY);
    if (drained)
        vx_log(VX_INFO, "stopped", "all workers have ended");
    return drained ? 0 : 1;
}
