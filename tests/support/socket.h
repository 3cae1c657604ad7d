/* HTTP by hand, for what a client library will not do: stall, hang up, or write before reading. */
#pragma once

#include "tests/support/daemon.h"

/* Connects and sends `text`, which may be empty. Reads and writes give up after a minute. */
int vx_socket_open(const struct vx_daemon *daemon, const char *text);

/* Fails the test unless all of it could be written. */
void vx_socket_send(int socket, struct vx_bytes bytes);

/* Connect and send a whole request, without waiting for the reply. */
int vx_socket_get(const struct vx_daemon *daemon, const char *target);
int vx_socket_post(const struct vx_daemon *daemon, const char *target, struct vx_bytes body);

/* The next reply, interim ones too. */
struct vx_response vx_socket_receive(int socket);

/* Waits, and tells whether what came next was the end of the connection. */
bool vx_socket_ends(int socket);

/* Stops the daemon's only worker and has it given this job, so that it is busy for exactly as long
 * as the test likes: until SIGCONT. Returns the job's socket. */
int vx_daemon_occupy(const struct vx_daemon *daemon, const char *target, struct vx_bytes body,
                     pid_t *worker);

/* What follows "key:" in /proc/PID/status. */
const char *vx_process_status(pid_t pid, const char *key);

/* A file of /proc, with its zero bytes turned into spaces; NULL if it cannot be read. */
const char *vx_process_file(pid_t pid, const char *name);
