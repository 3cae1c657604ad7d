/* Which worker does what next. */
#pragma once

#include "server/jobs/pool.h"

/* Gives waiting jobs to idle workers, and chores to those that are left. Call it after every
 * event, and again at the time that it returns. */
double vx_dispatch(struct vx_pool *pool, double now_ms);
