/* What the daemon says about itself. */
#include "server/routes/handlers.h"

#include "proto/load.h"
#include "proto/model/model.h"
#include "server/base/quote.h"
#include "server/http/reply.h"

#include <inttypes.h>

static void reply_with_word(struct vx_request *request, const char *word)
{
    vx_reply_static(request, MHD_HTTP_OK, "text/plain; charset=utf-8", vx_bytes_of(word));
}

static bool refuse_as_draining(struct vx_request *request)
{
    return vx_refuse(request, VX_E_DRAINING, "the daemon is shutting down; try another replica");
}

bool vx_require_serving(struct vx_request *request)
{
    return request->service->phase != VX_DRAINING || refuse_as_draining(request);
}

void vx_answer_health(struct vx_request *request)
{
    reply_with_word(request, "ok\n");
}

void vx_answer_readiness(struct vx_request *request)
{
    if (request->service->phase != VX_SERVING)
        refuse_as_draining(request);
    else if (!vx_pool_count_ready(&request->service->pool))
        vx_refuse(request, VX_E_NOT_READY, "every worker is being replaced; try again shortly");
    else
        reply_with_word(request, "ready\n");
}

/* Members of an array, with a comma before each but the first of all. */
static void write_names(FILE *out, const char *const *names, bool first)
{
    for (; *names; names++, first = false)
        fprintf(out, "%s\"%s\"", first ? "" : ",", *names);
}

static void write_limits(FILE *out, const struct vx_settings *settings)
{
    const char *comma = "";
    for (const struct vx_flag *flag = vx_flags; flag < vx_flags + vx_flag_count; flag++) {
        if (flag->kind != VX_FLAG_NUMBER)
            continue;
        fprintf(out, "%s\"%s\":%" PRIu64, comma, flag->name, vx_settings_number(settings, flag));
        comma = ",";
    }
}

static void write_capabilities(FILE *out, const void *subject)
{
    const struct vx_service *service = subject;
    const struct vx_settings *settings = service->settings;
    fputs("{\"version\":\"" VX_VERSION "\",\"renderer\":", out);
    vx_write_quoted(out, service->pool.renderer.name);
    fputs(",\"glVersion\":", out);
    vx_write_quoted(out, service->pool.renderer.version);
    fputs(",\"formats\":{\"input\":[", out);
    write_names(out, vx_wire_formats, true);
    write_names(out, vx_model_formats, false);
    fputs("],\"output\":[", out);
    write_names(out, vx_option_table[VX_OPT_FORMAT].choices, true);
    fprintf(out, "]},\"shaders\":%s,\"assets\":%s,\"confined\":%s,\"limits\":{",
            settings->shaders ? "true" : "false", settings->cache_mb ? "true" : "false",
            settings->confine ? "true" : "false");
    write_limits(out, settings);
    fputs("}}\n", out);
}

void vx_answer_capabilities(struct vx_request *request)
{
    vx_reply_text(request, MHD_HTTP_OK, "application/json", write_capabilities, request->service);
}
