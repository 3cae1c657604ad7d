/* What the front and a worker say to each other over a stream socket: one vx_worker_config, then
 * orders one way and reports the other. Both ends are the same binary, so structs go as they are.
 */
#pragma once

#include "core/renderer.h"
#include "proto/scene/measure.h"

enum {
    VX_CHANNEL = 3,        /* the socket's descriptor in a worker */
    VX_ASSET_ID_SIZE = 65, /* a SHA-256 in lower-case hex, terminated */
    VX_MAX_QUERY = 4096,
    VX_MAX_MODELS = 32, /* parsed assets that one worker keeps */
};

struct vx_worker_config {
    struct vx_limits limits;
    char device[16];
    unsigned draw_threads, helper_threads;
    uint64_t cache_bytes, growth_bytes;
    bool shaders, confine;
};

enum vx_task_kind { VX_TASK_RENDER, VX_TASK_INSPECT };

/* All that decides a job's result, but for the bytes of a body that is not an asset. */
struct vx_task {
    enum vx_task_kind kind;
    char asset[VX_ASSET_ID_SIZE]; /* empty when the body came with the request */
    char content_type[256];
    char query[VX_MAX_QUERY + 1];
};

enum vx_order_kind {
    VX_ORDER_JOB,    /* with the body's descriptor; answered by DONE */
    VX_ORDER_ASSET,  /* answers NEED_ASSET: with a descriptor, or without if there is none */
    VX_ORDER_WARM,   /* compile one more shader; answered by TIDIED */
    VX_ORDER_FORGET, /* drop what is kept of `task.asset`; answered by TIDIED */
};

struct vx_order {
    enum vx_order_kind kind;
    uint64_t size;        /* of the file that comes with it */
    unsigned width;       /* threads that the job may use */
    uint64_t model_bytes; /* of parsed assets that the worker may keep after the job */
    struct vx_task task;
};

#define VX_STEPS(X)     \
    X(QUEUE, "queue")   \
    X(PARSE, "parse")   \
    X(UPLOAD, "upload") \
    X(DRAW, "draw")     \
    X(ENCODE, "encode") \
    X(MEASURE, "measure")

#define X(name, wire) VX_STEP_##name,
enum vx_step { VX_STEPS(X) VX_STEP_COUNT };
#undef X

/* How a job ended. */
struct vx_outcome {
    struct vx_error error;
    struct vx_warnings warnings;
    double step_ms[VX_STEP_COUNT];
    uint32_t steps_run, steps_cached; /* bit n is enum vx_step n */
    char media_type[32];              /* of a rendering */
    char format[16], unit[16];        /* of an inspection, as are the measures */
    struct vx_measures measures;
};

struct vx_worker_holdings {
    struct vx_renderer_counters counters;
    uint32_t fully_warm;
    uint64_t model_bytes;
    char assets[VX_MAX_MODELS][VX_ASSET_ID_SIZE]; /* those that it keeps parsed; empty for none */
};

struct vx_renderer_identity {
    char name[160], version[160];
};

enum vx_report_kind {
    VX_REPORT_READY,      /* renderer, holdings */
    VX_REPORT_UNFIT,      /* outcome.error says why it cannot start */
    VX_REPORT_NEED_ASSET, /* asset */
    VX_REPORT_DONE,       /* outcome, holdings; `size` bytes follow */
    VX_REPORT_TIDIED,     /* holdings */
    VX_REPORT_GROWN,      /* between jobs: it asks to be replaced */
};

/* Untrusted until vx_report_check has passed it. */
struct vx_report {
    uint64_t size;
    struct vx_outcome outcome;
    struct vx_worker_holdings holdings;
    uint32_t kind; /* enum vx_report_kind */
    struct vx_renderer_identity renderer;
    char asset[VX_ASSET_ID_SIZE];
};

/* Terminates every string, and tells whether each value is one that a sound worker could send. */
bool vx_report_check(struct vx_report *report, const struct vx_limits *limits);

static inline const char *vx_step_name(enum vx_step step)
{
#define X(name, wire) wire,
    static const char *const names[] = {VX_STEPS(X)};
#undef X
    return names[step];
}

static inline void vx_outcome_record(struct vx_outcome *outcome, enum vx_step step, double ms)
{
    outcome->steps_run |= 1u << step;
    outcome->step_ms[step] = ms;
}

/* Copies as much as fits into an array. */
#define VX_SET_TEXT(array, text) vx_set_text(array, sizeof(array), text)
static inline void vx_set_text(char *out, size_t capacity, const char *text)
{
    size_t length = text ? VX_MIN(strlen(text), capacity - 1) : 0;
    memcpy(out, text ? text : "", length);
    out[length] = '\0';
}
