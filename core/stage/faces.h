/* A triangle mesh's faces and how they meet, for making normals and finding edges. */
#pragma once

#include "core/view/cloud.h"

#include <math.h>

/* Faces that meet at more than 33° make a sharp edge: a twelve-sided cylinder is still round. */
#define VX_CREASE_COSINE 0.8387f

struct vx_face {
    float normal[3]; /* of unit length, or zero */
    float area;
    float sides[3][3]; /* from each corner to the next */
};

/* Lengths are in units of the mesh's longest side, so that its scale does not matter. */
struct vx_faces {
    const struct vx_geometry *geometry;
    struct vx_face *items;

    /* Corners at one position share a joint. Those of joint j, in rising order, are
     * corners[starts[j]] up to corners[starts[j + 1]]; some joints have none. */
    uint32_t *joint_of; /* by corner */
    uint32_t *starts, *corners;
    size_t joint_count;
};

/* Borrows the geometry. */
bool vx_faces_of(struct vx_ctx *ctx, const struct vx_geometry *geometry,
                 const struct vx_cloud *cloud, struct vx_faces *out);
void vx_faces_free(struct vx_ctx *ctx, struct vx_faces *faces);

/* Of the triangle that starts at `corner`. */
struct vx_face vx_face_at(const struct vx_geometry *geometry, const struct vx_cloud *cloud,
                          size_t corner);

/* The corner `steps` further round its triangle. */
static inline uint32_t vx_corner_after(uint32_t corner, unsigned steps)
{
    return corner - corner % 3 + (corner + steps) % 3;
}

static inline float vx_dot(const float a[3], const float b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline void vx_cross(const float a[3], const float b[3], float out[3])
{
    out[0] = a[1] * b[2] - a[2] * b[1];
    out[1] = a[2] * b[0] - a[0] * b[2];
    out[2] = a[0] * b[1] - a[1] * b[0];
}

/* Returns the length that it had. What has none, or none that is finite, becomes zero. */
static inline float vx_normalize(float vector[3])
{
    float length = sqrtf(vx_dot(vector, vector));
    if (!(length > 0 && length < INFINITY)) {
        vector[0] = vector[1] = vector[2] = 0;
        return 0;
    }
    float inverse = 1 / length;
    for (int axis = 0; axis < 3; axis++)
        vector[axis] *= inverse;
    return length;
}
