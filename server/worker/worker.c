#include "server/worker/worker.h"

#include "proto/base/clock.h"
#include "proto/base/parallel.h"
#include "server/base/memory.h"
#include "server/worker/channel.h"
#include "server/worker/confine.h"
#include "server/worker/model.h"

#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <unistd.h>

/* Fresh pages cost more than most parsing, so freed memory is kept for the next job: up to the
 * first amount while jobs keep coming, and up to the second once they have stopped. */
enum { BUSY_HEAP_BYTES = 256 << 20, RESTING_HEAP_BYTES = 32 << 20, REST_AFTER_MS = 1000 };

struct worker {
    struct vx_worker_config config;
    struct vx_renderer *renderer;
    struct vx_models models;
    bool fully_warm;
    int memory;             /* for vx_memory_read */
    uint64_t settled_bytes; /* of unexplained memory, when it became ready */
};

struct job {
    struct vx_ctx ctx;
    struct vx_options query;
    struct vx_model *model;
    struct vx_rendering rendering;
    struct vx_report report;
};

static void send_report(const struct worker *worker, struct vx_report *report, const void *payload)
{
    struct vx_worker_holdings *holdings = &report->holdings;
    holdings->counters = vx_renderer_counters(worker->renderer);
    holdings->fully_warm = worker->fully_warm;
    holdings->model_bytes = vx_models_bytes(&worker->models);
    for (size_t i = 0; i < worker->models.count; i++)
        VX_SET_TEXT(holdings->assets[i], worker->models.items[i]->asset);
    vx_channel_send(report, payload);
}

static bool find_model(struct worker *worker, struct job *job, const struct vx_order *order,
                       int body)
{
    struct vx_outcome *outcome = &job->report.outcome;
    job->model = vx_models_take(&worker->models, order->task.asset, &job->query);
    if (job->model) {
        outcome->steps_cached |= 1u << VX_STEP_PARSE;
    } else {
        double start_ms = vx_now_ms();
        job->model = vx_model_load(&worker->config, order, body);
        vx_outcome_record(outcome, VX_STEP_PARSE, vx_now_ms() - start_ms);
    }
    if (!job->model)
        return false;
    /* The job goes on from where parsing left off, however long ago that was. */
    struct vx_arena *arena = job->ctx.arena;
    job->ctx = job->model->ctx;
    job->ctx.arena = arena;
    return job->ctx.error.code == VX_OK;
}

static bool render(struct worker *worker, struct job *job)
{
    struct vx_model *model = job->model;
    struct vx_options options;
    if (!vx_options_resolve(&job->ctx, &job->query, &model->scene.options, &options))
        return false;
    if (!model->stage)
        model->stage = vx_stage_create(worker->renderer, &model->ctx, &model->scene);
    if (!model->stage) {
        job->ctx.error = model->ctx.error;
        return false;
    }
    const struct vx_rendering *rendering = &job->rendering;
    if (!vx_render(model->stage, &job->ctx, &options, &job->rendering)) {
        vx_stage_destroy(model->stage);
        model->stage = NULL;
        return false;
    }
    struct vx_outcome *outcome = &job->report.outcome;
    if (rendering->uploaded || !outcome->steps_cached)
        vx_outcome_record(outcome, VX_STEP_UPLOAD, rendering->upload_ms);
    else
        outcome->steps_cached |= 1u << VX_STEP_UPLOAD;
    vx_outcome_record(outcome, VX_STEP_DRAW, rendering->draw_ms);
    vx_outcome_record(outcome, VX_STEP_ENCODE, rendering->encode_ms);
    VX_SET_TEXT(outcome->media_type, rendering->media_type);
    job->report.size = rendering->bytes.size;
    return true;
}

static bool inspect(struct job *job)
{
    const struct vx_scene *scene = &job->model->scene;
    struct vx_outcome *outcome = &job->report.outcome;
    VX_SET_TEXT(outcome->format, scene->format);
    VX_SET_TEXT(outcome->unit, scene->unit);
    double start_ms = vx_now_ms();
    bool measured = vx_scene_measure(&job->ctx, scene, &outcome->measures);
    vx_outcome_record(outcome, VX_STEP_MEASURE, vx_now_ms() - start_ms);
    return measured;
}

static void run_job(struct worker *worker, const struct vx_order *order, int body)
{
    const struct vx_limits *limits = &worker->config.limits;
    struct job job = {.ctx.limits = limits, .report.kind = VX_REPORT_DONE};
    struct vx_ctx *ctx = &job.ctx;
    vx_parallel_set_width(order->width);
    ctx->arena = vx_arena_create(vx_limit_amount(limits, VX_LIMIT_MEMORY_MB));
    bool done = ctx->arena && vx_options_parse_query(ctx, order->task.query, &job.query) &&
                find_model(worker, &job, order, body) &&
                (order->task.kind == VX_TASK_RENDER ? render(worker, &job) : inspect(&job));
    if (!done) /* unless a cause has been recorded */
        vx_fail(ctx, VX_E_INTERNAL, "the worker ran out of memory; try again");
    close(body);
    job.report.outcome.error = ctx->error;
    job.report.outcome.warnings = ctx->warnings;
    if (job.model && vx_models_keep(&worker->models, job.model, order->model_bytes))
        job.model = NULL;
    vx_models_trim(&worker->models, order->model_bytes);
    send_report(worker, &job.report, job.rendering.bytes.data);

    vx_model_destroy(job.model);
    vx_arena_destroy(ctx->arena);
}

/* Memory that no cache accounts for. */
static uint64_t unexplained_bytes(const struct worker *worker)
{
    struct vx_renderer_counters counters = vx_renderer_counters(worker->renderer);
    uint64_t cached = counters.buffer_pool_bytes + counters.texture_pool_bytes +
                      counters.target_cache_bytes + vx_models_bytes(&worker->models);
    uint64_t resident = vx_memory_read(worker->memory).anonymous;
    return resident - VX_MIN(resident, cached);
}

/* Gives free memory back if the worker has grown by this much, and tells whether it still has. */
static bool trim_past(const struct worker *worker, uint64_t growth)
{
    if (unexplained_bytes(worker) <= worker->settled_bytes + growth)
        return false;
    malloc_trim(0);
    return unexplained_bytes(worker) > worker->settled_bytes + growth;
}

static void obey(struct worker *worker)
{
    /* Waiting apart from reading leaves the order unread if the worker is killed meanwhile, which
     * tells the front that another may have it. */
    if (!vx_channel_wait(REST_AFTER_MS)) {
        trim_past(worker, RESTING_HEAP_BYTES);
        vx_channel_wait(-1);
    }
    struct vx_order order;
    int body = vx_channel_receive(&order, sizeof order);
    if (order.kind == VX_ORDER_JOB) {
        run_job(worker, &order, body);
        if (trim_past(worker, worker->config.growth_bytes))
            send_report(worker, &(struct vx_report){.kind = VX_REPORT_GROWN}, NULL);
        return;
    }
    if (order.kind == VX_ORDER_WARM)
        worker->fully_warm = !vx_renderer_warm_more(worker->renderer);
    else
        vx_models_forget(&worker->models, order.task.asset);
    send_report(worker, &(struct vx_report){.kind = VX_REPORT_TIDIED}, NULL);
}

static void tune_heap(void)
{
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_MAX, 0); /* a block of its own mapping would be fresh pages each time */
    mallopt(M_TRIM_THRESHOLD, BUSY_HEAP_BYTES);
}

/* When the container runs out of memory, the kernel should take a worker and not the front. */
static void offer_to_oom_killer(void)
{
    FILE *score = fopen("/proc/self/oom_score_adj", "we");
    if (score) {
        fputs("1000", score);
        fclose(score);
    }
}

static bool start(struct worker *worker, struct vx_ctx *ctx)
{
    const struct vx_worker_config *config = &worker->config;
    const struct vx_renderer_config device = {.device = config->device,
                                              .threads = config->draw_threads};
    worker->renderer = vx_renderer_create(ctx, &device);
    if (!worker->renderer)
        return false;
    vx_parallel_start(config->helper_threads);
    uint64_t shared_bytes = vx_limit_amount(ctx->limits, VX_LIMIT_BODY_MB) + config->cache_bytes;
    return vx_renderer_warm(worker->renderer, ctx) &&
           (!config->confine || vx_confine(ctx, shared_bytes));
}

static void become_ready(struct worker *worker)
{
    const struct vx_limits *limits = &worker->config.limits;
    struct vx_ctx ctx = {.limits = limits,
                         .arena = vx_arena_create(vx_limit_amount(limits, VX_LIMIT_MEMORY_MB))};
    if (!ctx.arena || !start(worker, &ctx)) {
        vx_fail(&ctx, VX_E_INTERNAL, "there is no memory for a worker");
        vx_channel_send(&(struct vx_report){.kind = VX_REPORT_UNFIT, .outcome.error = ctx.error},
                        NULL);
        _exit(1);
    }
    vx_arena_destroy(ctx.arena);
    worker->settled_bytes = unexplained_bytes(worker);
    struct vx_report report = {.kind = VX_REPORT_READY};
    VX_SET_TEXT(report.renderer.name, vx_renderer_name(worker->renderer));
    VX_SET_TEXT(report.renderer.version, vx_renderer_version(worker->renderer));
    send_report(worker, &report, NULL);
}

void vx_worker_main(void)
{
    if (fcntl(VX_CHANNEL, F_GETFD) < 0) {
        fputs("vertexd: workers are started by the daemon; --help lists the commands\n", stderr);
        _exit(2);
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    prctl(PR_SET_NAME, "vertexd-worker");
    offer_to_oom_killer();
    tune_heap();
    static struct worker worker;
    worker.memory = vx_memory_open();
    vx_channel_receive(&worker.config, sizeof worker.config);
    become_ready(&worker);
    for (;;)
        obey(&worker);
}
