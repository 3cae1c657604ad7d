/* Generated models, as OBJ text that lasts until the test ends. Y is up. */
#pragma once

#include "proto/base/bytes.h"

/* From the origin to the far corner, with a colour of its own on each face if `colored`:
 * +X red, -X cyan, +Y green, -Y magenta, +Z blue, -Z yellow. */
struct vx_bytes vx_test_box(double x, double y, double z, bool colored);

enum vx_test_flaw { VX_SOUND, VX_INSIDE_OUT, VX_MIXED_WINDING, VX_HOLES };

/* A lumpy ring of 2 × segments² triangles, which hides parts of itself from every side. */
struct vx_bytes vx_test_ring(unsigned segments, enum vx_test_flaw flaw, bool colored);

/* Closed, of radius 1, from y = 0 to y = 2. */
struct vx_bytes vx_test_cylinder(unsigned sides);

/* Loose triangles in a box of random proportions, size and place. */
struct vx_bytes vx_test_shards(uint64_t *seed, unsigned count);
