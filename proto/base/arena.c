#include "proto/base/arena.h"

#include "proto/base/bytes.h"

#include <pthread.h>
#include <stdlib.h>

struct header {
    _Alignas(16) struct header *previous;
    struct header *next;
    uint64_t charged;
};

struct vx_arena {
    struct header ring;
    pthread_mutex_t lock;
    uint64_t budget, used, requests, failing_request;
};

struct vx_arena *vx_arena_create(uint64_t budget)
{
    struct vx_arena *arena = calloc(1, sizeof *arena);
    if (!arena)
        return NULL;
    arena->ring.previous = arena->ring.next = &arena->ring;
    arena->budget = budget;
    pthread_mutex_init(&arena->lock, NULL);
    return arena;
}

void vx_arena_destroy(struct vx_arena *arena)
{
    if (!arena)
        return;
    for (struct header *block = arena->ring.next, *next; block != &arena->ring; block = next) {
        next = block->next;
        free(block);
    }
    pthread_mutex_destroy(&arena->lock);
    free(arena);
}

static void attach(struct vx_arena *arena, struct header *block)
{
    block->previous = &arena->ring;
    block->next = arena->ring.next;
    block->next->previous = arena->ring.next = block;
    arena->used += block->charged;
}

static void detach(struct vx_arena *arena, struct header *block)
{
    block->previous->next = block->next;
    block->next->previous = block->previous;
    arena->used -= block->charged;
}

void *vx_arena_resize(struct vx_arena *arena, void *block, uint64_t size)
{
    struct header *old = block ? (struct header *)block - 1 : NULL;
    struct header *fresh = NULL;
    uint64_t charged = vx_add(size, sizeof *fresh);

    pthread_mutex_lock(&arena->lock);
    if (old)
        detach(arena, old);
    bool refused = ++arena->requests == arena->failing_request;
    if (!refused && charged <= arena->budget - arena->used && charged <= PTRDIFF_MAX)
        fresh = realloc(old, charged);
    if (fresh) {
        fresh->charged = charged;
        attach(arena, fresh);
    } else if (old) {
        attach(arena, old);
    }
    pthread_mutex_unlock(&arena->lock);
    return fresh ? fresh + 1 : NULL;
}

void vx_arena_free(struct vx_arena *arena, void *block)
{
    if (!block)
        return;
    struct header *header = (struct header *)block - 1;
    pthread_mutex_lock(&arena->lock);
    detach(arena, header);
    pthread_mutex_unlock(&arena->lock);
    free(header);
}

uint64_t vx_arena_used(const struct vx_arena *arena)
{
    return arena->used;
}

void vx_arena_fail_at(struct vx_arena *arena, uint64_t nth)
{
    arena->failing_request = arena->requests + nth;
}

uint64_t vx_arena_requests(const struct vx_arena *arena)
{
    return arena->requests;
}
