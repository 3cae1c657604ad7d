#include "server/http/body.h"

#include "proto/base/names.h"
#include "server/http/reply.h"
#include "server/http/routes.h"

#include <inttypes.h>

/* What a chunked body is taken to be, for choosing memory for it. */
#define TYPICAL_SIZE VX_MIB

static bool is_asset(const struct vx_request *request)
{
    return request->route->body == VX_BODY_ASSET;
}

static bool refuse_for_memory(struct vx_request *request)
{
    return vx_refuse(request, VX_E_QUEUE_FULL,
                     "the daemon has no memory or descriptor for this body; try again shortly");
}

/* Whether the body may come to `size` bytes, of which `more` have yet to be stored. */
static bool may_grow(struct vx_request *request, uint64_t size, uint64_t more)
{
    const struct vx_service *service = request->service;
    const struct vx_settings *settings = service->settings;
    struct vx_ctx ctx = {.limits = &settings->limits};
    if (!vx_within(&ctx, VX_LIMIT_BODY_MB, size, "bytes of body"))
        return vx_refuse_with(request, &ctx.error);
    if (is_asset(request) && size > service->assets.max_bytes)
        return vx_refuse(request, VX_E_LIMIT_EXCEEDED,
                         "the asset does not fit into --cache-mb %" PRIu64
                         "; send it to /v1/render instead, or raise the limit",
                         settings->cache_mb);
    uint64_t limit = settings->max_inflight_mb * VX_MIB;
    if (service->blobs.bytes_in_flight + more <= limit)
        return true;
    vx_refuse(request, VX_E_LIMIT_EXCEEDED,
              "this body takes the bodies in flight past the limit --max-inflight-mb %" PRIu64
              "; %s, or raise the limit",
              settings->max_inflight_mb, size <= limit ? "try again shortly" : "send less");
    if (size <= limit)
        vx_reply_header(request, "Retry-After", "1");
    return false;
}

static bool check_encoding(struct vx_request *request)
{
    /* The worker knows gzip by its content. */
    static const char *const known[] = {"gzip", "x-gzip", "identity", "", NULL};
    const char *encoding = vx_request_header(request, "Content-Encoding");
    if (!encoding || vx_name_index(known, encoding) >= 0)
        return true;
    vx_refuse(request, VX_E_UNKNOWN_FORMAT,
              "Content-Encoding \"%.40s\" cannot be unpacked; send the body as it is, or as gzip",
              encoding);
    vx_reply_header(request, "Accept-Encoding", "gzip");
    return false;
}

void vx_body_begin(struct vx_request *request)
{
    uint64_t size = request->declared_size;
    if (!check_encoding(request) || !may_grow(request, size, size))
        return;
    sha256_init(&request->hash);
    request->body =
        vx_blob_create(&request->service->blobs, size ? size : TYPICAL_SIZE, is_asset(request));
    if (!request->body)
        refuse_for_memory(request);
}

void vx_body_append(struct vx_request *request, const char *bytes, size_t size)
{
    if (!may_grow(request, request->body->size + size, size))
        return;
    if (!vx_blob_append(request->body, bytes, size))
        refuse_for_memory(request);
    else if (is_asset(request))
        sha256_update(&request->hash, size, (const uint8_t *)bytes);
}

bool vx_body_finish(struct vx_request *request)
{
    if (!request->body->size)
        return vx_refuse(request, VX_E_EMPTY_BODY,
                         "the request has no body; send a model or a scene, as in curl "
                         "--data-binary @part.stl (curl -d can strip a binary file to nothing)");
    return vx_blob_finish(request->body) || refuse_for_memory(request);
}
