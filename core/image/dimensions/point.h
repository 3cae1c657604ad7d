/* Places and directions on a picture, in pixels. The top left pixel's centre is at 0.5, 0.5. */
#pragma once

#include <math.h>

struct vx_point {
    float x, y;
};

static inline struct vx_point vx_point_moved(struct vx_point point, struct vx_point direction,
                                             float times)
{
    return (struct vx_point){point.x + direction.x * times, point.y + direction.y * times};
}

static inline struct vx_point vx_point_between(struct vx_point from, struct vx_point to,
                                               float share)
{
    return vx_point_moved(from, vx_point_moved(to, from, -1), share);
}

static inline float vx_point_distance(struct vx_point from, struct vx_point to)
{
    return hypotf(to.x - from.x, to.y - from.y);
}

/* Of length 1, or 0 between equal points. */
static inline struct vx_point vx_point_direction(struct vx_point from, struct vx_point to)
{
    float length = fmaxf(vx_point_distance(from, to), 1e-9f);
    return (struct vx_point){(to.x - from.x) / length, (to.y - from.y) / length};
}

static inline float vx_point_dot(struct vx_point a, struct vx_point b)
{
    return a.x * b.x + a.y * b.y;
}
