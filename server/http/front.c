#include "server/http/front.h"

#include "proto/base/clock.h"
#include "server/http/reply.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>

enum {
    CONNECTION_MEMORY = 256 << 10, /* for headers; half of it is the buffer that bodies pass */
    SMALL_BODY = 1 << 20,          /* is read to its end even if refused, to keep the connection */
    LINGER_MS = 30000,             /* for a refused client to finish writing, and read why */
    CROWDED_IDLE_MS = 1000,        /* in place of --idle-timeout-ms, when others cannot connect */
    SWEEP_MS = 100,
};

struct connection {
    struct vx_front *front;
    int socket;
    struct vx_watch watch;
    struct vx_request *request; /* owned; NULL between requests */
    double since_ms;            /* when it began to await headers, receive, send or linger */
    double heard_ms;
    bool peer_done, cut;
    LIST_ENTRY(connection) link;
};

struct vx_front {
    struct vx_service *service;
    struct MHD_Daemon *daemon;
    int loop;
    struct vx_watch watch;
    unsigned max_connections;
    LIST_HEAD(, connection) connections;
    double sweep_ms;
    bool run_again; /* the library has work that no descriptor will signal */
};

static struct connection *connection_of(struct MHD_Connection *http)
{
    return MHD_get_connection_info(http, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

static enum vx_request_state state_of(const struct connection *connection)
{
    return connection->request ? connection->request->state : VX_REQUEST_NEW;
}

static void enter(struct connection *connection, enum vx_request_state state)
{
    connection->request->state = state;
    connection->since_ms = connection->heard_ms = vx_now_ms();
}

static void end_request(struct connection *connection)
{
    enum vx_request_state state = state_of(connection);
    if (state != VX_REQUEST_NEW && state != VX_REQUEST_LINGERING)
        vx_request_record(connection->request);
    vx_request_destroy(connection->request);
    connection->request = NULL;
    connection->since_ms = vx_now_ms();
}

void vx_front_resume(struct vx_request *request)
{
    struct connection *connection = connection_of(request->http);
    enter(connection, VX_REQUEST_ANSWERED);
    MHD_resume_connection(request->http);
    connection->front->run_again = true;
}

static enum MHD_Result send_reply(struct connection *connection)
{
    struct vx_request *request = connection->request;
    enter(connection, VX_REQUEST_SENDING);
    if (!vx_reply_complete(request))
        return MHD_NO;
    return MHD_queue_response(request->http, request->reply.status, request->reply.response);
}

/* Closing with bytes unread would reset the connection, and a client that writes all before it
 * reads would never see the reply. So the rest of the body is read and thrown away. */
static void interject_reply(struct connection *connection)
{
    struct vx_request *request = connection->request;
    enter(connection, VX_REQUEST_LINGERING);
    if (vx_reply_complete(request))
        vx_reply_interject(request, connection->socket);
    vx_request_record(request);
}

static enum MHD_Result on_headers(struct connection *connection, const char *method)
{
    struct vx_request *request = connection->request;
    enter(connection, VX_REQUEST_RECEIVING);
    vx_request_begin(request, method);
    if (!request->reply.status)
        return MHD_YES;
    if (vx_request_header(request, "Expect"))
        return send_reply(connection);
    if (request->declared_size > SMALL_BODY || request->framing == VX_FRAMING_BROKEN)
        interject_reply(connection);
    return MHD_YES;
}

static void on_body_part(struct connection *connection, const char *bytes, size_t size)
{
    struct vx_request *request = connection->request;
    if (request->state != VX_REQUEST_RECEIVING)
        return;
    connection->heard_ms = vx_now_ms();
    vx_request_receive(request, bytes, size);
    if (request->reply.status && request->received_size > SMALL_BODY)
        interject_reply(connection);
}

static enum MHD_Result on_body_end(struct connection *connection)
{
    struct vx_request *request = connection->request;
    if (request->state == VX_REQUEST_LINGERING)
        return MHD_NO;
    if (request->state == VX_REQUEST_RECEIVING)
        vx_request_answer(request);
    if (!request->waiter.job)
        return send_reply(connection);
    enter(connection, VX_REQUEST_WAITING);
    MHD_suspend_connection(request->http);
    return MHD_YES;
}

static enum MHD_Result on_request(void *user, struct MHD_Connection *http, const char *url,
                                  const char *method, const char *version, const char *bytes,
                                  size_t *size, void **context)
{
    (void)user, (void)url, (void)version, (void)context;
    struct connection *connection = connection_of(http);
    if (!connection || !connection->request)
        return MHD_NO;
    if (connection->request->state == VX_REQUEST_NEW)
        return on_headers(connection, method);
    if (!*size)
        return on_body_end(connection);
    on_body_part(connection, bytes, *size);
    *size = 0;
    return MHD_YES;
}

/* The only place where the library shows the target as it was sent. */
static void *on_target(void *user, const char *target, struct MHD_Connection *http)
{
    struct vx_front *front = user;
    struct connection *connection = connection_of(http);
    if (connection && !connection->request)
        connection->request = vx_request_create(front->service, http, target ? target : "");
    return NULL;
}

static void on_request_end(void *user, struct MHD_Connection *http, void **context,
                           enum MHD_RequestTerminationCode why)
{
    (void)user, (void)context, (void)why;
    if (connection_of(http))
        end_request(connection_of(http));
}

/* A job that has started goes on, so a client that only closed its sending side gets its reply. */
static void drop_if_queued(struct connection *connection)
{
    struct vx_request *request = connection->request;
    if (state_of(connection) != VX_REQUEST_WAITING || request->waiter.job->running)
        return;
    vx_queue_leave(&request->service->queue, &request->waiter);
    vx_front_resume(request);
}

/* The library does not watch a suspended connection, so we do. */
static void on_peer_done(void *user)
{
    struct connection *connection = user;
    connection->peer_done = true;
    drop_if_queued(connection);
}

static struct connection *open_connection(struct vx_front *front, struct MHD_Connection *http)
{
    struct connection *connection = calloc(1, sizeof *connection);
    if (!connection)
        return NULL;
    connection->front = front;
    connection->socket =
        MHD_get_connection_info(http, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    connection->watch = (struct vx_watch){on_peer_done, connection};
    connection->since_ms = vx_now_ms();
    vx_loop_watch(front->loop, connection->socket, EPOLLRDHUP | EPOLLONESHOT, &connection->watch);
    LIST_INSERT_HEAD(&front->connections, connection, link);
    front->service->traffic.connections++;
    return connection;
}

static void on_connection(void *user, struct MHD_Connection *http, void **context,
                          enum MHD_ConnectionNotificationCode event)
{
    struct vx_front *front = user;
    struct connection *connection = *context;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *context = open_connection(front, http);
    } else if (connection) {
        end_request(connection);
        vx_loop_unwatch(front->loop, connection->socket);
        LIST_REMOVE(connection, link);
        front->service->traffic.connections--;
        front->run_again = true; /* at its limit it had stopped listening */
        free(connection);
        *context = NULL;
    }
}

/* The library sees the hang-up, and cleans up. */
static void cut(struct connection *connection)
{
    connection->cut = true;
    shutdown(connection->socket, SHUT_RDWR);
}

static void check_upload(struct connection *connection, double now_ms)
{
    const struct vx_settings *settings = connection->front->service->settings;
    bool silent = now_ms - connection->heard_ms > (double)settings->idle_timeout_ms;
    if (!silent && now_ms - connection->since_ms <= (double)settings->upload_timeout_ms)
        return;
    if (!connection->request->reply.status)
        vx_refuse(connection->request, VX_E_UPLOAD_TIMEOUT,
                  "the body %s %" PRIu64 "; send it faster, or raise the limit",
                  silent ? "stalled for longer than --idle-timeout-ms"
                         : "did not arrive within --upload-timeout-ms",
                  silent ? settings->idle_timeout_ms : settings->upload_timeout_ms);
    interject_reply(connection);
}

static double patience_ms(const struct connection *connection)
{
    const struct vx_front *front = connection->front;
    const struct vx_settings *settings = front->service->settings;
    double idle_ms = (double)settings->idle_timeout_ms;
    if (front->service->traffic.connections >= front->max_connections)
        idle_ms = fmin(idle_ms, CROWDED_IDLE_MS);
    switch (state_of(connection)) {
    case VX_REQUEST_NEW: return idle_ms;
    case VX_REQUEST_SENDING: return (double)settings->upload_timeout_ms;
    case VX_REQUEST_LINGERING: return fmin(idle_ms, LINGER_MS);
    default: return INFINITY;
    }
}

static void check_connection(struct connection *connection, double now_ms)
{
    if (connection->peer_done) {
        drop_if_queued(connection);
        /* The library waits for edges, and misses a hang-up that came with the last bytes. This
         * makes a new edge. */
        int unread;
        if (ioctl(connection->socket, FIONREAD, &unread) == 0 && !unread)
            shutdown(connection->socket, SHUT_RD);
    }
    if (state_of(connection) == VX_REQUEST_RECEIVING)
        check_upload(connection, now_ms);
    else if (!connection->cut && now_ms - connection->since_ms > patience_ms(connection))
        cut(connection);
}

void vx_front_run(struct vx_front *front)
{
    front->run_again = false;
    MHD_run(front->daemon);
    double now_ms = vx_now_ms();
    if (now_ms < front->sweep_ms)
        return;
    front->sweep_ms = now_ms + SWEEP_MS;
    for (struct connection *at = LIST_FIRST(&front->connections); at; at = LIST_NEXT(at, link))
        check_connection(at, now_ms);
}

double vx_front_wake_ms(struct vx_front *front)
{
    MHD_UNSIGNED_LONG_LONG wait_ms;
    if (front->run_again || (MHD_get_timeout(front->daemon, &wait_ms) == MHD_YES && !wait_ms))
        return 0;
    return LIST_EMPTY(&front->connections) ? INFINITY : front->sweep_ms;
}

bool vx_front_is_quiet(const struct vx_front *front)
{
    for (struct connection *at = LIST_FIRST(&front->connections); at; at = LIST_NEXT(at, link))
        if (state_of(at) != VX_REQUEST_NEW)
            return false;
    return true;
}

struct vx_front *vx_front_start(struct vx_service *service, int loop, int listener,
                                unsigned max_connections)
{
    struct vx_front *front = calloc(1, sizeof *front);
    if (!front)
        return NULL;
    *front =
        (struct vx_front){.service = service, .loop = loop, .max_connections = max_connections};
    /* clang-format off */
    front->daemon = MHD_start_daemon(
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | MHD_USE_TURBO, 0, NULL, NULL, on_request, front,
        MHD_OPTION_LISTEN_SOCKET, listener,
        MHD_OPTION_CONNECTION_LIMIT, max_connections,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_MEMORY,
        MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,
        MHD_OPTION_URI_LOG_CALLBACK, on_target, front,
        MHD_OPTION_NOTIFY_COMPLETED, on_request_end, front,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, front,
        MHD_OPTION_END);
    /* clang-format on */
    if (front->daemon &&
        vx_loop_watch(loop, MHD_get_daemon_info(front->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd,
                      EPOLLIN, &front->watch))
        return front;
    vx_front_stop(front);
    return NULL;
}

void vx_front_stop(struct vx_front *front)
{
    if (front && front->daemon) {
        MHD_run(front->daemon); /* takes in what was resumed: stopping with any left would abort */
        MHD_stop_daemon(front->daemon);
    }
    free(front);
}
