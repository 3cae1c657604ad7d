#include "proto/model/assimp/import.h"

#include <stdlib.h>

struct vx_matrix vx_import_matrix(const struct aiMatrix4x4 *matrix)
{
    const struct aiMatrix4x4 m = *matrix;
    return (struct vx_matrix){
        {m.a1, m.b1, m.c1, 0, m.a2, m.b2, m.c2, 0, m.a3, m.b3, m.c3, 0, m.a4, m.b4, m.c4, 1}};
}

static uint64_t count_primitives(const struct aiMesh *mesh)
{
    uint64_t count = 0;
    for (unsigned i = 0; mesh->mFaces && i < mesh->mNumFaces; i++)
        count += VX_MAX(mesh->mFaces[i].mNumIndices, 3) - 2;
    return count ? count : mesh->mNumVertices;
}

static bool place_meshes_of(struct vx_import *import, const struct vx_import_node *node)
{
    const struct aiScene *source = import->source;
    for (unsigned i = 0; node->node->mMeshes && i < node->node->mNumMeshes; i++) {
        unsigned index = node->node->mMeshes[i];
        if (index >= source->mNumMeshes || !source->mMeshes[index] ||
            !vx_matrix_is_finite(&node->world)) {
            vx_warn(import->ctx, VX_W_INVALID_GEOMETRY,
                    "a mesh that is missing, or whose transform is not finite, was skipped");
            continue;
        }
        if (!vx_list_push(import->ctx, &import->meshes[index].placements, node->world))
            return false;
    }
    return true;
}

static bool add_children(struct vx_import *import, struct vx_import_node parent)
{
    for (unsigned i = 0; parent.node->mChildren && i < parent.node->mNumChildren; i++) {
        const struct aiNode *node = parent.node->mChildren[i];
        if (!node)
            continue;
        struct vx_matrix local = vx_import_matrix(&node->mTransformation);
        /* Assimp makes a node of each pivot of an FBX node; those are not the file's levels. */
        struct vx_import_node child = {node, vx_matrix_multiply(&parent.world, &local),
                                       parent.level + !strstr(node->mName.data, "$AssimpFbx$")};
        if (!vx_within(import->ctx, VX_LIMIT_NESTING, child.level, "levels of nodes") ||
            !vx_within(import->ctx, VX_LIMIT_NODES, import->nodes.count, "nodes") ||
            !vx_list_push(import->ctx, &import->nodes, child))
            return false;
    }
    return true;
}

static bool within_triangles(const struct vx_import *import)
{
    uint64_t total = 0;
    for (unsigned i = 0; i < import->source->mNumMeshes; i++) {
        size_t copies = import->meshes[i].placements.count;
        if (copies)
            total = vx_add(total, vx_mul(copies, count_primitives(import->source->mMeshes[i])));
    }
    return vx_within(import->ctx, VX_LIMIT_TRIANGLES, total,
                     "triangles, lines and points after instancing");
}

static int compare_name(const void *name, const void *node)
{
    return strcmp(name, ((const struct vx_import_node *)node)->node->mName.data);
}

static int compare_nodes(const void *left, const void *right)
{
    return compare_name(((const struct vx_import_node *)left)->node->mName.data, right);
}

bool vx_import_place_meshes(struct vx_import *import, const struct vx_matrix *root)
{
    struct vx_import_node first = {import->source->mRootNode, *root, 0};
    if (!vx_list_push(import->ctx, &import->nodes, first))
        return false;
    uint64_t parts = 0;
    for (size_t i = 0; i < import->nodes.count; i++) {
        struct vx_import_node node = import->nodes.items[i];
        parts += node.node->mNumMeshes;
        if (!vx_within(import->ctx, VX_LIMIT_NODES, parts, "placed mesh parts") ||
            !place_meshes_of(import, &node) || !add_children(import, node))
            return false;
    }
    qsort(import->nodes.items, import->nodes.count, sizeof first, compare_nodes);
    return within_triangles(import);
}

const struct vx_matrix *vx_import_world_of(const struct vx_import *import, const char *name)
{
    const struct vx_import_node *found =
        bsearch(name, import->nodes.items, import->nodes.count, sizeof *found, compare_name);
    return found ? &found->world : NULL;
}
