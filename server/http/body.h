/* A request's body on its way into shared memory, within every limit on it. Each call refuses the
 * request if it cannot go on. */
#pragma once

#include "server/http/request.h"

void vx_body_begin(struct vx_request *request);
void vx_body_append(struct vx_request *request, const char *bytes, size_t size);
bool vx_body_finish(struct vx_request *request);
