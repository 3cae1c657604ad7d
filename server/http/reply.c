#include "server/http/reply.h"

#include "proto/base/clock.h"
#include "server/base/quote.h"
#include "server/http/access.h"

#include <stdarg.h>
#include <stdlib.h>

static void set_reply(struct vx_request *request, unsigned status, const char *media_type,
                      struct MHD_Response *response)
{
    request->reply.status = status;
    request->reply.response = response;
    if (media_type)
        vx_reply_header(request, "Content-Type", "%s", media_type);
    vx_blob_release(request->body);
    request->body = NULL;
}

/* `release` is called with `owner` when the bytes are no longer needed. */
static void reply_with(struct vx_request *request, unsigned status, const char *media_type,
                       struct vx_bytes bytes, void (*release)(void *), void *owner)
{
    struct MHD_Response *response = MHD_create_response_from_buffer_with_free_callback_cls(
        bytes.size, (void *)bytes.data, release, owner);
    if (response)
        request->reply.body = bytes;
    else if (release)
        release(owner);
    set_reply(request, status, media_type, response);
}

void vx_reply_static(struct vx_request *request, unsigned status, const char *media_type,
                     struct vx_bytes bytes)
{
    reply_with(request, status, media_type, bytes, NULL, NULL);
}

void vx_reply_empty(struct vx_request *request, unsigned status)
{
    vx_reply_static(request, status, NULL, vx_bytes_of(""));
}

static ssize_t read_nothing(void *user, uint64_t position, char *buffer, size_t capacity)
{
    (void)user, (void)position, (void)buffer, (void)capacity;
    return MHD_CONTENT_READER_END_WITH_ERROR;
}

void vx_reply_headers_only(struct vx_request *request, unsigned status, uint64_t length)
{
    set_reply(request, status, NULL,
              MHD_create_response_from_callback(length, 1, read_nothing, NULL, NULL));
}

static void release_payload(void *payload)
{
    vx_payload_release(payload);
}

void vx_reply_payload(struct vx_request *request, const char *media_type,
                      struct vx_payload *payload)
{
    payload->references++;
    reply_with(request, MHD_HTTP_OK, media_type, (struct vx_bytes){payload->bytes, payload->size},
               release_payload, payload);
}

void vx_reply_text(struct vx_request *request, unsigned status, const char *media_type,
                   void (*write)(FILE *out, const void *subject), const void *subject)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (out)
        write(out, subject);
    bool written = out && !ferror(out);
    if (out && fclose(out) == 0 && written && text) {
        reply_with(request, status, media_type, (struct vx_bytes){(uint8_t *)text, size}, free,
                   text);
    } else {
        free(text);
        set_reply(request, MHD_HTTP_INTERNAL_SERVER_ERROR, NULL, NULL);
    }
}

static void write_problem(FILE *out, const void *subject)
{
    const struct vx_error *error = subject;
    fprintf(out, "{\"status\":%d,\"code\":\"%s\",\"title\":\"%s\",\"detail\":",
            vx_code_status(error->code), vx_code_name(error->code), vx_code_title(error->code));
    vx_write_quoted(out, error->detail);
    if (error->pointer[0]) {
        fputs(",\"pointer\":", out);
        vx_write_quoted(out, error->pointer);
    }
    if (error->line)
        fprintf(out, ",\"line\":%u", error->line);
    fputs("}\n", out);
}

bool vx_refuse_with(struct vx_request *request, const struct vx_error *error)
{
    unsigned status = (unsigned)vx_code_status(error->code);
    vx_reply_text(request, status, "application/problem+json", write_problem, error);
    request->reply.code = error->code;
    /* The others quote what the client sent, which has no place in a log. */
    if (status >= MHD_HTTP_INTERNAL_SERVER_ERROR || error->code == VX_E_LIMIT_EXCEEDED)
        VX_SET_TEXT(request->reply.detail, error->detail);
    if (status == MHD_HTTP_SERVICE_UNAVAILABLE)
        vx_reply_header(request, "Retry-After", "1");
    if (status == MHD_HTTP_UNAUTHORIZED)
        vx_reply_header(request, "WWW-Authenticate", "Bearer realm=\"vertexd\"");
    return false;
}

bool vx_refuse(struct vx_request *request, enum vx_code code, const char *format, ...)
{
    struct vx_error error = {.code = code};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.detail, sizeof error.detail, format, arguments);
    va_end(arguments);
    return vx_refuse_with(request, &error);
}

void vx_reply_header(struct vx_request *request, const char *name, const char *format, ...)
{
    char value[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    if (request->reply.response)
        MHD_add_response_header(request->reply.response, name, value);
}

void vx_list_warnings(uint32_t raised, char *out, size_t capacity)
{
    size_t length = 0;
    out[0] = '\0';
    for (enum vx_warning warning = 0; warning < VX_WARNING_COUNT && length < capacity; warning++)
        if (raised >> warning & 1)
            length += (size_t)snprintf(out + length, capacity - length, "%s%s", length ? ", " : "",
                                       vx_warning_name(warning));
}

static void add_timing(struct vx_request *request)
{
    char steps[VX_STEP_COUNT * 48] = "", *at = steps;
    for (enum vx_step step = 0; step < VX_STEP_COUNT; step++) {
        const char *name = vx_step_name(step);
        if (request->steps_run >> step & 1)
            at += sprintf(at, "%s;dur=%.3f, ", name, request->step_ms[step]);
        else if (step != VX_STEP_MEASURE && request->steps_run)
            at += sprintf(at, "%s;dur=0;desc=\"%s\", ", name,
                          request->steps_cached >> step & 1 ? "cached" : "skipped");
    }
    vx_reply_header(request, "Server-Timing", "%stotal;dur=%.3f%s", steps,
                    vx_now_ms() - request->started_ms,
                    request->waiter.joined ? ";desc=\"shared\"" : "");
}

bool vx_reply_complete(struct vx_request *request)
{
    struct vx_reply *reply = &request->reply;
    if (!reply->response)
        return false;
    vx_reply_header(request, "X-Request-Id", "%s", request->id);
    add_timing(request);
    if (reply->warnings) {
        char warnings[512];
        vx_list_warnings(reply->warnings, warnings, sizeof warnings);
        vx_reply_header(request, "Vertexd-Warning", "%s", warnings);
    }
    if (!MHD_get_response_header(reply->response, "Cache-Control"))
        vx_reply_header(request, "Cache-Control", "no-store");
    vx_reply_header(request, "X-Content-Type-Options", "nosniff");
    vx_access_add_cors(request);
    /* During a drain, clients then take their next request to another replica. */
    if (request->service->phase != VX_SERVING || request->framing != VX_FRAMING_CLEAR)
        vx_reply_header(request, "Connection", "close");
    return true;
}

static enum MHD_Result write_header(void *out, enum MHD_ValueKind kind, const char *name,
                                    const char *value)
{
    if (kind == MHD_HEADER_KIND && strcmp(name, "Connection") != 0)
        fprintf(out, "%s: %s\r\n", name, value);
    return MHD_YES;
}

void vx_reply_interject(const struct vx_request *request, int socket)
{
    const struct vx_reply *reply = &request->reply;
    char text[16384];
    FILE *out = fmemopen(text, sizeof text, "w");
    if (out) {
        fprintf(out, "HTTP/1.1 %u %s\r\nConnection: close\r\nContent-Length: %zu\r\n",
                reply->status, MHD_get_reason_phrase_for(reply->status), reply->body.size);
        MHD_get_response_headers(reply->response, write_header, out);
        fputs("\r\n", out);
        fwrite(reply->body.data, 1, reply->body.size, out);
        size_t size = fflush(out) == 0 ? (size_t)ftell(out) : 0;
        fclose(out);
        send(socket, text, size, MSG_DONTWAIT | MSG_NOSIGNAL);
    }
    shutdown(socket, SHUT_WR);
}
