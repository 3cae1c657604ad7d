#include "server/http/routes.h"

#include "proto/base/names.h"
#include "server/http/reply.h"
#include "server/routes/handlers.h"

#include <ctype.h>

const struct vx_route vx_routes[] = {
    {"POST", "/v1/render", "render", vx_answer_render, vx_admit_job, .body = VX_BODY_JOB},
    {"POST", "/v1/inspect", "inspect", vx_answer_inspect, vx_admit_job, .body = VX_BODY_JOB},
    {"POST", "/v1/assets", "asset_post", vx_answer_upload, vx_admit_upload, .body = VX_BODY_ASSET},
    {"PUT", "/v1/assets/{id}", "asset_put", vx_answer_upload, vx_admit_upload,
     .body = VX_BODY_ASSET},
    {"HEAD", "/v1/assets/{id}", "asset_head", .answer = vx_answer_asset_head},
    {"DELETE", "/v1/assets/{id}", "asset_delete", .answer = vx_answer_asset_delete},
    {"GET", "/v1/assets/{id}/render", "asset_render", vx_answer_render, vx_admit_job,
     .signable = true},
    {"GET", "/v1/assets/{id}/inspect", "asset_inspect", vx_answer_inspect, vx_admit_job,
     .signable = true},
    {"GET", "/v1/capabilities", "capabilities", .answer = vx_answer_capabilities},
    {"GET", "/healthz", "healthz", .answer = vx_answer_health},
    {"GET", "/readyz", "readyz", .answer = vx_answer_readiness},
    {"GET", "/metrics", "metrics", .answer = vx_answer_metrics},
    {"GET", "/", "playground", .answer = vx_answer_playground},
    {"GET", "/playground/{id}", "playground_file", .answer = vx_answer_playground_file},
    {"GET", "/openapi.json", "openapi", .answer = vx_answer_openapi},
};

const size_t vx_route_count = VX_COUNT(vx_routes);
_Static_assert(VX_COUNT(vx_routes) < VX_MAX_ROUTES, "vx_traffic has a row for each, and one more");

static void read_id(const char *segment, size_t length, char out[VX_ASSET_ID_SIZE])
{
    if (length != VX_ASSET_ID_SIZE - 1 || strspn(segment, "0123456789abcdefABCDEF") != length)
        return;
    for (size_t i = 0; i < length; i++)
        out[i] = (char)tolower(segment[i]);
}

static bool has_path(const struct vx_route *route, struct vx_request *request)
{
    const char *slot = strstr(route->path, "{id}");
    if (!slot)
        return strcmp(route->path, request->path) == 0;
    size_t before = (size_t)(slot - route->path);
    if (strncmp(route->path, request->path, before) != 0)
        return false;
    const char *segment = request->path + before;
    size_t length = strcspn(segment, "/");
    read_id(segment, length, request->asset);
    return length && strcmp(slot + strlen("{id}"), segment + length) == 0;
}

static bool is_get(const struct vx_route *route)
{
    return strcmp(route->method, "GET") == 0;
}

const struct vx_route *vx_route_find(struct vx_request *request)
{
    bool is_head = strcmp(request->method, "HEAD") == 0;
    for (const struct vx_route *route = vx_routes; route < vx_routes + vx_route_count; route++)
        if ((strcmp(route->method, request->method) == 0 || (is_head && is_get(route))) &&
            has_path(route, request))
            return route;
    return NULL;
}

void vx_route_explain(struct vx_request *request)
{
    const char *paths[VX_COUNT(vx_routes) + 1] = {NULL};
    char methods[64] = "", *at = methods;
    for (size_t i = 0; i < vx_route_count; i++) {
        const struct vx_route *route = &vx_routes[i];
        paths[i] = route->path;
        if (has_path(route, request))
            at += sprintf(at, "%s, %s", route->method, is_get(route) ? "HEAD, " : "");
    }
    if (!methods[0]) {
        vx_refuse(request, VX_E_NOT_FOUND, "there is no route %.80s; the nearest is %s",
                  request->path, vx_nearest_name(paths, request->path));
        return;
    }
    if (strcmp(request->method, "OPTIONS") == 0)
        vx_reply_empty(request, MHD_HTTP_NO_CONTENT);
    else
        vx_refuse(request, VX_E_METHOD_NOT_ALLOWED, "%.100s does not take %s; use one of %sOPTIONS",
                  request->path, request->method, methods);
    vx_reply_header(request, "Allow", "%sOPTIONS", methods);
}
