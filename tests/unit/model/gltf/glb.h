/* Builds GLB files in tests. JSON is written with ' for ", and without its outer braces. */
#pragma once

#include "tests/support/placed.h"

/* Buffer 0 is `binary`. The first of two members with one key counts, so `members` may override
 * `buffers` and `asset`. */
struct vx_bytes vx_test_glb(struct vx_ctx *ctx, const char *members, const void *binary,
                            size_t size);

/* Unless `members` has its own, mesh 0 is the triangle (1,0,0) (0,2,0) (0,0,3) and node 0 holds
 * it. Accessor 0 is those corners and accessor 1 is the first six of their numbers, as pairs. */
struct vx_bytes vx_test_triangle_glb(struct vx_ctx *ctx, const char *members);
