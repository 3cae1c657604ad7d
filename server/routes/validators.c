#include "server/routes/validators.h"

#include "server/http/reply.h"
#include "server/http/routes.h"

#include <inttypes.h>
#include <nettle/base16.h>

enum { TAG_BYTES = 16, TAG_SIZE = 2 * TAG_BYTES + sizeof "\"\"" };

/* The same request gives the same bytes, so the tag is known before anything is drawn. */
static void make_tag(const struct vx_request *request, char out[TAG_SIZE])
{
    const struct vx_settings *settings = request->service->settings;
    const struct vx_renderer_identity *renderer = &request->service->pool.renderer;
    const char *const parts[] = {VX_VERSION,           renderer->name, renderer->version,
                                 request->route->name, request->asset, request->query};
    struct sha256_ctx hash;
    sha256_init(&hash);
    for (size_t i = 0; i < VX_COUNT(parts); i++)
        sha256_update(&hash, strlen(parts[i]) + 1, (const uint8_t *)parts[i]);
    sha256_update(&hash, sizeof settings->limits, (const uint8_t *)&settings->limits);
    sha256_update(&hash, sizeof settings->shaders, (const uint8_t *)&settings->shaders);
    uint8_t digest[TAG_BYTES];
    sha256_digest(&hash, sizeof digest, digest);
    out[0] = '"';
    base16_encode_update(out + 1, sizeof digest, digest);
    memcpy(out + 1 + 2 * sizeof digest, "\"", 2);
}

bool vx_view_is_unchanged(const struct vx_request *request)
{
    const char *known = vx_request_header(request, "If-None-Match");
    if (!known)
        return false;
    char tag[TAG_SIZE];
    make_tag(request, tag);
    /* With its quotes it can only match a whole member of the list, weak or strong. */
    return strcmp(known, "*") == 0 || strstr(known, tag);
}

void vx_view_add_validators(struct vx_request *request)
{
    const struct vx_settings *settings = request->service->settings;
    char tag[TAG_SIZE];
    make_tag(request, tag);
    vx_reply_header(request, "ETag", "%s", tag);
    uint64_t seconds = settings->cache_max_age_s;
    if (request->link_seconds)
        seconds = VX_MIN(seconds, (uint64_t)request->link_seconds);
    bool by_token = settings->token[0] && !request->link_seconds;
    vx_reply_header(request, "Cache-Control", "%s, max-age=%" PRIu64,
                    by_token ? "private" : "public", seconds);
}
