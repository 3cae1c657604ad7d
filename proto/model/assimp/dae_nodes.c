#include "proto/model/assimp/dae_nodes.h"

#include "proto/model/xml.h"

#include <stdlib.h>

/* A <node> or <visual_scene>, or an <instance_node>, which has one of those as its only child.
 * Nodes are numbered from 1, and 0 is none. */
struct vx_dae_node {
    const char *url; /* of an <instance_node> */
    uint32_t parent, first_child, next_sibling;
    uint32_t levels;   /* 0 until measured */
    uint64_t expanded; /* nodes, with all that it instances */
};

struct vx_dae_label {
    const char *text;
    bool is_name; /* and not an id */
    uint32_t node;
};

static struct vx_dae_node *node_at(const struct vx_dae_nodes *graph, uint32_t number)
{
    return &graph->nodes.items[number - 1];
}

static bool is_node(const char *element)
{
    return strcmp(element, "node") == 0 || strcmp(element, "visual_scene") == 0 ||
           strcmp(element, "instance_node") == 0;
}

static bool add_label(struct vx_ctx *ctx, struct vx_dae_nodes *graph, const char *text,
                      bool is_name)
{
    if (!text)
        return true;
    struct vx_dae_label label = {vx_copy_text(ctx, text, strlen(text)), is_name, graph->open};
    return label.text && vx_list_push(ctx, &graph->labels, label);
}

bool vx_dae_nodes_start(struct vx_ctx *ctx, struct vx_dae_nodes *graph, const char *element,
                        const char **attributes)
{
    if (!is_node(element))
        return true;
    struct vx_dae_node node = {.parent = graph->open};
    graph->open = (uint32_t)graph->nodes.count + 1;
    if (node.parent) {
        node.next_sibling = node_at(graph, node.parent)->first_child;
        node_at(graph, node.parent)->first_child = graph->open;
    }
    const char *url = vx_xml_attribute(attributes, "url");
    if (url && *url == '#' && strcmp(element, "instance_node") == 0) {
        if (!(node.url = vx_copy_text(ctx, url + 1, strlen(url + 1))))
            return false;
    } else if (!add_label(ctx, graph, vx_xml_attribute(attributes, "id"), false) ||
               !add_label(ctx, graph, vx_xml_attribute(attributes, "name"), true)) {
        return false;
    }
    return vx_within(ctx, VX_LIMIT_NODES, graph->open, "nodes") &&
           vx_list_push(ctx, &graph->nodes, node);
}

void vx_dae_nodes_end(struct vx_dae_nodes *graph, const char *element)
{
    if (is_node(element))
        graph->open = node_at(graph, graph->open)->parent;
}

static int compare_labels(const void *left, const void *right)
{
    const struct vx_dae_label *a = left, *b = right;
    int order = strcmp(a->text, b->text);
    return order ? order : a->is_name - b->is_name;
}

/* Assimp takes a URL as an id, and failing that as a name. */
static uint32_t find_node(const struct vx_dae_nodes *graph, const char *url)
{
    for (int is_name = 0; graph->labels.count && is_name < 2; is_name++) {
        const struct vx_dae_label key = {.text = url, .is_name = is_name};
        const struct vx_dae_label *found =
            bsearch(&key, graph->labels.items, graph->labels.count, sizeof key, compare_labels);
        if (found)
            return found->node;
    }
    return 0;
}

/* Visits each node once. A cycle ends at the limit on depth. */
static bool measure(struct vx_ctx *ctx, struct vx_dae_nodes *graph, struct vx_dae_node *node,
                    uint32_t levels_above)
{
    if (!vx_within(ctx, VX_LIMIT_NESTING, levels_above + VX_MAX(node->levels, 1),
                   "levels of nodes (or a node that contains itself)"))
        return false;
    if (node->levels)
        return true;
    uint32_t levels = 0, child = node->url ? find_node(graph, node->url) : node->first_child;
    node->expanded = !node->url;
    while (child) {
        struct vx_dae_node *below = node_at(graph, child);
        if (!measure(ctx, graph, below, levels_above + 1))
            return false;
        levels = VX_MAX(levels, below->levels);
        node->expanded = vx_add(node->expanded, below->expanded);
        child = node->url ? 0 : below->next_sibling;
    }
    node->levels = levels + 1;
    return vx_within(ctx, VX_LIMIT_NODES, node->expanded, "nodes after instancing");
}

bool vx_dae_nodes_check(struct vx_ctx *ctx, struct vx_dae_nodes *graph)
{
    if (graph->labels.count)
        qsort(graph->labels.items, graph->labels.count, sizeof *graph->labels.items,
              compare_labels);
    for (size_t i = 0; i < graph->nodes.count; i++)
        if (!graph->nodes.items[i].parent && !measure(ctx, graph, &graph->nodes.items[i], 0))
            return false;
    return true;
}
