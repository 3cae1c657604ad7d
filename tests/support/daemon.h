/* A private daemon on loopback, and requests to it. Everything here fails the test when it cannot
 * do its job, and everything returned lasts until the test ends. */
#pragma once

#include "tests/support/context.h"

#include <cjson/cJSON.h>
#include <sys/types.h>

struct vx_daemon {
    pid_t pid; /* 0 once it has exited */
    unsigned port;
    char address[64]; /* HOST:PORT */
    int log;
};

/* Runs $VX_TEST_DAEMON with one worker on a free port, and waits until it is ready. Arguments are
 * flags, or NAME=value for its environment: vx_daemon_start("--queue", "1"), vx_daemon_start(NULL).
 * It dies with the test, however that ends. End the test with vx_daemon_stop. */
#define vx_daemon_start(...) vx_daemon_start_with((const char *const[]){__VA_ARGS__, NULL})
struct vx_daemon *vx_daemon_start_with(const char *const *arguments);

/* Sends SIGTERM, then does as vx_daemon_wait. */
void vx_daemon_stop(struct vx_daemon *daemon);

/* Fails unless it exits with 0 and no sanitizer has reported on it or its workers. */
void vx_daemon_wait(struct vx_daemon *daemon);

/* Runs the program to its end with these arguments alone. Returns its exit status. */
#define vx_program_run(output, ...) \
    vx_program_run_with(output, (const char *const[]){__VA_ARGS__, NULL})
int vx_program_run_with(const char **output, const char *const *arguments);

/* All that it has logged so far. */
const char *vx_daemon_log(const struct vx_daemon *daemon);

/* The pids of its workers; returns how many there are. */
size_t vx_daemon_workers(const struct vx_daemon *daemon, pid_t *out, size_t capacity);

struct vx_call {
    const char *method; /* GET, or POST if there is a body */
    const char *target; /* "/v1/render?width=64" */
    struct vx_bytes body;
    const char *headers[6]; /* "Name: value" */
};

struct vx_response {
    long status;
    const char *headers;  /* as they were sent */
    struct vx_bytes body; /* followed by a zero */
};

/* Through libcurl: vx_http(daemon, .method = "DELETE", .target = path). */
#define vx_http(daemon, ...) vx_http_call(daemon, &(const struct vx_call){__VA_ARGS__})
#define vx_get(daemon, path) vx_http(daemon, .target = (path))
#define vx_post(daemon, path, bytes) vx_http(daemon, .target = (path), .body = (bytes))
struct vx_response vx_http_call(const struct vx_daemon *daemon, const struct vx_call *call);

/* NULL when it was not sent. */
const char *vx_response_header(struct vx_response response, const char *name);
const cJSON *vx_response_json(struct vx_response response);

/* Fails the test unless the member is a number. */
double vx_number_at(const cJSON *object, const char *key);

void vx_assert_status(struct vx_response response, long status);

/* It is the problem of this code, and its detail mentions `text`. */
void vx_assert_problem(struct vx_response response, enum vx_code code, const char *text);

/* The sum of the series that start with `name`, which may go on into labels:
 * "vertexd_requests_total{route=\"render\"". Fails if there is none. */
double vx_daemon_metric(const struct vx_daemon *daemon, const char *name);

/* Waits until a metric has this value. */
void vx_daemon_await(const struct vx_daemon *daemon, const char *name, double value);

/* For polling: sleeps a little, and fails the test once it has waited a minute since the first
 * call with this `since_ms`, which starts as 0. */
void vx_test_pause(double *since_ms, const char *awaited);

/* `text`, which may be NULL, contains `part`. */
#define vx_assert_mentions(text, part)                                            \
    do {                                                                          \
        const char *whole = (text), *wanted = (part);                             \
        cr_assert(whole &&strstr(whole, wanted), "no \"%s\" in: %.3000s", wanted, \
                  whole ? whole : "(nothing)");                                   \
    } while (0)
