#include "server/routes/handlers.h"

#include "server/http/reply.h"

#include <nettle/base16.h>

static bool is_put(const struct vx_request *request)
{
    return strcmp(request->method, "PUT") == 0;
}

bool vx_admit_upload(struct vx_request *request)
{
    if (!request->service->settings->cache_mb)
        return vx_refuse(request, VX_E_LIMIT_EXCEEDED,
                         "this daemon keeps no assets, as it runs with --cache-mb 0; send the body "
                         "to /v1/render instead, or raise the limit");
    if (is_put(request) && !request->asset[0])
        return vx_refuse(request, VX_E_HASH_MISMATCH,
                         "an asset's id is the SHA-256 of its body, in 64 hex digits; POST "
                         "/v1/assets works it out");
    return vx_require_serving(request);
}

static void write_id(FILE *out, const void *id)
{
    fprintf(out, "{\"id\":\"%s\"}\n", (const char *)id);
}

void vx_answer_upload(struct vx_request *request)
{
    uint8_t digest[SHA256_DIGEST_SIZE];
    char id[VX_ASSET_ID_SIZE] = "";
    sha256_digest(&request->hash, sizeof digest, digest);
    base16_encode_update(id, sizeof digest, digest);
    if (is_put(request) && strcmp(id, request->asset) != 0) {
        vx_refuse(request, VX_E_HASH_MISMATCH,
                  "the body's SHA-256 is %s, not the id in the path; send the bytes unchanged "
                  "(curl --data-binary), or use that id",
                  id);
        return;
    }
    struct vx_blob *body = request->body;
    request->body = NULL;
    if (!vx_assets_add(&request->service->assets, id, body)) {
        vx_refuse(request, VX_E_QUEUE_FULL,
                  "assets that jobs are using leave no room under --cache-mb; try again shortly");
        return;
    }
    vx_reply_text(request, MHD_HTTP_CREATED, "application/json", write_id, id);
    vx_reply_header(request, "Location", "/v1/assets/%s", id);
}

struct vx_asset *vx_require_asset(struct vx_request *request)
{
    struct vx_asset *asset = vx_assets_use(&request->service->assets, request->asset);
    if (!asset && request->asset[0])
        vx_refuse(request, VX_E_ASSET_NOT_FOUND,
                  "asset %s is not in the cache, or no longer; upload it again", request->asset);
    else if (!asset)
        vx_refuse(request, VX_E_ASSET_NOT_FOUND,
                  "an asset's id is 64 hex digits; use the one that its upload returned");
    return asset;
}

void vx_answer_asset_head(struct vx_request *request)
{
    const struct vx_asset *asset = vx_require_asset(request);
    if (asset)
        vx_reply_headers_only(request, MHD_HTTP_OK, asset->blob->size);
}

void vx_answer_asset_delete(struct vx_request *request)
{
    struct vx_asset *asset = vx_require_asset(request);
    if (!asset)
        return;
    vx_assets_delete(&request->service->assets, asset);
    vx_reply_empty(request, MHD_HTTP_NO_CONTENT);
}
