/* Every job from when it is accepted until it ends, and the requests that wait for each. */
#pragma once

#include "server/base/histogram.h"
#include "server/jobs/assets.h"
#include "server/settings/settings.h"

/* A rendering's bytes, shared by the replies that carry them. */
struct vx_payload {
    struct vx_queue *queue;
    unsigned references;
    size_t size;
    uint8_t bytes[];
};

/* A request's place among those that wait for a job. */
struct vx_waiter {
    /* Called once, unless the waiter has left. `payload` is NULL unless a rendering was made, and
     * needs a reference of its own to be kept. */
    void (*finished)(void *user, const struct vx_outcome *outcome, struct vx_payload *payload);
    void *user;
    struct vx_job *job;
    bool joined; /* the job was another request's */
    LIST_ENTRY(vx_waiter) link;
};

struct vx_job {
    struct vx_task task;
    struct vx_blob *body;     /* its own, or that of the first of `assets` */
    struct vx_asset **assets; /* pinned until it ends */
    size_t asset_count;
    double accepted_ms, started_ms, deadline_ms;
    bool running;
    bool joinable;
    unsigned attempts;
    LIST_HEAD(, vx_waiter) waiters;
    TAILQ_ENTRY(vx_job) link;
};

struct vx_queue {
    const struct vx_settings *settings;
    struct vx_assets *assets;
    TAILQ_HEAD(, vx_job) jobs; /* as they were accepted, and so by deadline */
    uint64_t waiting, running;
    uint64_t payload_bytes;
    uint64_t finished_total, joined_total, dropped_total;
    struct vx_histogram steps[VX_STEP_COUNT];
};

void vx_queue_init(struct vx_queue *queue, const struct vx_settings *settings,
                   struct vx_assets *assets);

bool vx_queue_is_full(const struct vx_queue *queue);

/* Has the waiter wait for this task, done on `asset` or else on `body`, which it takes over. An
 * identical job is joined. False when there is no room. */
bool vx_queue_submit(struct vx_queue *queue, const struct vx_task *task, struct vx_asset *asset,
                     struct vx_blob *body, struct vx_waiter *waiter);

/* A job that has not started is dropped with its last waiter. */
void vx_queue_leave(struct vx_queue *queue, struct vx_waiter *waiter);

/* Marks a job as given to a worker, or as taken back from one that never read it. */
void vx_queue_set_running(struct vx_queue *queue, struct vx_job *job, bool running);

/* Finds an asset that a running job names, and pins it until the job ends. NULL if there is none.
 */
struct vx_asset *vx_queue_lend_asset(struct vx_queue *queue, struct vx_job *job, const char *id);

/* Each tells the job's waiters and frees it. */
void vx_queue_finish(struct vx_queue *queue, struct vx_job *job, struct vx_outcome *outcome,
                     struct vx_payload *payload);
VX_PRINTF(4)
void vx_queue_fail(struct vx_queue *queue, struct vx_job *job, enum vx_code code,
                   const char *format, ...);

/* Answers all who wait for a job that is past its deadline, and returns the next deadline. Such a
 * job is freed only if no worker has it. */
double vx_queue_expire(struct vx_queue *queue, double now_ms);

/* With one reference. NULL when unread replies already fill --max-inflight-mb. */
struct vx_payload *vx_payload_create(struct vx_queue *queue, size_t size);

/* Takes NULL. */
void vx_payload_release(struct vx_payload *payload);
