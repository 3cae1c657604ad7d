/* One pass over a draw's indices. */
#pragma once

#include "proto/scene/scene.h"

struct vx_index_summary {
    uint32_t lowest, highest; /* restarts aside; lowest > highest when there is no other index */
    uint64_t primitives;
};

/* Of a run of vertices without restarts. */
uint64_t vx_topology_primitives(enum vx_topology topology, uint64_t vertices);

/* Reads `count` unaligned indices. */
struct vx_index_summary vx_summarize_indices(const uint8_t *indices, enum vx_type type,
                                             size_t count, enum vx_topology topology);
