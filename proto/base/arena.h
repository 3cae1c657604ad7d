/* Budgeted memory that is freed together. Each block is its own allocation, so sanitizers see
 * overruns and large blocks can be resized or dropped early. Safe to use from several threads. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct vx_arena;

/* NULL when the system is out of memory. */
struct vx_arena *vx_arena_create(uint64_t budget);

/* Frees every block. Takes NULL. */
void vx_arena_destroy(struct vx_arena *arena);

/* As realloc, for NULL or a block of this arena: 16-byte aligned, new bytes uninitialised. NULL
 * past the budget, and the old block is then untouched. A size of 0 gives a valid block. */
void *vx_arena_resize(struct vx_arena *arena, void *block, uint64_t size);

/* Takes NULL. */
void vx_arena_free(struct vx_arena *arena, void *block);

uint64_t vx_arena_used(const struct vx_arena *arena);

/* For failure sweeps: the nth request from now (counted from 1) is refused. */
void vx_arena_fail_at(struct vx_arena *arena, uint64_t nth);

/* How many requests the arena has had. */
uint64_t vx_arena_requests(const struct vx_arena *arena);
