/* What the rows of vx_routes call. */
#pragma once

#include "server/http/request.h"

/* jobs.c */
bool vx_admit_job(struct vx_request *request);
void vx_answer_render(struct vx_request *request);
void vx_answer_inspect(struct vx_request *request);

/* assets.c */
bool vx_admit_upload(struct vx_request *request);
void vx_answer_upload(struct vx_request *request);
void vx_answer_asset_head(struct vx_request *request);
void vx_answer_asset_delete(struct vx_request *request);

/* The asset that the path names. If there is none, refuses and returns NULL. */
struct vx_asset *vx_require_asset(struct vx_request *request);

/* status.c */
void vx_answer_health(struct vx_request *request);
void vx_answer_readiness(struct vx_request *request);
void vx_answer_capabilities(struct vx_request *request);

/* Refuses new work once the daemon is draining. */
bool vx_require_serving(struct vx_request *request);

/* metrics.c */
void vx_answer_metrics(struct vx_request *request);

/* site.c */
void vx_answer_playground(struct vx_request *request);
void vx_answer_playground_file(struct vx_request *request);
void vx_answer_openapi(struct vx_request *request);
