#include "core/stage/normals.h"

#include "proto/base/parallel.h"

enum {
    JOINTS_PER_TASK = 1024,
    MAX_COMPARED = 32, /* faces at a joint that each face is held against, to stay linear */
};

/* Within half the crease angle of their mean, all of a joint's faces are smooth with each other. */
#define HALF_CREASE_COSINE 0.9588f

/* How far a curve through two faces would have to bulge, as a share of the mesh. Past this, an
 * exporter would have used more facets for a curve, so the shallow edge is meant. */
#define LARGEST_BULGE 0.075f

struct smoothing {
    const struct vx_faces *faces;
    bool keep_creases;
    float (*normals)[3];
};

/* One face at a joint. */
struct wedge {
    const float *normal;
    float weight;
    float centre[3]; /* from the joint */
};

/* Weighted by area, so that a flat face stays flat beside its fillet, and by a measure of the
 * angle, so that it does not matter how a quad was split. */
VX_INLINE struct wedge wedge_at(const struct vx_faces *faces, uint32_t corner)
{
    const struct vx_face *face = &faces->items[corner / 3];
    struct wedge wedge = {.normal = face->normal};
    if (face->area == 0)
        return wedge;
    const float *leaving = face->sides[corner % 3], *arriving = face->sides[(corner + 2) % 3];
    float along = -vx_dot(leaving, arriving), across = 2 * face->area;
    wedge.weight = face->area * (1.001f - along / (fabsf(along) + across));
    for (int axis = 0; axis < 3; axis++)
        wedge.centre[axis] = (leaving[axis] - arriving[axis]) * (1 / 3.0f);
    return wedge;
}

static void add_wedge(float sum[3], const struct wedge *wedge, float sign)
{
    for (int axis = 0; axis < 3; axis++)
        sum[axis] += wedge->normal[axis] * wedge->weight * sign;
}

/* A neighbour that winds the other way is turned round first. */
static void add_if_smooth(float sum[3], const struct wedge *own, const struct wedge *other,
                          bool keep_creases)
{
    float cosine = vx_dot(own->normal, other->normal);
    float sign = cosine < -VX_CREASE_COSINE ? -1 : 1;
    if (keep_creases) {
        if (cosine * sign < VX_CREASE_COSINE)
            return;
        float bulge =
            fabsf(vx_dot(own->centre, other->normal)) + fabsf(vx_dot(other->centre, own->normal));
        if (bulge > LARGEST_BULGE)
            return;
    }
    add_wedge(sum, other, sign);
}

/* The common case, a small patch of a curved surface, needs no comparing of pairs. */
static bool share_one_normal(const struct smoothing *smoothing, const uint32_t *corners,
                             const struct wedge *wedges, size_t count)
{
    float mean[3] = {0};
    for (size_t i = 0; i < count; i++)
        add_wedge(mean, &wedges[i], 1);
    vx_normalize(mean);
    for (size_t i = 0; i < count; i++)
        if (vx_dot(mean, wedges[i].normal) < HALF_CREASE_COSINE ||
            fabsf(vx_dot(mean, wedges[i].centre)) > LARGEST_BULGE / 8)
            return false;
    for (size_t i = 0; i < count; i++)
        memcpy(smoothing->normals[corners[i]], mean, sizeof mean);
    return true;
}

static void smooth_joint(const struct smoothing *smoothing, const uint32_t *corners, size_t count)
{
    struct wedge wedges[MAX_COMPARED];
    size_t compared = VX_MIN(count, MAX_COMPARED);
    for (size_t i = 0; i < compared; i++)
        wedges[i] =
            wedge_at(smoothing->faces, corners[count == compared ? i : i * count / compared]);
    if (count == compared && share_one_normal(smoothing, corners, wedges, count))
        return;

    for (size_t i = 0; i < count; i++) {
        struct wedge own = count == compared ? wedges[i] : wedge_at(smoothing->faces, corners[i]);
        float sum[3] = {0};
        for (size_t other = 0; other < compared; other++)
            add_if_smooth(sum, &own, &wedges[other], smoothing->keep_creases);
        memcpy(smoothing->normals[corners[i]], vx_normalize(sum) > 0 ? sum : own.normal,
               sizeof sum);
    }
}

static void smooth_joints(void *argument, size_t task)
{
    const struct smoothing *smoothing = argument;
    const struct vx_faces *faces = smoothing->faces;
    size_t end = VX_MIN((task + 1) * JOINTS_PER_TASK, faces->joint_count);
    for (size_t joint = task * JOINTS_PER_TASK; joint < end; joint++) {
        size_t count = faces->starts[joint + 1] - faces->starts[joint];
        if (count)
            smooth_joint(smoothing, faces->corners + faces->starts[joint], count);
    }
}

bool vx_make_normals(struct vx_ctx *ctx, const struct vx_faces *faces, bool keep_creases,
                     float (**out)[3])
{
    *out = vx_alloc(ctx, faces->geometry->index_count, sizeof **out);
    if (!*out)
        return false;
    vx_parallel_for((faces->joint_count + JOINTS_PER_TASK - 1) / JOINTS_PER_TASK, smooth_joints,
                    &(struct smoothing){faces, keep_creases, *out});
    return true;
}
