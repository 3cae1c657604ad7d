#include "proto/model/gltf/nodes.h"

#include "proto/model/gltf/accessor.h"
#include "proto/model/gltf/mesh.h"

static const char *const instance_attributes[] = {"TRANSLATION", "ROTATION", "SCALE"};

static struct vx_gltf_node *node_at(struct vx_gltf *gltf, uint32_t index)
{
    return vx_gltf_exists(gltf, "node", index, gltf->nodes.count) ? &gltf->nodes.items[index]
                                                                  : NULL;
}

static bool within_depth(struct vx_gltf *gltf, uint64_t levels)
{
    return vx_within(gltf->ctx, VX_LIMIT_NESTING, levels,
                     "levels of nodes (or a node that contains itself)");
}

static bool is_hidden(const cJSON *node)
{
    return cJSON_IsFalse(vx_gltf_member(vx_gltf_extension(node, "KHR_node_visibility"), "visible"));
}

static struct vx_matrix local_transform(const cJSON *node)
{
    struct vx_matrix matrix = vx_identity;
    if (vx_gltf_numbers(node, "matrix", matrix.m, 16) == 16) {
        matrix.m[3] = matrix.m[7] = matrix.m[11] = 0;
        matrix.m[15] = 1;
        return matrix;
    }
    double translation[3] = {0, 0, 0}, rotation[4] = {0, 0, 0, 1}, scale[3] = {1, 1, 1};
    vx_gltf_numbers(node, "translation", translation, 3);
    vx_gltf_numbers(node, "rotation", rotation, 4);
    vx_gltf_numbers(node, "scale", scale, 3);
    return vx_matrix_compose(translation, rotation, scale);
}

static const cJSON *instancing_of(const cJSON *node)
{
    return vx_gltf_member(vx_gltf_extension(node, "EXT_mesh_gpu_instancing"), "attributes");
}

/* The shortest of the instancing accessors, as declared; 1 without any. */
static uint64_t instance_count(const struct vx_gltf *gltf, const cJSON *node)
{
    const cJSON *instancing = instancing_of(node);
    uint64_t count = 1;
    bool found = false;
    for (size_t i = 0; i < VX_COUNT(instance_attributes); i++) {
        const cJSON *json =
            vx_gltf_accessor_json(gltf, vx_gltf_index(instancing, instance_attributes[i]));
        if (json && (!found || vx_gltf_size(json, "count") < count))
            count = vx_gltf_size(json, "count");
        found = found || json;
    }
    return count;
}

static void add_totals(struct vx_gltf_totals *sum, const struct vx_gltf_totals *more)
{
    sum->nodes = vx_add(sum->nodes, more->nodes);
    sum->parts = vx_add(sum->parts, more->parts);
    sum->primitives = vx_add(sum->primitives, more->primitives);
    sum->levels = VX_MAX(sum->levels, more->levels);
}

/* Visits each node once, however many parents it has. A cycle ends at the limit on depth. */
static bool measure(struct vx_gltf *gltf, struct vx_gltf_node *node, uint32_t levels_above)
{
    if (!within_depth(gltf, levels_above + (node->measured ? node->totals.levels : 1)))
        return false;
    if (node->measured)
        return true;
    struct vx_gltf_totals totals = {.nodes = 1};
    bool visible = !is_hidden(node->json);
    uint32_t mesh_index = vx_gltf_index(node->json, "mesh");
    if (visible && mesh_index != VX_NONE) {
        const struct vx_gltf_mesh *mesh = vx_gltf_count_mesh(gltf, mesh_index);
        if (!mesh)
            return false;
        uint64_t instances = instance_count(gltf, node->json);
        totals.parts = vx_mul(instances, VX_MAX(mesh->part_count, 1));
        totals.primitives = vx_mul(instances, mesh->primitive_count);
    }
    for (const cJSON *item = vx_gltf_items(node->json, "children"); visible && item;
         item = item->next) {
        struct vx_gltf_node *child = node_at(gltf, vx_gltf_as_index(item));
        if (!child || !measure(gltf, child, levels_above + 1))
            return false;
        add_totals(&totals, &child->totals);
    }
    totals.levels++;
    node->totals = totals;
    node->measured = true;
    return true;
}

static bool within_limits(struct vx_ctx *ctx, const struct vx_gltf_totals *totals)
{
    return vx_within(ctx, VX_LIMIT_TRIANGLES, totals->primitives,
                     "triangles, lines and points after instancing") &&
           vx_within(ctx, VX_LIMIT_NODES, totals->nodes, "nodes after instancing") &&
           vx_within(ctx, VX_LIMIT_NODES, totals->parts, "placed mesh parts");
}

/* Nodes share a mesh's draws unless a skin or weights of their own give it another shape. */
static struct vx_gltf_use *use_of(struct vx_gltf *gltf, const cJSON *node,
                                  struct vx_gltf_mesh *mesh)
{
    uint32_t skin = vx_gltf_index(node, "skin");
    const cJSON *weights = vx_gltf_items(node, "weights");
    if (skin == VX_NONE && !weights)
        return &mesh->plain_use;
    if (skin != VX_NONE && !vx_gltf_exists(gltf, "skin", skin, gltf->skins.count))
        return NULL;
    struct vx_gltf_use *use = vx_alloc(gltf->ctx, 1, sizeof *use);
    if (!use)
        return NULL;
    *use = (struct vx_gltf_use){.mesh = mesh,
                                .weights = weights ? weights : mesh->plain_use.weights,
                                .skin = skin == VX_NONE ? NULL : &gltf->skins.items[skin]};
    mesh->skinned |= skin != VX_NONE;
    return use;
}

static bool add_placement(struct vx_gltf *gltf, struct vx_gltf_use *use,
                          const struct vx_matrix *matrix)
{
    if (!vx_matrix_is_finite(matrix)) {
        vx_warn(gltf->ctx, VX_W_INVALID_GEOMETRY,
                "a mesh whose transform is not finite was skipped");
        return true;
    }
    if (!use->placements.count) {
        *(gltf->last_use ? &gltf->last_use->next : &gltf->first_use) = use;
        gltf->last_use = use;
    }
    return vx_list_push(gltf->ctx, &use->placements, *matrix);
}

static bool add_instances(struct vx_gltf *gltf, const struct vx_gltf_node *node,
                          const struct vx_matrix *world)
{
    const struct vx_gltf_accessor *accessors[3] = {0};
    for (int i = 0; i < 3; i++) {
        uint32_t index = vx_gltf_index(instancing_of(node->json), instance_attributes[i]);
        if (index != VX_NONE && !(accessors[i] = vx_gltf_accessor(gltf, index)))
            return false;
    }
    uint64_t count = instance_count(gltf, node->json);
    for (uint64_t instance = 0; instance < count; instance++) {
        double parts[3][4] = {{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}};
        for (int i = 0; i < 3; i++) {
            if (!accessors[i])
                continue;
            float value[4];
            vx_gltf_read(accessors[i], instance, value);
            for (int k = 0; k < 4; k++)
                parts[i][k] = value[k];
        }
        struct vx_matrix local = vx_matrix_compose(parts[0], parts[1], parts[2]);
        struct vx_matrix placement = vx_matrix_multiply(world, &local);
        if (!add_placement(gltf, node->use, &placement))
            return false;
    }
    return true;
}

/* The node has been measured, so its indices are valid and its depth is bounded. */
static bool place(struct vx_gltf *gltf, struct vx_gltf_node *node, const struct vx_matrix *above)
{
    if (!node->totals.parts)
        return true;
    struct vx_matrix local = local_transform(node->json);
    struct vx_matrix world = vx_matrix_multiply(above, &local);
    uint32_t mesh = vx_gltf_index(node->json, "mesh");
    if (mesh != VX_NONE) {
        if (!node->use && !(node->use = use_of(gltf, node->json, &gltf->meshes.items[mesh])))
            return false;
        if (!(instancing_of(node->json) ? add_instances(gltf, node, &world)
                                        : add_placement(gltf, node->use, &world)))
            return false;
    }
    for (const cJSON *item = vx_gltf_items(node->json, "children"); item; item = item->next)
        if (!place(gltf, &gltf->nodes.items[vx_gltf_as_index(item)], &world))
            return false;
    return true;
}

static void link_parents(struct vx_gltf *gltf)
{
    for (size_t i = 0; i < gltf->nodes.count; i++) {
        struct vx_gltf_node *node = &gltf->nodes.items[i];
        for (const cJSON *item = vx_gltf_items(node->json, "children"); item; item = item->next) {
            uint32_t child = vx_gltf_as_index(item);
            if (child < gltf->nodes.count && !gltf->nodes.items[child].parent)
                gltf->nodes.items[child].parent = node;
        }
    }
}

/* The first root of the default scene, else of the first scene that has any. */
static const cJSON *scene_roots(const struct vx_gltf *gltf)
{
    uint32_t chosen = vx_gltf_index(gltf->root, "scene");
    const cJSON *roots = chosen < gltf->scenes.count
                             ? vx_gltf_items(gltf->scenes.items[chosen].json, "nodes")
                             : NULL;
    for (size_t i = 0; !roots && i < gltf->scenes.count; i++)
        roots = vx_gltf_items(gltf->scenes.items[i].json, "nodes");
    return roots;
}

static bool place_nodes(struct vx_gltf *gltf)
{
    VX_LIST(size_t) roots = {0};
    const cJSON *listed = scene_roots(gltf);
    for (const cJSON *item = listed; item; item = item->next) {
        struct vx_gltf_node *node = node_at(gltf, vx_gltf_as_index(item));
        if (!node || !measure(gltf, node, 0) ||
            !vx_list_push(gltf->ctx, &roots, vx_gltf_as_index(item)))
            return false;
    }
    /* Without a scene, every tree is shown. All nodes are measured, since a cycle has no root. */
    for (size_t i = 0; !listed && i < gltf->nodes.count; i++) {
        struct vx_gltf_node *node = &gltf->nodes.items[i];
        if (!measure(gltf, node, 0) || (!node->parent && !vx_list_push(gltf->ctx, &roots, i)))
            return false;
    }

    struct vx_gltf_totals totals = {0};
    for (size_t i = 0; i < roots.count; i++)
        add_totals(&totals, &gltf->nodes.items[roots.items[i]].totals);
    if (!within_limits(gltf->ctx, &totals))
        return false;
    for (size_t i = 0; i < roots.count; i++)
        if (!place(gltf, &gltf->nodes.items[roots.items[i]], &vx_identity))
            return false;
    return true;
}

/* A file without nodes is a library of meshes: each is shown once. */
static bool place_bare_meshes(struct vx_gltf *gltf)
{
    struct vx_gltf_totals totals = {0};
    for (uint32_t i = 0; i < gltf->meshes.count; i++) {
        struct vx_gltf_mesh *mesh = vx_gltf_count_mesh(gltf, i);
        if (!mesh)
            return false;
        add_totals(&totals,
                   &(struct vx_gltf_totals){1, mesh->part_count, mesh->primitive_count, 0});
        if (!within_limits(gltf->ctx, &totals) ||
            !add_placement(gltf, &mesh->plain_use, &vx_identity))
            return false;
    }
    return true;
}

bool vx_gltf_place_meshes(struct vx_gltf *gltf)
{
    link_parents(gltf);
    return gltf->nodes.count ? place_nodes(gltf) : place_bare_meshes(gltf);
}

static const struct vx_matrix *world_of(struct vx_gltf *gltf, struct vx_gltf_node *node,
                                        uint32_t levels_below)
{
    if (!node)
        return &vx_identity;
    if (node->world)
        return node->world;
    if (!within_depth(gltf, levels_below + 1))
        return NULL;
    const struct vx_matrix *above = world_of(gltf, node->parent, levels_below + 1);
    if (!above || !(node->world = vx_alloc(gltf->ctx, 1, sizeof *node->world)))
        return NULL;
    struct vx_matrix local = local_transform(node->json);
    *node->world = vx_matrix_multiply(above, &local);
    return node->world;
}

const struct vx_matrix *vx_gltf_world_of(struct vx_gltf *gltf, uint32_t node)
{
    struct vx_gltf_node *found = node_at(gltf, node);
    return found ? world_of(gltf, found, 0) : NULL;
}
