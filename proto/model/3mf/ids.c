#include "proto/model/3mf/ids.h"

/* The node with this id, or else the one that would be its parent, on the side `bit`. */
static struct vx_id_node *descend(const struct vx_ids *ids, uint32_t id, unsigned *bit)
{
    struct vx_id_node *node = ids->nodes.items;
    for (uint32_t bits = id;; bits >>= 1) {
        *bit = bits & 1;
        if (node->id == id || !node->children[*bit])
            return node;
        node = &ids->nodes.items[node->children[*bit]];
    }
}

bool vx_ids_add(struct vx_ctx *ctx, struct vx_ids *ids, uint32_t id, size_t place)
{
    if (!vx_list_reserve(ctx, &ids->nodes, 1))
        return false;
    if (ids->nodes.count) {
        unsigned bit;
        struct vx_id_node *parent = descend(ids, id, &bit);
        if (parent->id == id)
            return true;
        parent->children[bit] = (uint32_t)ids->nodes.count;
    }
    ids->nodes.items[ids->nodes.count++] = (struct vx_id_node){.id = id, .place = (uint32_t)place};
    return true;
}

uint32_t vx_ids_find(const struct vx_ids *ids, uint32_t id)
{
    unsigned bit;
    const struct vx_id_node *node = ids->nodes.count ? descend(ids, id, &bit) : NULL;
    return node && node->id == id ? node->place : VX_NONE;
}
