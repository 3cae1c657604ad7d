#include "core/stage/faces.h"

#include "proto/base/parallel.h"
#include "proto/scene/weld.h"

enum { FACES_PER_TASK = 1024 };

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

static void group_corners(struct vx_ctx *ctx, struct vx_faces *faces)
{
    size_t count = faces->geometry->index_count;
    faces->starts = vx_alloc_zero(ctx, faces->joint_count + 1, sizeof *faces->starts);
    faces->corners = vx_alloc(ctx, count, sizeof *faces->corners);
    if (!faces->starts || !faces->corners)
        return;
    for (size_t corner = 0; corner < count; corner++)
        faces->starts[faces->joint_of[corner]]++;
    for (size_t joint = 0; joint < faces->joint_count; joint++)
        faces->starts[joint + 1] += faces->starts[joint];
    for (size_t corner = count; corner-- > 0;)
        faces->corners[--faces->starts[faces->joint_of[corner]]] = (uint32_t)corner;
}

struct vx_face vx_face_at(const struct vx_geometry *geometry, const struct vx_cloud *cloud,
                          size_t corner)
{
    struct vx_face face;
    float points[3][3];
#pragma GCC unroll 3
    for (size_t k = 0; k < 3; k++)
        vx_geometry_position(geometry, vx_geometry_index(geometry, corner + k), points[k]);
#pragma GCC unroll 9
    for (size_t i = 0; i < 9; i++)
        face.sides[i / 3][i % 3] =
            (points[(i / 3 + 1) % 3][i % 3] - points[i / 3][i % 3]) * cloud->inverse_size;
    vx_cross(face.sides[2], face.sides[0], face.normal);
    face.area = vx_normalize(face.normal) / 2;
    return face;
}

struct finding {
    struct vx_ctx *ctx;
    struct vx_faces *faces;
    const struct vx_cloud *cloud;
};

static void find_joints(struct vx_ctx *ctx, struct vx_faces *faces)
{
    const struct vx_geometry *geometry = faces->geometry;
    bool sparse = geometry->indices && geometry->index_count < geometry->vertex_count;
    faces->joint_count = sparse ? geometry->index_count : geometry->vertex_count;
    faces->joint_of = sparse              ? weld_corners(ctx, geometry)
                      : geometry->indices ? weld_through_indices(ctx, geometry)
                                          : vx_weld(ctx, geometry);
    if (faces->joint_of)
        group_corners(ctx, faces);
}

/* The joints are one task, which runs beside those of the faces. */
static void find(void *argument, size_t task)
{
    const struct finding *finding = argument;
    struct vx_faces *faces = finding->faces;
    if (task == 0) {
        find_joints(finding->ctx, faces);
        return;
    }
    size_t end = VX_MIN(task * FACES_PER_TASK, faces->geometry->index_count / 3);
    for (size_t face = (task - 1) * FACES_PER_TASK; face < end; face++)
        faces->items[face] = vx_face_at(faces->geometry, finding->cloud, 3 * face);
}

bool vx_faces_of(struct vx_ctx *ctx, const struct vx_geometry *geometry,
                 const struct vx_cloud *cloud, struct vx_faces *out)
{
    size_t count = geometry->index_count / 3;
    *out =
        (struct vx_faces){.geometry = geometry, .items = vx_alloc(ctx, count, sizeof *out->items)};
    if (!out->items)
        return false;
    /* Waking a thread is not worth it for a few faces. */
    struct finding finding = {ctx, out, cloud};
    if (count <= FACES_PER_TASK) {
        find(&finding, 0);
        find(&finding, 1);
    } else {
        vx_parallel_for(1 + (count + FACES_PER_TASK - 1) / FACES_PER_TASK, find, &finding);
    }
    return ctx->error.code == VX_OK;
}

void vx_faces_free(struct vx_ctx *ctx, struct vx_faces *faces)
{
    vx_free(ctx, faces->items);
    vx_free(ctx, faces->joint_of);
    vx_free(ctx, faces->starts);
    vx_free(ctx, faces->corners);
}
