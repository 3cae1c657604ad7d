#include "server/jobs/pool.h"

#include "proto/base/clock.h"
#include "proto/base/parallel.h"
#include "server/base/log.h"
#include "server/jobs/counters.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    START_TIMEOUT_MS = 60000, /* for tidying too */
    LEAST_RUN_MS = 2000,
    FIRST_BACK_OFF_MS = 50,
    LONGEST_BACK_OFF_MS = 10000, /* a worker that lived this long is not a repeated failure */
    MAX_ATTEMPTS = 3,            /* at giving one job to a worker that turns out to be dead */
};

const char *vx_ending_name(enum vx_ending ending)
{
#define X(name, wire) wire,
    static const char *const names[] = {VX_ENDINGS(X)};
#undef X
    return names[ending];
}

static void set_state(struct vx_worker *worker, enum vx_worker_state state, double due_ms)
{
    worker->state = state;
    worker->due_ms = due_ms;
}

/* Its pid cannot have been reused, because it has not been reaped. */
static void end_worker(struct vx_worker *worker, enum vx_ending ending)
{
    if (worker->process.pid)
        kill(worker->process.pid, SIGKILL);
    vx_loop_unwatch(worker->pool->loop, worker->process.channel);
    bool blameless = worker->job || ending == VX_ENDING_GROWN ||
                     (worker->state != VX_WORKER_STARTING &&
                      vx_now_ms() - worker->born_ms > LONGEST_BACK_OFF_MS);
    worker->failures = blameless ? 0 : worker->failures + 1;
    worker->ending = ending;
    set_state(worker, VX_WORKER_ENDING, INFINITY);
    worker->pool->endings[ending]++;
    worker->pool->restarts++;
    if (worker->job)
        vx_queue_fail(worker->pool->queue, worker->job, VX_E_WORKER_DIED,
                      "the worker stopped during this job and is being replaced; try again, and "
                      "if it happens again the body is the cause");
    worker->job = NULL;
}

/* For a worker that was dead before it read its job, which then loses nothing. */
static void end_before_job(struct vx_worker *worker)
{
    if (worker->job && worker->job->attempts < MAX_ATTEMPTS) {
        vx_queue_set_running(worker->pool->queue, worker->job, false);
        worker->job = NULL;
    }
    end_worker(worker, VX_ENDING_DIED);
}

static void become_idle(struct vx_worker *worker)
{
    worker->holdings = worker->process.report.holdings;
    worker->removals_seen = 0;
    set_state(worker, VX_WORKER_IDLE, INFINITY);
    if (worker->grown)
        end_worker(worker, VX_ENDING_GROWN);
}

static void on_ready(struct vx_worker *worker)
{
    struct vx_pool *pool = worker->pool;
    pool->renderer = worker->process.report.renderer;
    if (!pool->has_been_ready) /* the first request is often right behind */
        pool->last_job_ms = vx_now_ms();
    pool->has_been_ready = true;
    vx_log_begin(VX_INFO, "worker_ready");
    vx_log_number("pid", worker->process.pid);
    vx_log_number("ms", vx_now_ms() - worker->born_ms);
    vx_log_end();
    become_idle(worker);
}

static void on_need_asset(struct vx_worker *worker)
{
    struct vx_asset *asset =
        vx_queue_lend_asset(worker->pool->queue, worker->job, worker->process.report.asset);
    struct vx_order answer = {.kind = VX_ORDER_ASSET, .size = asset ? asset->blob->size : 0};
    if (!vx_process_send(&worker->process, &answer, asset ? asset->blob->descriptor : -1))
        end_worker(worker, VX_ENDING_DIED);
}

static bool on_done(struct vx_worker *worker)
{
    struct vx_process *process = &worker->process;
    struct vx_outcome *outcome = &process->report.outcome;
    struct vx_queue *queue = worker->pool->queue;
    bool rendered = worker->job->task.kind == VX_TASK_RENDER && outcome->error.code == VX_OK;
    if (rendered != (outcome->media_type[0] != '\0'))
        return false;
    if (rendered && !process->payload)
        vx_queue_fail(queue, worker->job, VX_E_QUEUE_FULL,
                      "replies that have not been read fill --max-inflight-mb %" PRIu64
                      "; try again shortly",
                      queue->settings->max_inflight_mb);
    else
        vx_queue_finish(queue, worker->job, outcome, process->payload);
    worker->job = NULL;
    worker->failures = 0;
    worker->pool->last_job_ms = vx_now_ms();
    become_idle(worker);
    return true;
}

/* False if the worker had no business sending this report now. */
static bool on_report(struct vx_worker *worker)
{
    const struct vx_report *report = &worker->process.report;
    enum vx_worker_state state = worker->state;
    if (report->kind == VX_REPORT_DONE && state == VX_WORKER_BUSY)
        return on_done(worker);
    if (report->kind == VX_REPORT_NEED_ASSET && state == VX_WORKER_BUSY) {
        on_need_asset(worker);
    } else if (report->kind == VX_REPORT_READY && state == VX_WORKER_STARTING) {
        on_ready(worker);
    } else if (report->kind == VX_REPORT_UNFIT && state == VX_WORKER_STARTING) {
        worker->pool->unfitness = report->outcome.error;
        end_worker(worker, VX_ENDING_UNFIT);
    } else if (report->kind == VX_REPORT_TIDIED && state == VX_WORKER_TIDYING) {
        become_idle(worker);
    } else if (report->kind == VX_REPORT_GROWN && state != VX_WORKER_STARTING) {
        worker->grown = true;
        if (state == VX_WORKER_IDLE)
            end_worker(worker, VX_ENDING_GROWN);
    } else {
        return false;
    }
    return true;
}

static enum vx_receipt hear(struct vx_worker *worker)
{
    struct vx_process *process = &worker->process;
    enum vx_receipt receipt = vx_process_receive(process, worker->pool->queue);
    if (receipt == VX_RECEIPT_NONE)
        return receipt;
    if (receipt == VX_RECEIPT_UNREAD)
        end_before_job(worker);
    else if (receipt == VX_RECEIPT_CLOSED)
        end_worker(worker, VX_ENDING_DIED);
    else if (receipt == VX_RECEIPT_INVALID || !on_report(worker))
        end_worker(worker, VX_ENDING_INVALID);
    vx_payload_release(process->payload);
    process->payload = NULL;
    return receipt;
}

static void on_channel(void *worker)
{
    hear(worker);
}

static void on_output(void *user)
{
    struct vx_worker *worker = user;
    if (!vx_process_relay_output(&worker->process))
        vx_loop_unwatch(worker->pool->loop, worker->process.output);
}

/* The first worker can use every CPU, and is the one that a lone request gets. The others draw
 * only under load, so each has its share. */
static struct vx_worker_config config_of(const struct vx_worker *worker)
{
    const struct vx_settings *settings = worker->pool->settings;
    uint64_t share = VX_MAX(1, settings->cpus / settings->workers);
    uint64_t threads = worker == worker->pool->workers ? settings->cpus : share;
    struct vx_worker_config config = {
        .limits = settings->limits,
        .draw_threads = (unsigned)VX_MIN(threads, VX_MAX_THREADS),
        .helper_threads = (unsigned)VX_MIN(VX_MAX(threads, 4), settings->cpus),
        .cache_bytes = settings->cache_mb * VX_MIB,
        .growth_bytes = settings->worker_growth_mb * VX_MIB,
        .shaders = settings->shaders,
        .confine = settings->confine,
    };
    VX_SET_TEXT(config.device, settings->device);
    return config;
}

static void schedule_start(struct vx_worker *worker)
{
    double delay_ms = worker->failures ? ldexp(FIRST_BACK_OFF_MS, (int)worker->failures - 1) : 0;
    set_state(worker, VX_WORKER_ABSENT, vx_now_ms() + fmin(delay_ms, LONGEST_BACK_OFF_MS));
}

static void start_worker(struct vx_worker *worker)
{
    struct vx_pool *pool = worker->pool;
    struct vx_process *process = &worker->process;
    struct vx_worker_config config = config_of(worker);
    if (!vx_process_start(process, &config)) {
        snprintf(pool->unfitness.detail, sizeof pool->unfitness.detail,
                 "cannot run /proc/self/exe as a worker: %s", strerror(errno));
        vx_log(VX_ERROR, "worker_not_started", "%s", pool->unfitness.detail);
        worker->failures++;
        schedule_start(worker);
        return;
    }
    worker->born_ms = vx_now_ms();
    worker->grown = false;
    set_state(worker, VX_WORKER_STARTING, worker->born_ms + START_TIMEOUT_MS);
    if (!vx_loop_watch(pool->loop, process->channel, EPOLLIN, &worker->channel_watch) ||
        !vx_loop_watch(pool->loop, process->output, EPOLLIN, &worker->output_watch))
        end_worker(worker, VX_ENDING_DIED);
}

static void log_ending(const struct vx_worker *worker, pid_t pid, int status)
{
    vx_log_begin(worker->ending == VX_ENDING_GROWN ? VX_INFO : VX_WARNING, "worker_ended");
    vx_log_number("pid", pid);
    vx_log_text("reason", vx_ending_name(worker->ending));
    if (worker->ending == VX_ENDING_UNFIT)
        vx_log_text("detail", worker->pool->unfitness.detail);
    else if (WIFSIGNALED(status))
        vx_log_text("signal", sigabbrev_np(WTERMSIG(status)));
    else
        vx_log_number("exit_status", WEXITSTATUS(status));
    vx_log_end();
}

static void bury(struct vx_worker *worker, int status)
{
    struct vx_pool *pool = worker->pool;
    struct vx_process *process = &worker->process;
    pid_t pid = process->pid;
    vx_process_relay_output(process);
    process->pid = 0;
    while (worker->state != VX_WORKER_ENDING) /* it may have had last words */
        if (hear(worker) == VX_RECEIPT_NONE)
            end_worker(worker, VX_ENDING_DIED);
    vx_loop_unwatch(pool->loop, process->output);
    vx_process_close(process);
    log_ending(worker, pid, status);
#define X(member, help) pool->former_counters.member += worker->holdings.counters.member;
    VX_RENDERER_TOTALS(X)
#undef X
    worker->holdings = (struct vx_worker_holdings){0};
    schedule_start(worker);
}

void vx_pool_reap(struct vx_pool *pool)
{
    int status;
    for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG)) > 0;) {
        for (struct vx_worker *worker = pool->workers; worker < pool->end; worker++)
            if (worker->process.pid == pid)
                bury(worker, status);
    }
}

bool vx_pool_init(struct vx_pool *pool, struct vx_queue *queue, int loop)
{
    *pool = (struct vx_pool){.settings = queue->settings, .queue = queue, .loop = loop};
    VX_SET_TEXT(pool->unfitness.detail,
                "every worker died while starting; `vertexd doctor` may say why");
    pool->workers = calloc(pool->settings->workers, sizeof *pool->workers);
    if (!pool->workers)
        return false;
    pool->end = pool->workers + pool->settings->workers;
    for (struct vx_worker *worker = pool->workers; worker < pool->end; worker++) {
        worker->pool = pool;
        worker->channel_watch = (struct vx_watch){on_channel, worker};
        worker->output_watch = (struct vx_watch){on_output, worker};
    }
    return true;
}

void vx_pool_stop(struct vx_pool *pool)
{
    struct vx_queue *queue = pool->queue;
    while (!TAILQ_EMPTY(&queue->jobs))
        vx_queue_fail(queue, TAILQ_FIRST(&queue->jobs), VX_E_DRAINING,
                      "the daemon was stopped; try another replica");
    for (struct vx_worker *worker = pool->workers; worker < pool->end; worker++)
        if (worker->process.pid)
            kill(worker->process.pid, SIGKILL);
    for (struct vx_worker *worker = pool->workers; worker < pool->end; worker++) {
        if (!worker->process.pid)
            continue;
        waitpid(worker->process.pid, NULL, 0);
        vx_process_relay_output(&worker->process);
        vx_process_close(&worker->process);
    }
    free(pool->workers);
    pool->workers = pool->end = NULL;
}

double vx_pool_tick(struct vx_pool *pool, double now_ms)
{
    double wake_ms = INFINITY;
    for (struct vx_worker *worker = pool->workers; worker < pool->end; worker++) {
        if (now_ms >= worker->due_ms && worker->state == VX_WORKER_ABSENT)
            start_worker(worker);
        else if (now_ms >= worker->due_ms)
            end_worker(worker, VX_ENDING_OVERDUE);
        wake_ms = fmin(wake_ms, worker->due_ms);
    }
    return wake_ms;
}

void vx_worker_run(struct vx_worker *worker, struct vx_job *job, unsigned width,
                   uint64_t model_bytes)
{
    struct vx_queue *queue = worker->pool->queue;
    int body = vx_blob_share(job->body);
    if (body < 0) {
        vx_queue_fail(queue, job, VX_E_QUEUE_FULL, "the daemon is out of descriptors; try again");
        return;
    }
    const struct vx_order order = {.kind = VX_ORDER_JOB,
                                   .size = job->body->size,
                                   .width = width,
                                   .model_bytes = model_bytes,
                                   .task = job->task};
    vx_queue_set_running(queue, job, true);
    worker->job = job;
    /* A job that spent its time waiting is answered at its deadline like any other, but may finish:
     * killing a sound worker for it would make an overload worse. */
    double least_ms = fmin((double)queue->settings->timeout_ms / 2, LEAST_RUN_MS);
    set_state(worker, VX_WORKER_BUSY, fmax(job->deadline_ms, job->started_ms + least_ms));
    if (!vx_process_send(&worker->process, &order, body))
        end_before_job(worker);
    close(body);
}

void vx_worker_tidy(struct vx_worker *worker, enum vx_order_kind chore, const char *asset)
{
    struct vx_order order = {.kind = chore};
    VX_SET_TEXT(order.task.asset, asset);
    set_state(worker, VX_WORKER_TIDYING, vx_now_ms() + START_TIMEOUT_MS);
    if (!vx_process_send(&worker->process, &order, -1))
        end_worker(worker, VX_ENDING_DIED);
}

size_t vx_pool_count_ready(const struct vx_pool *pool)
{
    size_t count = 0;
    for (struct vx_worker *worker = pool->workers; worker < pool->end; worker++)
        count += worker->state >= VX_WORKER_IDLE && worker->state <= VX_WORKER_BUSY;
    return count;
}

bool vx_pool_is_hopeless(const struct vx_pool *pool)
{
    for (struct vx_worker *worker = pool->workers; worker < pool->end; worker++)
        if (!worker->failures || worker->state == VX_WORKER_ENDING)
            return false;
    return !pool->has_been_ready;
}

struct vx_renderer_counters vx_pool_counters(const struct vx_pool *pool)
{
    struct vx_renderer_counters sum = pool->former_counters;
    for (struct vx_worker *worker = pool->workers; worker < pool->end; worker++) {
#define X(member, help) sum.member += worker->holdings.counters.member;
        VX_RENDERER_TOTALS(X)
        VX_RENDERER_SIZES(X)
#undef X
    }
    return sum;
}

uint64_t vx_pool_model_bytes(const struct vx_pool *pool)
{
    uint64_t sum = 0;
    for (struct vx_worker *worker = pool->workers; worker < pool->end; worker++)
        sum = vx_add(sum, worker->holdings.model_bytes);
    return sum;
}
