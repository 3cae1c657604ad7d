#include "server/http/request.h"

#include "proto/base/clock.h"
#include "server/base/address.h"
#include "server/base/log.h"
#include "server/http/access.h"
#include "server/http/body.h"
#include "server/http/reply.h"
#include "server/http/routes.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/random.h>

enum { STATUS_CLIENT_GONE = 499 }; /* as nginx logs it; never sent */

/* A proxy may send "http://host/path" for "/path". */
static char *path_of(char *target)
{
    if (strncasecmp(target, "http://", 7) != 0 && strncasecmp(target, "https://", 8) != 0)
        return target;
    char *host = strchr(target, '/') + 2;
    return host + strcspn(host, "/");
}

static void make_id(struct vx_request *request)
{
    static uint64_t process, count;
    if (!process && getrandom(&process, sizeof process, GRND_NONBLOCK) < 0)
        process = (uint64_t)(request->started_ms * 1e6);
    snprintf(request->id, sizeof request->id, "%012" PRIx64 "-%" PRIx64, process & 0xffffffffffff,
             ++count);
}

struct vx_request *vx_request_create(struct vx_service *service, struct MHD_Connection *http,
                                     const char *target)
{
    size_t length = strlen(target);
    struct vx_request *request = calloc(1, sizeof *request + length + 1);
    if (!request)
        return NULL;
    request->service = service;
    request->http = http;
    request->started_ms = vx_now_ms();
    make_id(request);
    memcpy(request->target, target, length + 1);
    request->query = strchrnul(request->target, '?');
    if (*request->query)
        *request->query++ = '\0';
    request->path = path_of(request->target);
    return request;
}

void vx_request_destroy(struct vx_request *request)
{
    if (!request)
        return;
    if (request->waiter.job)
        vx_queue_leave(&request->service->queue, &request->waiter);
    vx_blob_release(request->body);
    if (request->reply.response)
        MHD_destroy_response(request->reply.response);
    free(request);
}

const char *vx_request_header(const struct vx_request *request, const char *name)
{
    return MHD_lookup_connection_value(request->http, MHD_HEADER_KIND, name);
}

/* A caller's own id follows the request through, if it is a plain word. */
static void adopt_id(struct vx_request *request)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-";
    const char *id = vx_request_header(request, "X-Request-Id");
    if (id && *id && strlen(id) < sizeof request->id && !id[strspn(id, plain)])
        VX_SET_TEXT(request->id, id);
}

struct framing_headers {
    const char *length;
    bool chunked, broken;
};

static enum MHD_Result note_framing(void *user, enum MHD_ValueKind kind, const char *name,
                                    const char *value)
{
    (void)kind;
    struct framing_headers *seen = user;
    if (strcasecmp(name, "Content-Length") == 0) {
        seen->broken |= seen->length && strcmp(seen->length, value) != 0;
        seen->length = value;
    } else if (strcasecmp(name, "Transfer-Encoding") == 0) {
        seen->broken |= strcasecmp(value, "chunked") != 0;
        seen->chunked = true;
    }
    return MHD_YES;
}

/* The library goes by the first of each header, and takes any other coding to last for ever. */
static bool read_framing(struct vx_request *request)
{
    struct framing_headers seen = {0};
    MHD_get_connection_values(request->http, MHD_HEADER_KIND, note_framing, &seen);
    if (seen.broken) {
        request->framing = VX_FRAMING_BROKEN;
        return vx_refuse(request, VX_E_BAD_SYNTAX,
                         "it is not clear where the body ends; send one Content-Length, or "
                         "\"Transfer-Encoding: chunked\" with no other coding");
    }
    if (seen.length && seen.chunked)
        request->framing = VX_FRAMING_DOUBTFUL;
    else if (seen.length)
        request->declared_size = strtoull(seen.length, NULL, 10);
    return true;
}

void vx_request_begin(struct vx_request *request, const char *method)
{
    VX_SET_TEXT(request->method, method);
    adopt_id(request);
    if (!read_framing(request))
        return;
    const struct vx_route *route = request->route = vx_route_find(request);
    /* A browser's preflight carries no credentials. */
    if (strcmp(method, "OPTIONS") != 0 && !vx_access_check(request))
        return;
    if (!route)
        vx_route_explain(request);
    else if ((!route->admit || route->admit(request)) && route->body != VX_BODY_NONE)
        vx_body_begin(request);
}

void vx_request_receive(struct vx_request *request, const char *bytes, size_t size)
{
    request->received_size += size;
    if (request->body)
        vx_body_append(request, bytes, size);
}

void vx_request_answer(struct vx_request *request)
{
    if (!request->reply.status && (!request->body || vx_body_finish(request)))
        request->route->answer(request);
}

static void log_client(const struct vx_request *request)
{
    const union MHD_ConnectionInfo *info =
        MHD_get_connection_info(request->http, MHD_CONNECTION_INFO_CLIENT_ADDRESS);
    char client[VX_ADDRESS_SIZE] = "";
    if (info && info->client_addr)
        vx_address_format(info->client_addr, client);
    vx_log_text("client", client);
}

static void log_request(const struct vx_request *request, unsigned status, double ms)
{
    const struct vx_reply *reply = &request->reply;
    char text[512];
    vx_log_begin(status >= 500 ? VX_WARNING : VX_INFO, "request");
    vx_log_text("id", request->id);
    log_client(request);
    vx_log_text("method", request->method);
    /* A mangled link has its signature in the path, behind one of these. */
    vx_set_text(text, VX_MIN(strcspn(request->path, "%&;=") + 1, sizeof text), request->path);
    vx_log_text("path", text);
    VX_SET_TEXT(text, request->query_is_options ? request->query : NULL);
    vx_log_text("query", text);
    vx_log_number("status", status);
    vx_log_number("ms", ms);
    vx_log_number("bytes_in", (double)request->received_size);
    vx_log_number("bytes_out", (double)reply->body.size);
    for (enum vx_step step = 0; step < VX_STEP_COUNT; step++) {
        snprintf(text, sizeof text, "%s_ms", vx_step_name(step));
        if (request->steps_run >> step & 1)
            vx_log_number(text, request->step_ms[step]);
    }
    vx_list_warnings(reply->warnings, text, sizeof text);
    vx_log_text("warnings", text);
    vx_log_text("code", reply->code ? vx_code_name(reply->code) : NULL);
    vx_log_text("detail", reply->detail);
    vx_log_end();
}

void vx_request_record(const struct vx_request *request)
{
    struct vx_traffic *traffic = &request->service->traffic;
    const struct vx_reply *reply = &request->reply;
    unsigned status = reply->status ? reply->status : STATUS_CLIENT_GONE;
    size_t row = request->route ? (size_t)(request->route - vx_routes) : vx_route_count;
    double ms = vx_now_ms() - request->started_ms;
    traffic->requests[row][status]++;
    vx_histogram_add(&traffic->durations[row], ms);
    traffic->errors[reply->code]++;
    for (size_t warning = 0; warning < VX_WARNING_COUNT; warning++)
        traffic->warnings[warning] += reply->warnings >> warning & 1;
    if (request->service->settings->log_requests)
        log_request(request, status, ms);
}
