/* The process's helper threads, for the CPU-bound parts of one job. Results must not depend on
 * how many threads there are: split work by size, never by vx_parallel_width. */
#pragma once

#include <stddef.h>

enum { VX_MAX_THREADS = 16 };

/* Starts threads so that up to `threads` can work, the caller among them. Call it once, before
 * confinement. Without it all work runs on the caller. */
void vx_parallel_start(unsigned threads);

/* How many of them the coming job may use. */
void vx_parallel_set_width(unsigned threads);
unsigned vx_parallel_width(void);

/* Calls task(argument, 0..count-1), begun in that order, and returns when all are done. A call
 * from inside a task runs on that task's thread. */
void vx_parallel_for(size_t count, void (*task)(void *argument, size_t index), void *argument);
