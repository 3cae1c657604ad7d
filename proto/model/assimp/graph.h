/* Which nodes of a file contain which. Assimp copies a node into each of its parents, so a cycle
 * would overflow its stack and a deep graph would fill its memory. */
#pragma once

#include "proto/base/context.h"

/* Nodes are numbered from 1. Zero is an empty graph. */
struct vx_graph {
    VX_LIST(struct vx_graph_node) nodes;
    VX_LIST(struct vx_graph_label) labels;
    VX_LIST(struct vx_graph_link) links;
};

/* A node by its number, or else by an id or name that it may be given later. */
struct vx_graph_end {
    uint32_t number;
    const char *label;
};

/* `id` and `name` may be NULL. All text is copied. The node's number is the count of nodes. */
bool vx_graph_add_node(struct vx_ctx *ctx, struct vx_graph *graph, const char *id,
                       const char *name);

/* A link to or from a label that no node has is ignored. */
bool vx_graph_link(struct vx_ctx *ctx, struct vx_graph *graph, struct vx_graph_end parent,
                   struct vx_graph_end child);

/* Holds the graph, expanded to a tree, to --max-nesting and --max-nodes. */
bool vx_graph_check(struct vx_ctx *ctx, struct vx_graph *graph);
