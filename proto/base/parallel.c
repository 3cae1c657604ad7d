#include "proto/base/parallel.h"

#include "proto/base/bytes.h"

#include <pthread.h>
#include <stdatomic.h>

static struct {
    pthread_mutex_t lock;
    pthread_cond_t offered, finished;
    unsigned helpers, width;
    unsigned open_seats, working;
    atomic_flag in_use;

    void (*task)(void *, size_t);
    void *argument;
    size_t count;
    atomic_size_t next;
} pool = {.lock = PTHREAD_MUTEX_INITIALIZER,
          .offered = PTHREAD_COND_INITIALIZER,
          .finished = PTHREAD_COND_INITIALIZER,
          .width = 1,
          .in_use = ATOMIC_FLAG_INIT};

static void take_tasks(void)
{
    for (size_t index; (index = atomic_fetch_add(&pool.next, 1)) < pool.count;)
        pool.task(pool.argument, index);
}

static void *help(void *unused)
{
    pthread_mutex_lock(&pool.lock);
    for (;;) {
        while (!pool.open_seats)
            pthread_cond_wait(&pool.offered, &pool.lock);
        pool.open_seats--;
        pool.working++;
        pthread_mutex_unlock(&pool.lock);
        take_tasks();
        pthread_mutex_lock(&pool.lock);
        if (--pool.working == 0)
            pthread_cond_signal(&pool.finished);
    }
    return unused;
}

void vx_parallel_start(unsigned threads)
{
    pthread_t thread;
    while (pool.helpers + 1 < VX_MIN(threads, VX_MAX_THREADS) &&
           pthread_create(&thread, NULL, help, NULL) == 0) {
        pthread_detach(thread);
        pool.helpers++;
    }
    vx_parallel_set_width(threads);
}

void vx_parallel_set_width(unsigned threads)
{
    pool.width = VX_MAX(1, VX_MIN(threads, pool.helpers + 1));
}

unsigned vx_parallel_width(void)
{
    return pool.width;
}

void vx_parallel_for(size_t count, void (*task)(void *argument, size_t index), void *argument)
{
    if (count < 2 || pool.width < 2 || atomic_flag_test_and_set(&pool.in_use)) {
        for (size_t index = 0; index < count; index++)
            task(argument, index);
        return;
    }
    pthread_mutex_lock(&pool.lock);
    pool.task = task;
    pool.argument = argument;
    pool.count = count;
    atomic_store(&pool.next, 0);
    pool.open_seats = VX_MIN(count, pool.width) - 1;
    pthread_mutex_unlock(&pool.lock);
    pthread_cond_broadcast(&pool.offered);

    take_tasks();

    /* A helper that has not woken by now is not waited for. */
    pthread_mutex_lock(&pool.lock);
    pool.open_seats = 0;
    while (pool.working)
        pthread_cond_wait(&pool.finished, &pool.lock);
    pthread_mutex_unlock(&pool.lock);
    atomic_flag_clear(&pool.in_use);
}
