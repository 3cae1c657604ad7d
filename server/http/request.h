/* One request, from its first line until its reply has been sent. */
#pragma once

#include "server/http/service.h"

#include <microhttpd.h>
#include <nettle/sha2.h>

enum vx_request_state {
    VX_REQUEST_NEW,
    VX_REQUEST_RECEIVING,
    VX_REQUEST_WAITING, /* for a job, with its connection suspended */
    VX_REQUEST_ANSWERED,
    VX_REQUEST_SENDING,
    VX_REQUEST_LINGERING, /* refused in the middle of its body, which is being thrown away */
};

/* How sure it is where the body ends. A proxy in front that saw another end would have one client's
 * bytes read as the start of another's request: RFC 9112, 6.3. */
enum vx_framing {
    VX_FRAMING_CLEAR,
    VX_FRAMING_DOUBTFUL, /* answered, and then the connection is closed */
    VX_FRAMING_BROKEN,   /* refused at once, and likewise */
};

struct vx_reply {
    unsigned status; /* 0 until there is one */
    struct MHD_Response *response;
    struct vx_bytes body; /* the response owns it */
    enum vx_code code;
    uint32_t warnings;
    char detail[256]; /* for the log */
};

struct vx_request {
    struct vx_service *service;
    struct MHD_Connection *http;
    enum vx_request_state state;
    double started_ms;
    char id[65];

    char method[16];
    const char *path; /* as it was sent, escapes and all */
    char *query;      /* likewise; "" without one */
    const struct vx_route *route;
    char asset[VX_ASSET_ID_SIZE]; /* the path's {id} in lower case; empty if it is not an id */
    bool query_is_options;        /* and so holds no secret */
    int64_t link_seconds;         /* that a signed link has left; 0 if it is not one */

    enum vx_framing framing;
    uint64_t declared_size; /* Content-Length, or 0 */
    uint64_t received_size;
    struct vx_blob *body;
    struct sha256_ctx hash; /* of an asset's body */

    struct vx_waiter waiter;
    uint32_t steps_run, steps_cached;
    double step_ms[VX_STEP_COUNT];
    struct vx_reply reply;
    char target[];
};

/* `target` is the raw one of the request line. NULL without memory. */
struct vx_request *vx_request_create(struct vx_service *service, struct MHD_Connection *http,
                                     const char *target);

/* Leaves its job, if it has one. Takes NULL. */
void vx_request_destroy(struct vx_request *request);

/* NULL when it was not sent. */
const char *vx_request_header(const struct vx_request *request, const char *name);

/* The three steps of answering: once the headers are in, for each part of the body, and after the
 * body. Any may leave a reply, and the later ones then do nothing. After the last there is a reply
 * or a job. */
void vx_request_begin(struct vx_request *request, const char *method);
void vx_request_receive(struct vx_request *request, const char *bytes, size_t size);
void vx_request_answer(struct vx_request *request);

/* Writes its line of the log, and counts it. */
void vx_request_record(const struct vx_request *request);
