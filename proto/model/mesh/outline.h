/* A polygon in the plane, as the two ways of triangulating it see it. */
#pragma once

#include "proto/model/mesh/triangulate.h"

struct vx_outline_point {
    double x, y;
    uint32_t corner;         /* its number in the polygon in space */
    uint32_t previous, next; /* neighbours in `points` */
};

/* Counter-clockwise, and no point equals the one before it. */
struct vx_outline {
    struct vx_outline_point *points;
    uint32_t count;
    double extent;       /* the largest coordinate */
    uint32_t *triangles; /* where the next of its count - 2 triangles goes */
};

/* Positive if a, b, c turn left. */
static inline double vx_outline_turn(const struct vx_outline *outline, uint32_t a, uint32_t b,
                                     uint32_t c)
{
    const struct vx_outline_point *p = outline->points;
    return (p[b].x - p[a].x) * (p[c].y - p[a].y) - (p[b].y - p[a].y) * (p[c].x - p[a].x);
}

static inline bool vx_outline_coincide(const struct vx_outline_point *a,
                                       const struct vx_outline_point *b)
{
    return a->x == b->x && a->y == b->y;
}

static inline void vx_outline_emit(struct vx_outline *outline, uint32_t a, uint32_t b, uint32_t c)
{
    *outline->triangles++ = outline->points[a].corner;
    *outline->triangles++ = outline->points[b].corner;
    *outline->triangles++ = outline->points[c].corner;
}

/* Bytes of working memory that vx_outline_sweep needs. */
uint64_t vx_outline_sweep_memory(uint32_t count);

/* Uses up the outline. False if it turns out to touch or cross itself. */
bool vx_outline_sweep(struct vx_outline *outline, void *memory);
