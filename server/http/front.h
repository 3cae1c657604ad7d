/* Connections: libmicrohttpd driven from our own loop, with the time-outs that it lacks. */
#pragma once

#include "server/http/request.h"

struct vx_front;

/* Takes the listening socket over. NULL on failure. */
struct vx_front *vx_front_start(struct vx_service *service, int loop, int listener,
                                unsigned max_connections);

/* No request may be waiting for a job. Takes NULL. */
void vx_front_stop(struct vx_front *front);

/* Reads and writes whatever can be. Call it after every event. */
void vx_front_run(struct vx_front *front);

/* When to run it again, if nothing happens before. */
double vx_front_wake_ms(struct vx_front *front);

/* Whether no request is being received, drawn or sent. */
bool vx_front_is_quiet(const struct vx_front *front);

/* Sends the reply that a waiting request has now been given. */
void vx_front_resume(struct vx_request *request);
