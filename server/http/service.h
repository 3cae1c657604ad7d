/* All that the routes answer from. It lives on the front's one thread, so nothing is locked. */
#pragma once

#include "server/jobs/pool.h"

enum { VX_MAX_ROUTES = 32, VX_STATUS_END = 600 };

/* Rows are those of vx_routes; the one past them is for requests that matched none. */
struct vx_traffic {
    uint64_t requests[VX_MAX_ROUTES][VX_STATUS_END];
    struct vx_histogram durations[VX_MAX_ROUTES];
    uint64_t errors[VX_CODE_COUNT], warnings[VX_WARNING_COUNT];
    uint64_t connections; /* open now */
};

enum vx_phase {
    VX_SERVING,
    VX_LEAVING,  /* not ready, but still taking jobs while balancers notice */
    VX_DRAINING, /* finishing what it has accepted */
};

struct vx_service {
    const struct vx_settings *settings;
    enum vx_phase phase;
    struct vx_blobs blobs;
    struct vx_assets assets;
    struct vx_queue queue;
    struct vx_pool pool;
    struct vx_traffic traffic;
};
