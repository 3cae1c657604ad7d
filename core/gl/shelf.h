/* Idle GL objects that wait for reuse, under a byte budget. Each pool and cache is a shelf with its
 * own kind of key. An object is either on the shelf or with one user, never both. */
#pragma once

#include <GLES3/gl31.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { VX_SHELF_PLACES = 256, VX_SHELF_KEY_WORDS = 16 };

/* Compared whole. Unused words are zero. */
struct vx_shelf_key {
    uint32_t words[VX_SHELF_KEY_WORDS];
};

struct vx_shelved {
    struct vx_shelf_key key;
    GLuint names[5]; /* as many as the kind needs */
    uint64_t bytes;
    unsigned rank; /* lower ranks are evicted first; within one, the longest idle */
};

struct vx_tally {
    uint64_t hits, misses;
};

struct vx_shelf {
    uint64_t budget;
    void (*destroy)(const struct vx_shelved *item);
    uint64_t bytes;
    struct vx_tally tally;
    size_t count;
    struct vx_shelved items[VX_SHELF_PLACES]; /* longest idle first */
};

/* Hands over the most recently used item with this key. On a miss `out` has only the key. */
bool vx_shelf_take(struct vx_shelf *shelf, const struct vx_shelf_key *key, struct vx_shelved *out);

/* Takes the item back, destroying it or others to stay within the budget. */
void vx_shelf_put(struct vx_shelf *shelf, const struct vx_shelved *item);
