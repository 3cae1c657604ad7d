/* The graph of a DAE's nodes. Assimp copies a node wherever it is instanced, so a cycle would
 * overflow its stack and a deep graph would fill its memory. */
#pragma once

#include "proto/base/context.h"

/* Zero is empty. */
struct vx_dae_nodes {
    VX_LIST(struct vx_dae_node) nodes;
    VX_LIST(struct vx_dae_label) labels;
    uint32_t open; /* 1 + the innermost node whose element has not ended, or 0 */
};

/* Told of every element's start and end. */
bool vx_dae_nodes_start(struct vx_ctx *ctx, struct vx_dae_nodes *graph, const char *element,
                        const char **attributes);
void vx_dae_nodes_end(struct vx_dae_nodes *graph, const char *element);

/* Holds the whole graph, with its instances expanded, to --max-nesting and --max-nodes. */
bool vx_dae_nodes_check(struct vx_ctx *ctx, struct vx_dae_nodes *graph);
