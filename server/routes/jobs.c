/* Rendering and inspecting, of a request's own body or of an asset. */
#include "server/routes/handlers.h"

#include "server/http/front.h"
#include "server/http/reply.h"
#include "server/http/routes.h"
#include "server/routes/inspection.h"
#include "server/routes/validators.h"

#include <inttypes.h>
#include <strings.h>

static bool is_view(const struct vx_request *request)
{
    return request->route->body == VX_BODY_NONE;
}

/* What no body could put right. How options combine has to wait for the scene's own. */
static bool check_query(struct vx_request *request)
{
    if (strlen(request->query) > VX_MAX_QUERY)
        return vx_refuse(request, VX_E_BAD_SYNTAX,
                         "the query is longer than %d bytes; put the options in a JSON scene",
                         VX_MAX_QUERY);
    struct vx_ctx ctx = {.arena = vx_arena_create(VX_MIB),
                         .limits = &request->service->settings->limits};
    if (!ctx.arena)
        return vx_refuse(request, VX_E_QUEUE_FULL, "the daemon is out of memory; try again");
    struct vx_options options;
    request->query_is_options = vx_options_parse_query(&ctx, request->query, &options);
    bool sound = request->query_is_options &&
                 vx_within(&ctx, VX_LIMIT_SIDE, options.width, "pixels of width") &&
                 vx_within(&ctx, VX_LIMIT_SIDE, options.height, "pixels of height");
    vx_arena_destroy(ctx.arena);
    return sound || vx_refuse_with(request, &ctx.error);
}

static bool refuse_as_busy(struct vx_request *request)
{
    return vx_refuse(request, VX_E_QUEUE_FULL,
                     "every worker is busy and the --queue of %" PRIu64
                     " is full; try again shortly",
                     request->service->settings->queue);
}

bool vx_admit_job(struct vx_request *request)
{
    if (!check_query(request) || !vx_require_serving(request))
        return false;
    /* A view has no body to spare, and may yet be a 304 or join another. */
    return is_view(request) || !vx_queue_is_full(&request->service->queue) ||
           refuse_as_busy(request);
}

static void on_finished(void *user, const struct vx_outcome *outcome, struct vx_payload *payload)
{
    struct vx_request *request = user;
    request->steps_run = outcome->steps_run;
    request->steps_cached = outcome->steps_cached;
    memcpy(request->step_ms, outcome->step_ms, sizeof request->step_ms);
    request->reply.warnings = outcome->warnings.raised;
    if (outcome->error.code)
        vx_refuse_with(request, &outcome->error);
    else if (payload)
        vx_reply_payload(request, outcome->media_type, payload);
    else
        vx_reply_text(request, MHD_HTTP_OK, "application/json", vx_write_inspection, outcome);
    if (!outcome->error.code && is_view(request))
        vx_view_add_validators(request);
    vx_front_resume(request);
}

/* Other types say nothing that is used, and would keep identical requests apart. */
static const char *multipart_type(const struct vx_request *request)
{
    const char *type = vx_request_header(request, "Content-Type");
    return type && strncasecmp(type, "multipart/", 10) == 0 ? type : NULL;
}

static void submit(struct vx_request *request, enum vx_task_kind kind)
{
    struct vx_asset *asset = NULL;
    if (is_view(request) && !(asset = vx_require_asset(request)))
        return;
    if (asset && vx_view_is_unchanged(request)) {
        vx_reply_empty(request, MHD_HTTP_NOT_MODIFIED);
        vx_view_add_validators(request);
        return;
    }
    struct vx_task task = {.kind = kind};
    VX_SET_TEXT(task.asset, request->asset);
    VX_SET_TEXT(task.content_type, asset ? NULL : multipart_type(request));
    VX_SET_TEXT(task.query, request->query);
    struct vx_blob *body = request->body;
    request->body = NULL;
    request->waiter = (struct vx_waiter){.finished = on_finished, .user = request};
    if (!vx_queue_submit(&request->service->queue, &task, asset, body, &request->waiter))
        refuse_as_busy(request);
}

void vx_answer_render(struct vx_request *request)
{
    submit(request, VX_TASK_RENDER);
}

void vx_answer_inspect(struct vx_request *request)
{
    submit(request, VX_TASK_INSPECT);
}
