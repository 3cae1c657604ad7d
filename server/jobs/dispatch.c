#include "server/jobs/dispatch.h"

#include <math.h>

/* Shaders are compiled ahead only once jobs have stopped coming for this long. */
enum { QUIET_MS = 200 };

static bool holds(const struct vx_worker *worker, const char *asset)
{
    for (size_t i = 0; asset[0] && i < VX_MAX_MODELS; i++)
        if (strcmp(worker->holdings.assets[i], asset) == 0)
            return true;
    return false;
}

static struct vx_worker *first_idle(struct vx_pool *pool)
{
    for (struct vx_worker *worker = pool->workers; worker < pool->end; worker++)
        if (worker->state == VX_WORKER_IDLE)
            return worker;
    return NULL;
}

/* NULL when the job had better wait: a chore is over sooner than most models are parsed again. */
static struct vx_worker *choose_worker(struct vx_pool *pool, const struct vx_job *job)
{
    bool holder_is_tidying = false;
    for (struct vx_worker *worker = pool->workers; worker < pool->end; worker++) {
        if (!holds(worker, job->task.asset))
            continue;
        if (worker->state == VX_WORKER_IDLE)
            return worker;
        holder_is_tidying |= worker->state == VX_WORKER_TIDYING;
    }
    return holder_is_tidying ? NULL : first_idle(pool);
}

/* What the others leave of the budget, but never less than an even share: they give up what is
 * past theirs after their own next job. */
static uint64_t model_budget(const struct vx_pool *pool, const struct vx_worker *worker)
{
    uint64_t budget = pool->settings->cache_mb * VX_MIB;
    uint64_t others = vx_pool_model_bytes(pool) - worker->holdings.model_bytes;
    return VX_MAX(budget - VX_MIN(others, budget), budget / pool->settings->workers);
}

static void start_jobs(struct vx_pool *pool)
{
    struct vx_queue *queue = pool->queue;
    struct vx_job *job = TAILQ_FIRST(&queue->jobs);
    while (job && queue->waiting && first_idle(pool)) {
        struct vx_job *next = TAILQ_NEXT(job, link);
        struct vx_worker *worker = job->running ? NULL : choose_worker(pool, job);
        if (worker) {
            uint64_t rivals = VX_MIN(queue->running + queue->waiting, pool->settings->workers);
            unsigned width = (unsigned)VX_MAX(1, pool->settings->cpus / rivals);
            vx_worker_run(worker, job, width, model_budget(pool, worker));
        }
        job = next;
    }
}

/* A worker's mapping would keep an evicted or deleted asset in memory. */
static void forget_removed_asset(struct vx_worker *worker, const struct vx_assets *assets)
{
    if (worker->state != VX_WORKER_IDLE || worker->removals_seen == assets->removals)
        return;
    for (size_t i = 0; i < VX_MAX_MODELS; i++) {
        const char *asset = worker->holdings.assets[i];
        if (asset[0] && !vx_assets_contain(assets, asset)) {
            vx_worker_tidy(worker, VX_ORDER_FORGET, asset);
            return;
        }
    }
    worker->removals_seen = assets->removals;
}

/* Half of the workers at most, so that a request finds one that is free. */
static double warm_when_quiet(struct vx_pool *pool, double now_ms)
{
    if (!TAILQ_EMPTY(&pool->queue->jobs))
        return INFINITY;
    uint64_t allowed = VX_MAX(1, VX_MIN(pool->settings->workers, pool->settings->cpus) / 2);
    uint64_t tidying = 0;
    for (struct vx_worker *worker = pool->workers; worker < pool->end; worker++)
        tidying += worker->state == VX_WORKER_TIDYING;
    for (struct vx_worker *worker = pool->workers; worker < pool->end; worker++) {
        if (worker->state != VX_WORKER_IDLE || worker->holdings.fully_warm || tidying >= allowed)
            continue;
        if (now_ms < pool->last_job_ms + QUIET_MS)
            return pool->last_job_ms + QUIET_MS;
        vx_worker_tidy(worker, VX_ORDER_WARM, NULL);
        tidying++;
    }
    return INFINITY;
}

double vx_dispatch(struct vx_pool *pool, double now_ms)
{
    double wake_ms = vx_queue_expire(pool->queue, now_ms);
    /* Ahead of the jobs, or a worker that always has one waiting would never get to it. */
    for (struct vx_worker *worker = pool->workers; worker < pool->end; worker++)
        forget_removed_asset(worker, pool->queue->assets);
    start_jobs(pool);
    return fmin(wake_ms, warm_when_quiet(pool, now_ms));
}
