#include "proto/model/mesh/positions.h"

#include <stdlib.h>

enum {
    SAMPLES = 31,
    FAR_IN_SPREADS = 64, /* at this distance a float has lost 6 of its 24 bits */
};

static int compare_values(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static double median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, compare_values);
    return values[count / 2];
}

static double distance(const double a[3], const double b[3])
{
    return fmax(fabs(a[0] - b[0]), fmax(fabs(a[1] - b[1]), fabs(a[2] - b[2])));
}

/* Medians, not bounds: one stray vertex at 0 0 0 must not hide that the rest are far away. */
static bool find_far_centre(const double *coordinates, size_t count, double centre[3])
{
    const double *samples[SAMPLES];
    size_t taken = 0;
    for (size_t i = 0; i < count && taken < SAMPLES; i++) {
        if (vx_point_fits_floats(coordinates + 3 * i)) {
            samples[taken++] = coordinates + 3 * i;
            i += count / SAMPLES;
        }
    }
    if (!taken)
        return false;
    double values[SAMPLES];
    for (int axis = 0; axis < 3; axis++) {
        for (size_t i = 0; i < taken; i++)
            values[i] = samples[i][axis];
        centre[axis] = median(values, taken);
    }
    for (size_t i = 0; i < taken; i++)
        values[i] = distance(samples[i], centre);
    return distance(centre, (const double[3]){0}) > FAR_IN_SPREADS * median(values, taken);
}

bool vx_positions_narrow(struct vx_ctx *ctx, double *coordinates, size_t count,
                         struct vx_positions *out)
{
    *out = (struct vx_positions){.stride = 3 * sizeof(float), .count = count};
    double centre[3];
    if (find_far_centre(coordinates, count, centre)) {
        struct vx_matrix *placement = vx_alloc(ctx, 1, sizeof *placement);
        if (!placement)
            return false;
        *placement = vx_matrix_translation(centre);
        out->placement = placement;
    } else {
        memset(centre, 0, sizeof centre);
    }
    for (size_t i = 0; i < count; i++) {
        float narrow[3];
        for (int axis = 0; axis < 3; axis++) {
            double value = coordinates[3 * i + axis] - centre[axis];
            narrow[axis] = fabs(value) <= FLT_MAX ? (float)value : NAN;
        }
        memcpy((uint8_t *)coordinates + i * sizeof narrow, narrow, sizeof narrow);
    }
    out->data = vx_resize(ctx, coordinates, count, out->stride);
    return out->data != NULL;
}

bool vx_positions_attach(struct vx_ctx *ctx, const struct vx_positions *positions,
                         struct vx_scene *scene, struct vx_draw *draw)
{
    draw->placements = positions->placement;
    draw->placement_count = positions->placement != NULL;
    size_t size = vx_span_end(0, positions->stride, positions->count, 3 * sizeof(float));
    struct vx_range range;
    return vx_scene_add_buffer(ctx, scene, positions->data, size, &range) &&
           vx_draw_add_attribute(ctx, draw, VX_POSITION, VX_FLOATS(3), range, positions->stride);
}
