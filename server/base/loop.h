/* The front's one thread waits here, on an epoll descriptor. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Must stay where it is while its descriptor is watched. */
struct vx_watch {
    void (*ready)(void *user); /* NULL only wakes the loop */
    void *user;
};

bool vx_loop_watch(int loop, int descriptor, uint32_t events, struct vx_watch *watch);
void vx_loop_unwatch(int loop, int descriptor);

/* Waits for one event, or until `wake_ms` (of vx_now_ms; may be infinite), and handles it. */
void vx_loop_turn(int loop, double wake_ms);
