/* Who may ask: the bearer token, signed links, and pages of other origins. */
#pragma once

#include "server/http/request.h"

/* Refuses the request unless it may go on, and takes a link's own keys out of its query. */
bool vx_access_check(struct vx_request *request);

/* Adds the CORS headers that --cors-origin calls for to its reply. */
void vx_access_add_cors(struct vx_request *request);
