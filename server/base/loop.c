#include "server/base/loop.h"

#include "proto/base/clock.h"

#include <math.h>
#include <sys/epoll.h>

bool vx_loop_watch(int loop, int descriptor, uint32_t events, struct vx_watch *watch)
{
    struct epoll_event event = {.events = events, .data.ptr = watch};
    return epoll_ctl(loop, EPOLL_CTL_ADD, descriptor, &event) == 0;
}

void vx_loop_unwatch(int loop, int descriptor)
{
    epoll_ctl(loop, EPOLL_CTL_DEL, descriptor, NULL);
}

void vx_loop_turn(int loop, double wake_ms)
{
    int wait_ms = (int)ceil(fmin(fmax(wake_ms - vx_now_ms(), 0), 60000));
    /* One at a time, so that a handler may free what another event would point to. */
    struct epoll_event event;
    if (epoll_wait(loop, &event, 1, wait_ms) != 1)
        return;
    struct vx_watch *watch = event.data.ptr;
    if (watch->ready)
        watch->ready(watch->user);
}
