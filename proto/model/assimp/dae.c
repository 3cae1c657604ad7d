#include "proto/base/number.h"
#include "proto/base/text.h"
#include "proto/model/assimp/screen.h"
#include "proto/model/model.h"
#include "proto/model/xml.h"
#include "proto/scene/buffer.h"

#include <stdlib.h>

/* A <node> or <visual_scene>, or an <instance_node>, which has one of those as its only child. */
struct node {
    const char *url; /* of an <instance_node> */
    uint32_t parent, first_child, next_sibling;
    uint32_t levels;   /* 0 until measured */
    uint64_t expanded; /* nodes, with all that it instances */
};

struct label {
    const char *text;
    bool is_name; /* and not an id */
    uint32_t node;
};

struct screen {
    struct vx_ctx *ctx;
    size_t file_size;
    VX_LIST(struct node) nodes;
    VX_LIST(struct label) labels;
    uint32_t open_node;
    double metres_a_unit; /* 0 until the file gives one */
};

bool vx_is_dae(struct vx_bytes bytes)
{
    uint8_t buffer[8192];
    struct vx_bytes start = vx_text_peek(bytes, buffer, sizeof buffer);
    size_t at = 0;
    while (at < start.size && start.data[at] <= ' ')
        at++;
    return at < start.size && start.data[at] == '<' &&
           memmem(start.data, start.size, "<COLLADA", strlen("<COLLADA"));
}

static bool is_node(const char *element)
{
    return strcmp(element, "node") == 0 || strcmp(element, "visual_scene") == 0 ||
           strcmp(element, "instance_node") == 0;
}

static bool add_label(struct screen *screen, const char *text, bool is_name)
{
    if (!text)
        return true;
    struct label label = {vx_copy_text(screen->ctx, text, strlen(text)), is_name,
                          screen->open_node};
    return label.text && vx_list_push(screen->ctx, &screen->labels, label);
}

static bool open_node(struct screen *screen, const char **attributes)
{
    struct vx_ctx *ctx = screen->ctx;
    struct node node = {
        .parent = screen->open_node, .first_child = VX_NONE, .next_sibling = VX_NONE};
    screen->open_node = (uint32_t)screen->nodes.count;
    if (node.parent != VX_NONE) {
        node.next_sibling = screen->nodes.items[node.parent].first_child;
        screen->nodes.items[node.parent].first_child = screen->open_node;
    }
    const char *url = vx_xml_attribute(attributes, "url");
    if (url && *url == '#') {
        if (!(node.url = vx_copy_text(ctx, url + 1, strlen(url + 1))))
            return false;
    } else if (!add_label(screen, vx_xml_attribute(attributes, "id"), false) ||
               !add_label(screen, vx_xml_attribute(attributes, "name"), true)) {
        return false;
    }
    return vx_within(ctx, VX_LIMIT_NODES, screen->nodes.count + 1, "nodes") &&
           vx_list_push(ctx, &screen->nodes, node);
}

static double number_in(const char **attributes, const char *name)
{
    const char *text = vx_xml_attribute(attributes, name);
    double number;
    return text && vx_scan_double(text, text + strlen(text), &number) ? number : 0;
}

static bool on_start(void *user, const char *element, const char **attributes)
{
    struct screen *screen = user;
    if (is_node(element))
        return open_node(screen, attributes);
    if (strcmp(element, "unit") == 0 && !screen->metres_a_unit)
        screen->metres_a_unit = number_in(attributes, "meter");
    /* Assimp reserves memory by these counts, and each thing counted takes a byte at least. */
    double count = number_in(attributes, "count");
    return (count >= 0 && count <= (double)screen->file_size) ||
           vx_fail(screen->ctx, VX_E_BAD_MODEL,
                   "<%.40s> declares a count of %.0f, which the file cannot hold; export it again",
                   element, count);
}

static bool on_end(void *user, const char *element)
{
    struct screen *screen = user;
    if (is_node(element))
        screen->open_node = screen->nodes.items[screen->open_node].parent;
    return true;
}

static int compare_labels(const void *left, const void *right)
{
    const struct label *a = left, *b = right;
    int order = strcmp(a->text, b->text);
    return order ? order : a->is_name - b->is_name;
}

/* Assimp takes a URL as an id, and failing that as a name. */
static uint32_t find_node(const struct screen *screen, const char *url)
{
    for (int is_name = 0; screen->labels.count && is_name < 2; is_name++) {
        const struct label key = {.text = url, .is_name = is_name};
        const struct label *found =
            bsearch(&key, screen->labels.items, screen->labels.count, sizeof key, compare_labels);
        if (found)
            return found->node;
    }
    return VX_NONE;
}

/* Visits each node once. A cycle ends at the limit on depth. */
static bool measure(struct screen *screen, struct node *node, uint32_t levels_above)
{
    if (!vx_within(screen->ctx, VX_LIMIT_NESTING, levels_above + VX_MAX(node->levels, 1),
                   "levels of nodes (or a node that contains itself)"))
        return false;
    if (node->levels)
        return true;
    uint32_t levels = 0, child = node->url ? find_node(screen, node->url) : node->first_child;
    node->expanded = !node->url;
    while (child != VX_NONE) {
        struct node *below = &screen->nodes.items[child];
        if (!measure(screen, below, levels_above + 1))
            return false;
        levels = VX_MAX(levels, below->levels);
        node->expanded = vx_add(node->expanded, below->expanded);
        child = node->url ? VX_NONE : below->next_sibling;
    }
    node->levels = levels + 1;
    return vx_within(screen->ctx, VX_LIMIT_NODES, node->expanded, "nodes after instancing");
}

bool vx_screen_dae(struct vx_ctx *ctx, struct vx_bytes *bytes, double *metres_a_unit)
{
    static const struct vx_xml_handlers handlers = {.start = on_start, .end = on_end};
    if (!vx_text_decode(ctx, *bytes, bytes))
        return false;
    struct screen screen = {.ctx = ctx, .file_size = bytes->size, .open_node = VX_NONE};
    if (!vx_xml_parse(ctx, *bytes, "the DAE file", &handlers, &screen))
        return false;
    if (screen.labels.count)
        qsort(screen.labels.items, screen.labels.count, sizeof *screen.labels.items,
              compare_labels);
    for (size_t i = 0; i < screen.nodes.count; i++)
        if (screen.nodes.items[i].parent == VX_NONE && !measure(&screen, &screen.nodes.items[i], 0))
            return false;
    *metres_a_unit = screen.metres_a_unit > 0 ? screen.metres_a_unit : 1;
    return true;
}
