#include "server/jobs/queue.h"

#include "proto/base/clock.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

void vx_queue_init(struct vx_queue *queue, const struct vx_settings *settings,
                   struct vx_assets *assets)
{
    *queue = (struct vx_queue){.settings = settings, .assets = assets};
    TAILQ_INIT(&queue->jobs);
}

bool vx_queue_is_full(const struct vx_queue *queue)
{
    return queue->waiting + queue->running >= queue->settings->workers + queue->settings->queue;
}

static bool same_task(const struct vx_task *a, const struct vx_task *b)
{
    return a->kind == b->kind && strcmp(a->asset, b->asset) == 0 &&
           strcmp(a->query, b->query) == 0 && strcmp(a->content_type, b->content_type) == 0;
}

static struct vx_job *find_twin(struct vx_queue *queue, const struct vx_task *task,
                                const struct vx_blob *body)
{
    if (!queue->settings->cache_mb)
        return NULL;
    /* Many bodies that differ only at their ends must not cost a pass over each. */
    uint64_t effort = body ? 2 * body->size + 4 * VX_MIB : 0;
    for (struct vx_job *job = TAILQ_FIRST(&queue->jobs); job; job = TAILQ_NEXT(job, link))
        if (job->joinable && same_task(&job->task, task) &&
            (!body || vx_blob_equal(job->body, body, &effort)))
            return job;
    return NULL;
}

static bool pin(struct vx_job *job, struct vx_asset *asset)
{
    struct vx_asset **assets =
        reallocarray(job->assets, job->asset_count + 1, sizeof(struct vx_asset *));
    if (!assets)
        return false;
    job->assets = assets;
    job->assets[job->asset_count++] = asset;
    vx_assets_pin(asset);
    return true;
}

static struct vx_job *add_job(struct vx_queue *queue, const struct vx_task *task,
                              struct vx_asset *asset, struct vx_blob *body)
{
    struct vx_job *job = vx_queue_is_full(queue) ? NULL : calloc(1, sizeof *job);
    if (!job || (asset && !pin(job, asset))) {
        free(job);
        return NULL;
    }
    job->task = *task;
    job->body = asset ? asset->blob : body;
    job->accepted_ms = vx_now_ms();
    job->deadline_ms = job->accepted_ms + (double)queue->settings->timeout_ms;
    job->joinable = true;
    TAILQ_INSERT_TAIL(&queue->jobs, job, link);
    queue->waiting++;
    return job;
}

bool vx_queue_submit(struct vx_queue *queue, const struct vx_task *task, struct vx_asset *asset,
                     struct vx_blob *body, struct vx_waiter *waiter)
{
    struct vx_job *twin = find_twin(queue, task, body);
    struct vx_job *job = twin ? twin : add_job(queue, task, asset, body);
    if (twin || !job)
        vx_blob_release(body);
    if (!job)
        return false;
    waiter->job = job;
    waiter->joined = twin;
    queue->joined_total += waiter->joined;
    LIST_INSERT_HEAD(&job->waiters, waiter, link);
    return true;
}

static void remove_job(struct vx_queue *queue, struct vx_job *job)
{
    TAILQ_REMOVE(&queue->jobs, job, link);
    --*(job->running ? &queue->running : &queue->waiting);
    if (!job->task.asset[0])
        vx_blob_release(job->body);
    for (size_t i = 0; i < job->asset_count; i++)
        vx_assets_unpin(queue->assets, job->assets[i]);
    free(job->assets);
    free(job);
}

void vx_queue_leave(struct vx_queue *queue, struct vx_waiter *waiter)
{
    struct vx_job *job = waiter->job;
    LIST_REMOVE(waiter, link);
    waiter->job = NULL;
    if (!job->running && LIST_EMPTY(&job->waiters)) {
        queue->dropped_total++;
        remove_job(queue, job);
    }
}

void vx_queue_set_running(struct vx_queue *queue, struct vx_job *job, bool running)
{
    --*(running ? &queue->waiting : &queue->running);
    ++*(running ? &queue->running : &queue->waiting);
    job->running = running;
    job->attempts += running;
    job->started_ms = vx_now_ms();
}

struct vx_asset *vx_queue_lend_asset(struct vx_queue *queue, struct vx_job *job, const char *id)
{
    struct vx_asset *asset = vx_assets_use(queue->assets, id);
    if (asset && job->asset_count <= queue->settings->limits.value[VX_LIMIT_ENTRIES] &&
        pin(job, asset))
        return asset;
    job->joinable = false; /* a later request may come after the asset's upload */
    return NULL;
}

static void tell_waiters(struct vx_job *job, struct vx_outcome *outcome, struct vx_payload *payload)
{
    double started_ms = job->running ? job->started_ms : vx_now_ms();
    vx_outcome_record(outcome, VX_STEP_QUEUE, started_ms - job->accepted_ms);
    for (struct vx_waiter *waiter = LIST_FIRST(&job->waiters), *next; waiter; waiter = next) {
        next = LIST_NEXT(waiter, link);
        waiter->job = NULL;
        waiter->finished(waiter->user, outcome, payload);
    }
    LIST_INIT(&job->waiters);
    job->joinable = false;
}

void vx_queue_finish(struct vx_queue *queue, struct vx_job *job, struct vx_outcome *outcome,
                     struct vx_payload *payload)
{
    tell_waiters(job, outcome, payload);
    for (enum vx_step step = 0; step < VX_STEP_COUNT; step++)
        if (outcome->steps_run >> step & 1)
            vx_histogram_add(&queue->steps[step], outcome->step_ms[step]);
    queue->finished_total++;
    remove_job(queue, job);
}

void vx_queue_fail(struct vx_queue *queue, struct vx_job *job, enum vx_code code,
                   const char *format, ...)
{
    struct vx_outcome outcome = {.error.code = code};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(outcome.error.detail, sizeof outcome.error.detail, format, arguments);
    va_end(arguments);
    vx_queue_finish(queue, job, &outcome, NULL);
}

static void time_out(struct vx_queue *queue, struct vx_job *job)
{
    struct vx_outcome outcome = {.error.code = VX_E_TIMEOUT};
    snprintf(outcome.error.detail, sizeof outcome.error.detail,
             job->running ? "the job was not done within --timeout-ms %" PRIu64
                            ", waiting included; ask for less, or raise the limit"
                          : "no worker came free within --timeout-ms %" PRIu64
                            "; try again later, or add workers",
             queue->settings->timeout_ms);
    if (job->running)
        tell_waiters(job, &outcome, NULL);
    else
        vx_queue_finish(queue, job, &outcome, NULL);
}

double vx_queue_expire(struct vx_queue *queue, double now_ms)
{
    for (struct vx_job *job = TAILQ_FIRST(&queue->jobs), *next; job; job = next) {
        next = TAILQ_NEXT(job, link);
        if (job->deadline_ms > now_ms)
            return job->deadline_ms;
        time_out(queue, job);
    }
    return INFINITY;
}

struct vx_payload *vx_payload_create(struct vx_queue *queue, size_t size)
{
    /* Small replies always pass: the connection limit bounds them. */
    if (queue->payload_bytes && size > VX_MIB &&
        queue->payload_bytes + size > queue->settings->max_inflight_mb * VX_MIB)
        return NULL;
    struct vx_payload *payload = malloc(sizeof *payload + size);
    if (!payload)
        return NULL;
    *payload = (struct vx_payload){.queue = queue, .references = 1, .size = size};
    queue->payload_bytes += size;
    return payload;
}

void vx_payload_release(struct vx_payload *payload)
{
    if (!payload || --payload->references)
        return;
    payload->queue->payload_bytes -= payload->size;
    free(payload);
}
