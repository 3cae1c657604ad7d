#include "clients/vxthumb/batch.h"

#include "clients/vxthumb/picture.h"
#include "clients/vxthumb/request.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { POLL_MS = 50, MOST_BREAKS = 3 };
#define PAUSE_SECONDS 0.5 /* before the next try, unless the server says */

/* A model on its way: in flight if its request has a handle, else waiting for `due`. */
struct job {
    const struct model *model; /* NULL while the slot is free */
    struct bundle bundle;
    uint64_t fingerprint;
    struct request request;
    double due;
    double busy_since; /* 0 until the server has turned it away */
    unsigned breaks;
};

struct batch {
    const struct arguments *arguments;
    const struct plan *plan;
    struct report *report;
    const volatile sig_atomic_t *stop;
    CURLM *multi;
    struct job *jobs;
    struct folder folder;
    size_t next;      /* in the plan */
    bool was_reached; /* the server, at any time */
    double served_at; /* when it last settled a model */
    bool abandoned;
};

static bool goes_on(const struct batch *batch)
{
    return !batch->abandoned && !*batch->stop;
}

static void end_request(struct batch *batch, struct job *job)
{
    if (job->request.handle)
        curl_multi_remove_handle(batch->multi, job->request.handle);
    request_close(&job->request);
}

static void release(struct batch *batch, struct job *job)
{
    end_request(batch, job);
    bundle_free(&job->bundle);
    *job = (struct job){0};
}

static void fail(struct batch *batch, struct job *job, const char *path, const char *reason)
{
    report_error(batch->report, "%s: %s", path, reason);
    batch->report->failed++;
    release(batch, job);
}

/* For what would go wrong with every model in the same way: it is said once. */
static void abandon(struct batch *batch, const char *what, const char *reason)
{
    report_error(batch->report, "%s %s: %s", batch->arguments->server, what, reason);
    batch->abandoned = true;
}

static void take_next_model(struct batch *batch, struct job *job)
{
    const struct model *model = job->model = &batch->plan->models[batch->next++];
    if (!bundle_gather(&job->bundle, &batch->folder, model->path)) {
        fail(batch, job, model->path, strerror(errno));
        return;
    }
    /* Taken before the upload, so that a change during it is noticed next time. */
    job->fingerprint = bundle_fingerprint(&job->bundle, batch->arguments->query);
    if (!batch->arguments->force && picture_is_current(model->picture, job->fingerprint)) {
        batch->report->up_to_date++;
        release(batch, job);
    }
}

static void send_request(struct batch *batch, struct job *job)
{
    if (!request_open(&job->request, batch->arguments, &job->bundle)) {
        fail(batch, job, job->model->path, strerror(errno));
        return;
    }
    curl_easy_setopt(job->request.handle, CURLOPT_PRIVATE, job);
    CURLMcode result = curl_multi_add_handle(batch->multi, job->request.handle);
    if (result != CURLM_OK)
        fail(batch, job, job->model->path, curl_multi_strerror(result));
}

/* Fills the free slots and sends what is due. False once nothing is left to do. */
static bool start_jobs(struct batch *batch)
{
    bool any = false;
    for (struct job *job = batch->jobs; job < batch->jobs + batch->arguments->jobs; job++) {
        while (!job->model && batch->next < batch->plan->count && goes_on(batch)) {
            take_next_model(batch, job);
            report_progress(batch->report);
        }
        if (job->model && !job->request.handle && job->due <= seconds_now())
            send_request(batch, job);
        any |= job->model != NULL;
    }
    return any || batch->next < batch->plan->count;
}

static void keep_picture(struct batch *batch, struct job *job, const char *warnings)
{
    const struct model *model = job->model;
    if (!picture_write(model->picture, job->request.reply, job->request.reply_size,
                       job->fingerprint)) {
        fail(batch, job, model->picture, strerror(errno));
        return;
    }
    if (*warnings)
        report_warning(batch->report, model->path, warnings);
    batch->report->drawn++;
    release(batch, job);
}

static void postpone(struct batch *batch, struct job *job, double seconds)
{
    end_request(batch, job);
    job->due = seconds_now() + seconds;
}

static void wait_for_room(struct batch *batch, struct job *job, const struct outcome *outcome)
{
    double now = seconds_now();
    if (!job->busy_since)
        job->busy_since = now;
    double left = job->busy_since + batch->arguments->retry_seconds - now;
    if (left > 0)
        postpone(batch, job, fmin(fmax(outcome->wait_seconds, PAUSE_SECONDS), left));
    else if (batch->served_at > job->busy_since || batch->next == batch->plan->count)
        fail(batch, job, job->model->path, outcome->message);
    else
        abandon(batch, "stays busy", outcome->message);
}

/* A server that has answered before may be restarting, and so gets a few more tries. */
static void mend_connection(struct batch *batch, struct job *job, const struct outcome *outcome)
{
    if (batch->was_reached && ++job->breaks <= MOST_BREAKS)
        postpone(batch, job, PAUSE_SECONDS * job->breaks);
    else if (outcome->verdict == VERDICT_UNREACHABLE)
        abandon(batch, "cannot be reached", outcome->message);
    else
        fail(batch, job, job->model->path, outcome->message);
}

static void settle(struct batch *batch, struct job *job, CURLcode result)
{
    struct outcome outcome = request_outcome(&job->request, result);
    batch->was_reached |= outcome.verdict != VERDICT_UNREACHABLE;
    if (outcome.verdict == VERDICT_PICTURE || outcome.verdict == VERDICT_BAD_MODEL)
        batch->served_at = seconds_now();
    switch (outcome.verdict) {
    case VERDICT_PICTURE: keep_picture(batch, job, outcome.message); break;
    case VERDICT_BAD_MODEL: fail(batch, job, job->model->path, outcome.message); break;
    case VERDICT_BAD_RUN: abandon(batch, "refuses the request", outcome.message); break;
    case VERDICT_BUSY: wait_for_room(batch, job, &outcome); break;
    case VERDICT_UNREACHABLE:
    case VERDICT_DROPPED: mend_connection(batch, job, &outcome); break;
    }
}

/* Moves the transfers along, and waits a little if none has ended. */
static void transfer(struct batch *batch)
{
    int count;
    bool any_ended = false;
    CURLMcode result = curl_multi_perform(batch->multi, &count);
    for (CURLMsg *message;
         !batch->abandoned && (message = curl_multi_info_read(batch->multi, &count));) {
        char *job;
        curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &job);
        settle(batch, (struct job *)job, message->data.result);
        any_ended = true;
    }
    if (result == CURLM_OK && !any_ended)
        result = curl_multi_poll(batch->multi, NULL, 0, POLL_MS, NULL);
    if (result != CURLM_OK)
        abandon(batch, "cannot be reached", curl_multi_strerror(result));
}

void batch_run(const struct arguments *arguments, const struct plan *plan, struct report *report,
               const volatile sig_atomic_t *stop)
{
    struct batch batch = {arguments,
                          plan,
                          report,
                          stop,
                          .multi = checked(curl_multi_init()),
                          .jobs = checked(calloc(arguments->jobs, sizeof(struct job)))};
    while (goes_on(&batch) && start_jobs(&batch)) {
        transfer(&batch);
        report_progress(report);
    }
    for (unsigned i = 0; i < arguments->jobs; i++)
        release(&batch, &batch.jobs[i]);
    free(batch.jobs);
    folder_leave(&batch.folder);
    curl_multi_cleanup(batch.multi);
}
