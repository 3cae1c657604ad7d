/* Prometheus's text format. Every label's values come from a table of ours, so they are bounded. */
#include "server/routes/handlers.h"

#include "server/http/reply.h"
#include "server/http/routes.h"
#include "server/jobs/counters.h"

#include <inttypes.h>

static void describe(FILE *out, const char *name, const char *type, const char *help)
{
    fprintf(out, "# HELP %s %s.\n# TYPE %s %s\n", name, help, name, type);
}

/* A counter if its name says so, else a gauge. */
static void write_value(FILE *out, const char *name, uint64_t value, const char *help)
{
    describe(out, name, strstr(name, "_total") ? "counter" : "gauge", help);
    fprintf(out, "%s %" PRIu64 "\n", name, value);
}

static const char *route_label(size_t row)
{
    return row < vx_route_count ? vx_routes[row].name : "other";
}

static void write_requests(FILE *out, const struct vx_traffic *traffic)
{
    describe(out, "vertexd_requests_total", "counter", "Requests by route and status");
    for (size_t row = 0; row <= vx_route_count; row++)
        for (unsigned status = 0; status < VX_STATUS_END; status++)
            if (traffic->requests[row][status] || (row == 0 && status == MHD_HTTP_OK))
                fprintf(out, "vertexd_requests_total{route=\"%s\",status=\"%u\"} %" PRIu64 "\n",
                        route_label(row), status, traffic->requests[row][status]);
    const char *durations = "vertexd_request_duration_seconds";
    describe(out, durations, "histogram", "Time from a request's first line to its reply's end");
    for (size_t row = 0; row <= vx_route_count; row++)
        if (traffic->durations[row].total_ms > 0 || row == 0)
            vx_histogram_write(&traffic->durations[row], out, durations, "route", route_label(row));
    describe(out, "vertexd_errors_total", "counter", "Problems sent, by code");
    for (enum vx_code code = VX_OK + 1; code < VX_CODE_COUNT; code++)
        fprintf(out, "vertexd_errors_total{code=\"%s\"} %" PRIu64 "\n", vx_code_name(code),
                traffic->errors[code]);
    describe(out, "vertexd_warnings_total", "counter", "Warnings sent, by code");
    for (enum vx_warning warning = 0; warning < VX_WARNING_COUNT; warning++)
        fprintf(out, "vertexd_warnings_total{code=\"%s\"} %" PRIu64 "\n", vx_warning_name(warning),
                traffic->warnings[warning]);
    write_value(out, "vertexd_connections", traffic->connections, "Open connections");
}

static void write_jobs(FILE *out, const struct vx_queue *queue)
{
    const char *stages = "vertexd_stage_duration_seconds";
    describe(out, stages, "histogram", "Time that jobs spent in each stage that they ran");
    for (enum vx_step step = 0; step < VX_STEP_COUNT; step++)
        vx_histogram_write(&queue->steps[step], out, stages, "stage", vx_step_name(step));
    write_value(out, "vertexd_queue_depth", queue->waiting, "Jobs that wait for a worker");
    write_value(out, "vertexd_jobs_running", queue->running, "Jobs that a worker has");
    write_value(out, "vertexd_jobs_total", queue->finished_total, "Jobs that have ended");
    write_value(out, "vertexd_jobs_shared_total", queue->joined_total,
                "Requests that joined an identical one in flight");
    write_value(out, "vertexd_jobs_dropped_total", queue->dropped_total,
                "Waiting jobs whose clients had gone");
    write_value(out, "vertexd_reply_bytes", queue->payload_bytes, "Pictures not yet sent in full");
}

static void write_workers(FILE *out, const struct vx_pool *pool)
{
    write_value(out, "vertexd_workers", pool->settings->workers, "Workers that there should be");
    write_value(out, "vertexd_workers_ready", vx_pool_count_ready(pool), "Workers that can draw");
    write_value(out, "vertexd_worker_restarts_total", pool->restarts, "Workers replaced");
    describe(out, "vertexd_worker_endings_total", "counter", "Workers replaced, by reason");
    for (enum vx_ending ending = 0; ending < VX_ENDING_COUNT; ending++)
        fprintf(out, "vertexd_worker_endings_total{reason=\"%s\"} %" PRIu64 "\n",
                vx_ending_name(ending), pool->endings[ending]);
    write_value(out, "vertexd_model_cache_bytes", vx_pool_model_bytes(pool),
                "Memory of assets that workers keep parsed and uploaded");
    struct vx_renderer_counters counters = vx_pool_counters(pool);
#define X(member, help) write_value(out, "vertexd_" #member "_total", counters.member, help);
    VX_RENDERER_TOTALS(X)
#undef X
#define X(member, help) write_value(out, "vertexd_" #member, counters.member, help);
    VX_RENDERER_SIZES(X)
#undef X
}

static void write_metrics(FILE *out, const void *subject)
{
    const struct vx_service *service = subject;
    describe(out, "vertexd_build_info", "gauge", "The version, as a label");
    fputs("vertexd_build_info{version=\"" VX_VERSION "\"} 1\n", out);
    write_requests(out, &service->traffic);
    write_jobs(out, &service->queue);
    write_workers(out, &service->pool);
    write_value(out, "vertexd_inflight_bytes", service->blobs.bytes_in_flight,
                "Bodies that are arriving, waiting or being drawn");
    write_value(out, "vertexd_asset_cache_entries", service->assets.count, "Assets kept");
    write_value(out, "vertexd_asset_cache_bytes", service->assets.bytes, "Memory of assets");
    write_value(out, "vertexd_asset_evictions_total", service->assets.evictions,
                "Assets that made way for newer ones");
}

void vx_answer_metrics(struct vx_request *request)
{
    vx_reply_text(request, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", write_metrics,
                  request->service);
}
