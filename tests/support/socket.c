#include "tests/support/socket.h"

#include "server/base/address.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

void vx_socket_send(int socket, struct vx_bytes bytes)
{
    ssize_t sent = send(socket, bytes.data, bytes.size, MSG_NOSIGNAL);
    cr_assert(sent == (ssize_t)bytes.size, "sent %zd of %zu bytes: %s", sent, bytes.size,
              strerror(errno));
}

int vx_socket_open(const struct vx_daemon *daemon, const char *text)
{
    const char *reason;
    int socket = vx_address_connect(daemon->address, 60, &reason);
    cr_assert(socket >= 0, "cannot connect: %s", reason);
    vx_socket_send(socket, vx_bytes_of(text));
    return socket;
}

int vx_socket_get(const struct vx_daemon *daemon, const char *target)
{
    return vx_socket_open(daemon, vx_test_format("GET %s HTTP/1.1\r\nHost: t\r\n\r\n", target));
}

int vx_socket_post(const struct vx_daemon *daemon, const char *target, struct vx_bytes body)
{
    int socket = vx_socket_open(
        daemon, vx_test_format("POST %s HTTP/1.1\r\nHost: t\r\nContent-Length: %zu\r\n\r\n", target,
                               body.size));
    vx_socket_send(socket, body);
    return socket;
}

struct vx_response vx_socket_receive(int socket)
{
    char head[8192] = "";
    for (size_t size = 0; !strstr(head, "\r\n\r\n"); size++)
        if (size + 1 == sizeof head || recv(socket, head + size, 1, 0) != 1)
            cr_assert_fail("no whole reply came (%s): %s", strerror(errno), head);
    cr_assert(strncmp(head, "HTTP/1.1 ", 9) == 0, "not a reply: %s", head);
    struct vx_response response = {.status = strtol(head + 9, NULL, 10),
                                   .headers = vx_test_format("%s", head)};
    const char *length = vx_response_header(response, "Content-Length");
    size_t size = length ? strtoul(length, NULL, 10) : 0;
    uint8_t *body = vx_alloc_zero(vx_test_ctx(), size + 1, 1);
    cr_assert(!size || recv(socket, body, size, MSG_WAITALL) == (ssize_t)size);
    response.body = (struct vx_bytes){body, size};
    return response;
}

bool vx_socket_ends(int socket)
{
    char next;
    ssize_t size = recv(socket, &next, 1, 0);
    return size == 0 || (size < 0 && errno == ECONNRESET);
}

const char *vx_process_file(pid_t pid, const char *name)
{
    char text[65536];
    int file = open(vx_test_format("/proc/%d/%s", pid, name), O_RDONLY);
    if (file < 0)
        return NULL;
    ssize_t size = read(file, text, sizeof text);
    close(file);
    for (ssize_t i = 0; i < size; i++)
        text[i] = text[i] ? text[i] : ' ';
    return size < 0 ? NULL : vx_test_format("%.*s", (int)size, text);
}

const char *vx_process_status(pid_t pid, const char *key)
{
    const char *status = vx_process_file(pid, "status");
    const char *value = status ? strstr(status, vx_test_format("\n%s:", key)) : NULL;
    if (!value)
        return "";
    value += strlen(key) + strlen("\n:");
    value += strspn(value, " \t");
    return vx_test_format("%.*s", (int)strcspn(value, "\n"), value);
}

int vx_daemon_occupy(const struct vx_daemon *daemon, const char *target, struct vx_bytes body,
                     pid_t *worker)
{
    vx_daemon_await(daemon, "vertexd_workers_ready", 1);
    cr_assert_eq(vx_daemon_workers(daemon, worker, 1), 1);
    for (double since_ms = 0;;) {
        kill(*worker, SIGSTOP);
        while (vx_process_status(*worker, "State")[0] != 'T')
            vx_test_pause(&since_ms, "the worker to stop");
        int job = body.data ? vx_socket_post(daemon, target, body) : vx_socket_get(daemon, target);
        do {
            if (vx_daemon_metric(daemon, "vertexd_jobs_running") == 1)
                return job;
            vx_test_pause(&since_ms, "the job to be accepted");
        } while (vx_daemon_metric(daemon, "vertexd_queue_depth") == 0);
        /* It was stopped in the middle of a chore. */
        kill(*worker, SIGCONT);
        vx_socket_receive(job);
        close(job);
    }
}
