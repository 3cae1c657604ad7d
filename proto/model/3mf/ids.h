/* From the ids that a file chooses to places in a list, in logarithmic time whatever the ids and
 * however additions and look-ups alternate. Zero is empty. */
#pragma once

#include "proto/scene/buffer.h"

/* A digital search tree: the bits of an id, from the lowest, steer the way down. */
struct vx_id_node {
    uint32_t id, place;
    uint32_t children[2]; /* 0 for none, since that is the root */
};

struct vx_ids {
    VX_LIST(struct vx_id_node) nodes;
};

/* An id that is there already keeps its first place. */
bool vx_ids_add(struct vx_ctx *ctx, struct vx_ids *ids, uint32_t id, size_t place);

/* VX_NONE when there is none. */
uint32_t vx_ids_find(const struct vx_ids *ids, uint32_t id);
