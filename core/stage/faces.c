#include "core/stage/faces.h"

#include "proto/scene/weld.h"

static uint32_t *weld_through_indices(struct vx_ctx *ctx, const struct vx_geometry *geometry)
{
    uint32_t *first = vx_weld(ctx, geometry);
    uint32_t *joints = first ? vx_alloc(ctx, geometry->index_count, sizeof *joints) : NULL;
    for (size_t corner = 0; joints && corner < geometry->index_count; corner++)
        joints[corner] = first[geometry->indices[corner]];
    vx_free(ctx, first);
    return joints;
}

/* For a draw that uses little of a shared vertex array, whose whole length must not count. */
static uint32_t *weld_corners(struct vx_ctx *ctx, const struct vx_geometry *geometry)
{
    float(*points)[3] = vx_alloc(ctx, geometry->index_count, sizeof *points);
    if (!points)
        return NULL;
    for (size_t corner = 0; corner < geometry->index_count; corner++)
        vx_geometry_position(geometry, geometry->indices[corner], points[corner]);
    uint32_t *joints = vx_weld(ctx, &(struct vx_geometry){.positions = (const uint8_t *)points,
                                                          .stride = sizeof *points,
                                                          .vertex_count = geometry->index_count});
    vx_free(ctx, points);
    return joints;
}

static bool group_corners(struct vx_ctx *ctx, struct vx_faces *faces)
{
    size_t count = faces->geometry->index_count;
    faces->starts = vx_alloc_zero(ctx, faces->joint_count + 1, sizeof *faces->starts);
    faces->corners = vx_alloc(ctx, count, sizeof *faces->corners);
    if (!faces->starts || !faces->corners)
        return false;
    for (size_t corner = 0; corner < count; corner++)
        faces->starts[faces->joint_of[corner]]++;
    for (size_t joint = 0; joint < faces->joint_count; joint++)
        faces->starts[joint + 1] += faces->starts[joint];
    for (size_t corner = count; corner-- > 0;)
        faces->corners[--faces->starts[faces->joint_of[corner]]] = (uint32_t)corner;
    return true;
}

bool vx_faces_of(struct vx_ctx *ctx, const struct vx_geometry *geometry,
                 const struct vx_cloud *cloud, struct vx_faces *out)
{
    bool sparse = geometry->indices && geometry->index_count < geometry->vertex_count;
    *out =
        (struct vx_faces){.geometry = geometry,
                          .cloud = cloud,
                          .joint_count = sparse ? geometry->index_count : geometry->vertex_count};
    out->joint_of = sparse              ? weld_corners(ctx, geometry)
                    : geometry->indices ? weld_through_indices(ctx, geometry)
                                        : vx_weld(ctx, geometry);
    out->items = vx_alloc(ctx, geometry->index_count / 3, sizeof *out->items);
    if (!out->joint_of || !out->items || !group_corners(ctx, out))
        return false;
    for (size_t corner = 0; corner < geometry->index_count; corner += 3) {
        struct vx_face *face = &out->items[corner / 3];
        float first[3], second[3];
        vx_faces_step(out, corner, corner + 1, first);
        vx_faces_step(out, corner, corner + 2, second);
        vx_cross(first, second, face->normal);
        face->area = vx_normalize(face->normal) / 2;
    }
    return true;
}

void vx_faces_free(struct vx_ctx *ctx, struct vx_faces *faces)
{
    vx_free(ctx, faces->items);
    vx_free(ctx, faces->joint_of);
    vx_free(ctx, faces->starts);
    vx_free(ctx, faces->corners);
}
