/* What lets browsers and proxies keep a view of an asset. */
#pragma once

#include "server/http/request.h"

/* Whether If-None-Match names what the request would get. */
bool vx_view_is_unchanged(const struct vx_request *request);

/* Adds ETag and Cache-Control to its reply. */
void vx_view_add_validators(struct vx_request *request);
