/* The figures that inspect reports. */
#pragma once

#include "proto/scene/scene.h"

/* After instancing, in the model's own coordinates and unit. */
struct vx_measures {
    uint64_t vertices, triangles, lines, points;
    bool has_bounds; /* false without a finite vertex */
    double min[3], max[3];
    double area;
    double volume; /* enclosed, whichever way the faces wind; meaningful when closed */
    bool closed;
};

/* Takes a validated scene. */
bool vx_scene_measure(struct vx_ctx *ctx, const struct vx_scene *scene, struct vx_measures *out);
