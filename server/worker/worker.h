/* A render process: it starts EGL, confines itself, then does one job at a time. */
#pragma once

/* The argument with which the front runs its own binary again. */
#define VX_WORKER_COMMAND "worker"

_Noreturn void vx_worker_main(void);
