#include "proto/model/assimp/graph.h"

#include <stdlib.h>

struct vx_graph_node {
    const struct vx_graph_link *children;
    uint32_t levels;   /* 0 until measured */
    uint64_t expanded; /* nodes, with all below it */
};

struct vx_graph_label {
    const char *text;
    bool is_name; /* and not an id */
    uint32_t node;
};

struct vx_graph_link {
    struct vx_graph_end parent, child;
    const struct vx_graph_link *next; /* of the same parent */
};

static bool keep(struct vx_ctx *ctx, const char **text)
{
    return !*text || (*text = vx_copy_text(ctx, *text, strlen(*text)));
}

static bool add_label(struct vx_ctx *ctx, struct vx_graph *graph, const char *text, bool is_name)
{
    struct vx_graph_label label = {text, is_name, (uint32_t)graph->nodes.count};
    return !text || (keep(ctx, &label.text) && vx_list_push(ctx, &graph->labels, label));
}

bool vx_graph_add_node(struct vx_ctx *ctx, struct vx_graph *graph, const char *id, const char *name)
{
    return vx_within(ctx, VX_LIMIT_NODES, graph->nodes.count + 1, "nodes") &&
           vx_list_push(ctx, &graph->nodes, (struct vx_graph_node){0}) &&
           add_label(ctx, graph, id, false) && add_label(ctx, graph, name, true);
}

bool vx_graph_link(struct vx_ctx *ctx, struct vx_graph *graph, struct vx_graph_end parent,
                   struct vx_graph_end child)
{
    return keep(ctx, &parent.label) && keep(ctx, &child.label) &&
           vx_list_push(ctx, &graph->links, (struct vx_graph_link){parent, child, NULL});
}

static int compare_labels(const void *left, const void *right)
{
    const struct vx_graph_label *a = left, *b = right;
    int order = strcmp(a->text, b->text);
    return order ? order : a->is_name - b->is_name;
}

/* As Assimp does, takes a label as an id, and failing that as a name. 0 if it is neither. */
static uint32_t resolve(const struct vx_graph *graph, struct vx_graph_end end)
{
    for (int is_name = 0; end.label && graph->labels.count && is_name < 2; is_name++) {
        const struct vx_graph_label key = {.text = end.label, .is_name = is_name};
        const struct vx_graph_label *found =
            bsearch(&key, graph->labels.items, graph->labels.count, sizeof key, compare_labels);
        if (found)
            return found->node;
    }
    return end.number;
}

/* Visits each node once. A cycle ends at the limit on depth. */
static bool measure(struct vx_ctx *ctx, struct vx_graph *graph, struct vx_graph_node *node,
                    uint32_t levels_above)
{
    if (!vx_within(ctx, VX_LIMIT_NESTING, levels_above + VX_MAX(node->levels, 1),
                   "levels of nodes (or a node that contains itself)"))
        return false;
    if (node->levels)
        return true;
    uint32_t levels = 0;
    node->expanded = 1;
    for (const struct vx_graph_link *link = node->children; link; link = link->next) {
        struct vx_graph_node *child = &graph->nodes.items[link->child.number - 1];
        if (!measure(ctx, graph, child, levels_above + 1))
            return false;
        levels = VX_MAX(levels, child->levels);
        node->expanded = vx_add(node->expanded, child->expanded);
    }
    node->levels = levels + 1;
    return vx_within(ctx, VX_LIMIT_NODES, node->expanded, "nodes after instancing");
}

bool vx_graph_check(struct vx_ctx *ctx, struct vx_graph *graph)
{
    if (graph->labels.count)
        qsort(graph->labels.items, graph->labels.count, sizeof *graph->labels.items,
              compare_labels);
    for (size_t i = 0; i < graph->links.count; i++) {
        struct vx_graph_link *link = &graph->links.items[i];
        uint32_t parent = resolve(graph, link->parent);
        link->child.number = resolve(graph, link->child);
        if (parent && link->child.number) {
            link->next = graph->nodes.items[parent - 1].children;
            graph->nodes.items[parent - 1].children = link;
        }
    }
    for (size_t i = 0; i < graph->nodes.count; i++)
        if (!measure(ctx, graph, &graph->nodes.items[i], 0))
            return false;
    return true;
}
