/* Every route, in one table. HEAD goes wherever GET does, and OPTIONS everywhere. */
#pragma once

#include "server/http/request.h"

enum vx_body_use { VX_BODY_NONE, VX_BODY_JOB, VX_BODY_ASSET };

struct vx_route {
    const char *method;
    const char *path; /* as OpenAPI writes it: {id} stands for one segment */
    const char *name; /* its label in metrics */

    /* Makes the reply, or submits the job that will. */
    void (*answer)(struct vx_request *request);

    /* May refuse before the body is read. Can be NULL. */
    bool (*admit)(struct vx_request *request);

    enum vx_body_use body;
    bool signable;
};

extern const struct vx_route vx_routes[];
extern const size_t vx_route_count;

/* Also fills in the request's `asset`. NULL when there is none for its method and path. */
const struct vx_route *vx_route_find(struct vx_request *request);

/* Replies to a request that has no route: to OPTIONS, or with 405 or 404. */
void vx_route_explain(struct vx_request *request);
