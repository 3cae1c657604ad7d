#include "proto/model/assimp/import.h"
#include "proto/model/mesh/triangulate.h"
#include "proto/model/skinning.h"

#include <math.h>

_Static_assert(sizeof(struct aiVector3D) == 3 * sizeof(float), "Assimp is built for floats");

typedef VX_LIST(uint32_t) index_list;

/* Working memory that all meshes share. */
struct polygons {
    struct vx_triangulator triangulator;
    VX_LIST(double) points;
};

static bool add_polygon(struct vx_ctx *ctx, struct polygons *polygons, const struct aiMesh *mesh,
                        const struct aiFace *face, index_list *out)
{
    size_t count = face->mNumIndices, corners = 3 * (count - 2);
    polygons->points.count = 0;
    for (size_t i = 0; i < count; i++) {
        struct aiVector3D corner = mesh->mVertices[face->mIndices[i]];
        if (!vx_list_push(ctx, &polygons->points, corner.x) ||
            !vx_list_push(ctx, &polygons->points, corner.y) ||
            !vx_list_push(ctx, &polygons->points, corner.z))
            return false;
    }
    if (!vx_list_reserve(ctx, out, corners) ||
        !vx_triangulate(ctx, &polygons->triangulator, polygons->points.items, face->mNumIndices))
        return false;
    for (size_t i = 0; i < corners; i++)
        out->items[out->count++] = face->mIndices[polygons->triangulator.triangles.items[i]];
    return true;
}

static bool is_drawable(const struct aiMesh *mesh, const struct aiFace *face)
{
    if (!face->mIndices || !face->mNumIndices)
        return false;
    for (unsigned i = 0; i < face->mNumIndices; i++) {
        if (face->mIndices[i] >= mesh->mNumVertices)
            return false;
        const struct aiVector3D *corner = &mesh->mVertices[face->mIndices[i]];
        if (!isfinite(corner->x) || !isfinite(corner->y) || !isfinite(corner->z))
            return false;
    }
    return true;
}

/* Sorts the faces into points, lines and triangles. */
static bool list_indices(struct vx_ctx *ctx, struct polygons *polygons, const struct aiMesh *mesh,
                         index_list lists[3])
{
    for (unsigned i = 0; i < mesh->mNumFaces; i++) {
        const struct aiFace *face = &mesh->mFaces[i];
        if (!is_drawable(mesh, face)) {
            vx_warn(ctx, VX_W_INVALID_GEOMETRY,
                    "faces with a missing or infinite corner were skipped");
        } else if (face->mNumIndices > 3) {
            if (!add_polygon(ctx, polygons, mesh, face, &lists[2]))
                return false;
        } else {
            for (unsigned k = 0; k < face->mNumIndices; k++)
                if (!vx_list_push(ctx, &lists[face->mNumIndices - 1], face->mIndices[k]))
                    return false;
        }
    }
    return true;
}

/* Copies the first `width` floats of each element into a new attribute of `draw`. */
static float *add_floats(struct vx_import *import, struct vx_draw *draw, enum vx_semantic semantic,
                         const void *elements, size_t stride, size_t count, size_t width)
{
    size_t size = width * sizeof(float);
    float *copy = vx_alloc(import->ctx, count, size);
    if (!copy)
        return NULL;
    for (size_t i = 0; i < count; i++)
        memcpy(copy + i * width, (const char *)elements + i * stride, size);
    struct vx_range range;
    return vx_scene_add_buffer(import->ctx, import->scene, copy, count * size, &range) &&
                   vx_draw_add_attribute(import->ctx, draw, semantic, VX_FLOATS(width), range,
                                         (uint32_t)size)
               ? copy
               : NULL;
}

static float *add_vectors(struct vx_import *import, struct vx_draw *draw, enum vx_semantic semantic,
                          const struct aiVector3D *vectors, size_t count)
{
    return add_floats(import, draw, semantic, vectors, sizeof *vectors, count,
                      semantic == VX_UV || semantic == VX_UV1 ? 2 : 3);
}

/* Exporters write all-black and all-white colour layers that nobody painted. Assimp
 * reads the white of old Blender files as -1. */
static bool is_painted(const struct aiColor4D *colors, size_t count)
{
    for (size_t i = 0; colors && i < count; i++) {
        float blank = colors[0].r == 1;
        if (colors[i].r != blank || colors[i].g != blank || colors[i].b != blank)
            return colors[i].r >= 0;
    }
    return false;
}

static bool has_normals(const struct vx_import *import, const struct aiMesh *mesh)
{
    /* Assimp takes Blender's smooth normals for flat faces too, which rounds a cube. */
    if (vx_import_is(import, "blend"))
        return false;
    for (unsigned i = 0; mesh->mNormals && i < mesh->mNumVertices; i++)
        if (fabsf(mesh->mNormals[i].x) + fabsf(mesh->mNormals[i].y) + fabsf(mesh->mNormals[i].z) >
            0)
            return true;
    return false;
}

static bool add_surface(struct vx_import *import, const struct aiMesh *mesh, struct vx_draw *draw)
{
    const struct vx_import_material *material = vx_import_material(import, mesh->mMaterialIndex);
    if (!material)
        return false;
    draw->material = material->in_scene;
    for (int i = 0; i < 2 && material->uv_sets[i] != VX_NONE; i++) {
        const struct aiVector3D *uvs = mesh->mTextureCoords[material->uv_sets[i]];
        if (!uvs)
            uvs = mesh->mTextureCoords[0];
        if (uvs && !add_vectors(import, draw, i ? VX_UV1 : VX_UV, uvs, mesh->mNumVertices))
            return false;
    }
    /* Their alpha is a mask for game shaders more often than it is opacity. */
    return !is_painted(mesh->mColors[0], mesh->mNumVertices) ||
           add_floats(import, draw, VX_COLOR, mesh->mColors[0], sizeof(struct aiColor4D),
                      mesh->mNumVertices, 3);
}

/* Leaves the skeleton empty if a bone has no node. */
static bool build_skeleton(struct vx_import *import, const struct aiMesh *mesh,
                           struct vx_skeleton *skeleton)
{
    for (unsigned i = 0; mesh->mBones && i < mesh->mNumBones; i++) {
        const struct aiBone *bone = mesh->mBones[i];
        const struct vx_matrix *world = bone ? vx_import_world_of(import, bone->mName.data) : NULL;
        if (!world) {
            skeleton->joints.count = 0;
            return true;
        }
        struct vx_matrix unbind = vx_import_matrix(&bone->mOffsetMatrix);
        if (!vx_skeleton_add(import->ctx, skeleton, world, &unbind))
            return false;
    }
    return true;
}

static bool pose(struct vx_import *import, const struct aiMesh *mesh, struct vx_posed_mesh *posed,
                 struct vx_draw *draw)
{
    struct vx_skeleton skeleton = {0};
    if (!build_skeleton(import, mesh, &skeleton))
        return false;
    if (!skeleton.joints.count)
        return true;
    struct vx_blend_of_joints *blends =
        vx_alloc_zero(import->ctx, mesh->mNumVertices, sizeof *blends);
    struct vx_matrix *origin = vx_alloc(import->ctx, 1, sizeof *origin);
    if (!blends || !origin)
        return false;
    for (unsigned i = 0; i < mesh->mNumBones; i++) {
        const struct aiVertexWeight *weights = mesh->mBones[i]->mWeights;
        for (unsigned k = 0; weights && k < mesh->mBones[i]->mNumWeights; k++)
            if (weights[k].mVertexId < mesh->mNumVertices)
                vx_blend_add_joint(&blends[weights[k].mVertexId], &skeleton, i, weights[k].mWeight);
    }
    for (unsigned i = 0; i < mesh->mNumVertices; i++)
        vx_pose_vertex(posed, i, &skeleton, &blends[i]);
    vx_free(import->ctx, blends);
    *origin = skeleton.origin;
    draw->placements = origin;
    draw->placement_count = 1;
    draw->clockwise = posed->handedness < 0;
    return true;
}

/* Fills in all of a draw but its faces. */
static bool add_vertices(struct vx_import *import, unsigned index, struct vx_draw *draw)
{
    const struct aiMesh *mesh = import->source->mMeshes[index];
    draw->placements = import->meshes[index].placements.items;
    draw->placement_count = import->meshes[index].placements.count;
    draw->mirrors_keep_outside = true;
    struct vx_posed_mesh posed = {
        .positions = add_vectors(import, draw, VX_POSITION, mesh->mVertices, mesh->mNumVertices)};
    return posed.positions &&
           (!has_normals(import, mesh) ||
            (posed.normals =
                 add_vectors(import, draw, VX_NORMAL, mesh->mNormals, mesh->mNumVertices))) &&
           add_surface(import, mesh, draw) && pose(import, mesh, &posed, draw);
}

/* Most readers give each corner a vertex of its own, and such a list needs no indices. */
static bool set_faces(struct vx_import *import, struct vx_draw *draw, const index_list *list)
{
    size_t in_order = 0;
    while (in_order < list->count && list->items[in_order] == in_order)
        in_order++;
    draw->count = (uint32_t)list->count;
    draw->indices = VX_NO_RANGE;
    if (in_order < list->count)
        return vx_scene_add_buffer(import->ctx, import->scene, list->items,
                                   list->count * sizeof *list->items, &draw->indices);
    vx_free(import->ctx, list->items);
    return true;
}

static bool add_mesh(struct vx_import *import, struct polygons *polygons, unsigned index)
{
    static const enum vx_topology topologies[] = {VX_POINT_LIST, VX_LINE_LIST, VX_TRIANGLE_LIST};
    const struct aiMesh *mesh = import->source->mMeshes[index];
    struct vx_scene *scene = import->scene;
    if (!mesh->mFaces || !mesh->mNumFaces) {
        struct vx_draw *cloud = vx_scene_add_draw(import->ctx, scene);
        if (cloud)
            cloud->topology = VX_POINT_LIST;
        return cloud && add_vertices(import, index, cloud);
    }

    index_list lists[3] = {0};
    if (!list_indices(import->ctx, polygons, mesh, lists))
        return false;
    size_t first = scene->draws.count;
    for (size_t i = 0; i < VX_COUNT(lists); i++) {
        if (!lists[i].count)
            continue;
        struct vx_draw *draw = vx_scene_add_draw(import->ctx, scene);
        if (!draw)
            return false;
        if (draw != &scene->draws.items[first])
            *draw = scene->draws.items[first];
        else if (!add_vertices(import, index, draw))
            return false;
        draw->topology = topologies[i];
        if (!set_faces(import, draw, &lists[i]))
            return false;
    }
    return true;
}

bool vx_import_draws(struct vx_import *import)
{
    struct polygons polygons = {0};
    for (unsigned i = 0; i < import->source->mNumMeshes; i++) {
        const struct aiMesh *mesh = import->source->mMeshes[i];
        if (import->meshes[i].placements.count && mesh->mVertices && mesh->mNumVertices &&
            !add_mesh(import, &polygons, i))
            return false;
    }
    return true;
}
