/* The worker processes: starting them, hearing from them, and replacing them. */
#pragma once

#include "server/base/loop.h"
#include "server/jobs/process.h"

enum vx_worker_state {
    VX_WORKER_ABSENT,
    VX_WORKER_STARTING,
    VX_WORKER_IDLE,
    VX_WORKER_TIDYING, /* at a short chore */
    VX_WORKER_BUSY,
    VX_WORKER_ENDING, /* killed, and not yet reaped */
};

#define VX_ENDINGS(X)     \
    X(DIED, "died")       \
    X(OVERDUE, "overdue") \
    X(GROWN, "grown")     \
    X(INVALID, "invalid") \
    X(UNFIT, "unfit")

#define X(name, wire) VX_ENDING_##name,
enum vx_ending { VX_ENDINGS(X) VX_ENDING_COUNT };
#undef X

const char *vx_ending_name(enum vx_ending ending);

struct vx_worker {
    struct vx_pool *pool;
    struct vx_process process;
    struct vx_watch channel_watch, output_watch;
    enum vx_worker_state state;
    enum vx_ending ending;
    struct vx_job *job; /* while it is busy */
    double due_ms;      /* of its start when absent; else when it is killed for not answering */
    double born_ms;
    unsigned failures; /* in a row, without a job to blame */
    bool grown;
    struct vx_worker_holdings holdings;
    uint64_t removals_seen; /* of assets, when it was last found to hold none that are gone */
};

struct vx_pool {
    const struct vx_settings *settings;
    struct vx_queue *queue;
    int loop;
    struct vx_worker *workers, *end;
    double last_job_ms;

    bool has_been_ready;
    struct vx_renderer_identity renderer; /* once it has */
    struct vx_error unfitness;            /* why a worker last could not start */

    uint64_t restarts, endings[VX_ENDING_COUNT];
    struct vx_renderer_counters former_counters; /* the totals of workers that have gone */
};

/* The first vx_pool_tick starts the workers. */
bool vx_pool_init(struct vx_pool *pool, struct vx_queue *queue, int loop);

/* Fails whatever jobs are left, and ends the workers. */
void vx_pool_stop(struct vx_pool *pool);

/* Starts the workers that are due and kills those that are late, whose clients vx_queue_expire
 * must have answered. Returns when to call it again. */
double vx_pool_tick(struct vx_pool *pool, double now_ms);

/* Call it after SIGCHLD. It reaps any child, as PID 1 must. */
void vx_pool_reap(struct vx_pool *pool);

/* Each is for an idle worker. */
void vx_worker_run(struct vx_worker *worker, struct vx_job *job, unsigned width,
                   uint64_t model_bytes);
void vx_worker_tidy(struct vx_worker *worker, enum vx_order_kind chore, const char *asset);

/* Workers that are past their start and alive. */
size_t vx_pool_count_ready(const struct vx_pool *pool);

/* No worker has ever started, and each has tried. */
bool vx_pool_is_hopeless(const struct vx_pool *pool);

/* Summed over the workers; totals include those that have gone. */
struct vx_renderer_counters vx_pool_counters(const struct vx_pool *pool);
uint64_t vx_pool_model_bytes(const struct vx_pool *pool);
