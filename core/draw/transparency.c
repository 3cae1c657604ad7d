#include "core/draw/transparency.h"

#include "core/draw/builtin.h"

#include <math.h>
#include <stdlib.h>

enum { DEPTH_STEPS = 4096 };

struct layer {
    double z;
    struct vx_part *part;
    size_t placement;
};

static int far_to_near(const void *a, const void *b)
{
    const struct layer *left = a, *right = b;
    if (left->z != right->z)
        return left->z < right->z ? -1 : 1;
    if (left->part != right->part)
        return left->part < right->part ? -1 : 1;
    return left->placement < right->placement ? -1 : 1;
}

static struct vx_matrix to_view(const struct vx_painter *painter, const struct layer *layer)
{
    return vx_matrix_multiply(&painter->frame->camera->view,
                              vx_draw_placement(layer->part->draw, layer->placement));
}

/* Which of `steps` slices through the part's box the triangle's centre lies in, from the back. */
static uint32_t depth_step(const struct vx_part *part, size_t triangle, const double towards[3],
                           uint32_t steps)
{
    double z = 0;
    for (size_t corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        float point[3];
        vx_geometry_position(&part->geometry, vx_geometry_index(&part->geometry, corner), point);
        for (int axis = 0; axis < 3; axis++)
            z += towards[axis] * (point[axis] - part->cloud.centre[axis]) / 3;
    }
    double step = (z + 0.5) * steps;
    return step > 0 ? (uint32_t)fmin(step, steps - 1) : 0;
}

/* A counting sort, which is linear and keeps the file's order among equals. */
static bool draw_sorted(const struct vx_painter *painter, const struct layer *layer)
{
    struct vx_ctx *ctx = painter->ctx;
    const struct vx_part *part = layer->part;
    size_t triangles = part->geometry.index_count / 3;
    uint32_t steps = (uint32_t)VX_MIN(16 * triangles, DEPTH_STEPS), starts[DEPTH_STEPS + 1];
    uint32_t *corners = vx_alloc(ctx, triangles, 3 * sizeof *corners);
    if (!corners)
        return false;

    struct vx_matrix matrix = to_view(painter, layer);
    double towards[3], depth = 0;
    for (int axis = 0; axis < 3; axis++)
        depth += fabs(matrix.m[axis * 4 + 2]) *
                 (part->cloud.whole.high[axis] - part->cloud.whole.low[axis]);
    for (int axis = 0; axis < 3; axis++)
        towards[axis] = matrix.m[axis * 4 + 2] / depth;

    memset(starts, 0, (steps + 1) * sizeof *starts);
    for (size_t i = 0; i < triangles; i++)
        starts[depth_step(part, i, towards, steps) + 1]++;
    for (uint32_t step = 0; step < steps; step++)
        starts[step + 1] += starts[step];
    for (size_t i = 0; i < triangles; i++) {
        size_t place = starts[depth_step(part, i, towards, steps)]++;
        for (size_t k = 0; k < 3; k++)
            corners[3 * place + k] = (uint32_t)(3 * i + k);
    }
    bool drawn = vx_draw_placed(painter, layer->part, layer->placement,
                                (struct vx_corners){corners, 3 * triangles});
    vx_free(ctx, corners);
    return drawn;
}

bool vx_draw_transparent_parts(const struct vx_painter *painter)
{
    struct vx_stage *stage = painter->stage;
    bool fits = painter->frame->options->camera == VX_CAMERA_FIT; /* else there is no geometry */
    VX_LIST(struct layer) layers = {0};
    for (size_t i = 0; i < stage->scene->draws.count; i++) {
        struct vx_part *part = &stage->parts[i];
        for (size_t k = 0; part->look.sorted && k < vx_draw_placement_count(part->draw); k++) {
            struct layer layer = {.part = part, .placement = k};
            struct vx_matrix matrix = to_view(painter, &layer);
            double centre[3] = {part->cloud.centre[0], part->cloud.centre[1],
                                part->cloud.centre[2]};
            vx_matrix_apply(&matrix, centre, centre);
            layer.z = fits && !isnan(centre[2]) ? centre[2] : 0;
            if (!vx_list_push(painter->ctx, &layers, layer))
                return false;
        }
    }
    if (layers.count)
        qsort(layers.items, layers.count, sizeof *layers.items, far_to_near);

    bool drawn = true;
    for (size_t i = 0; drawn && i < layers.count; i++) {
        const struct layer *layer = &layers.items[i];
        bool sortable = fits && layer->part->geometry.corners == 3;
        drawn = sortable ? draw_sorted(painter, layer)
                         : vx_draw_placed(painter, layer->part, layer->placement,
                                          (struct vx_corners){0});
    }
    vx_free(painter->ctx, layers.items);
    return drawn;
}
