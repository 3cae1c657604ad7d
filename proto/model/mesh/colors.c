#include "proto/model/mesh/colors.h"

#include <math.h>

enum { FAINTEST_ALPHA = 25, OPAQUE_ALPHA = 250 };

static bool extend(struct vx_ctx *ctx, struct vx_colors *colors, size_t count)
{
    if (colors->values.count >= 4 * count)
        return true;
    if (!vx_list_reserve(ctx, &colors->values, 4 * count - colors->values.count))
        return false;
    while (colors->values.count < 4 * count)
        colors->values.items[colors->values.count++] = NAN;
    return true;
}

bool vx_colors_set(struct vx_ctx *ctx, struct vx_colors *colors, size_t index,
                   const double *components, unsigned count)
{
    if (!extend(ctx, colors, index + 1))
        return false;
    for (unsigned i = 0; i < count; i++)
        colors->values.items[4 * index + i] = fabs(components[i]) < 1e9 ? components[i] : NAN;
    return true;
}

/* What turns the values into bytes. Floats that overshoot 1 a little are still floats. */
static float scale_for(float largest, bool integers)
{
    return largest > 256 ? 1 / 257.0f : largest >= 2 || integers ? 1 : 255;
}

static uint32_t to_byte(float value)
{
    return value >= 255 ? 255 : value > 0 ? (uint32_t)(value + 0.5f) : 0;
}

bool vx_colors_pack(struct vx_ctx *ctx, struct vx_colors *colors, size_t count,
                    struct vx_packed_colors *out)
{
    *out = (struct vx_packed_colors){0};
    if (!colors->values.count || !count)
        return true;
    uint32_t *packed = vx_alloc(ctx, count, sizeof *packed);
    if (!packed || !extend(ctx, colors, count))
        return false;
    const float *values = colors->values.items;
    float brightest = 0, most_alpha = 0, least_alpha = INFINITY;
    for (const float *color = values; color < values + 4 * count; color += 4) {
        for (int i = 0; i < 3; i++)
            brightest = VX_MAX(color[i], brightest);
        most_alpha = VX_MAX(color[3], most_alpha);
        least_alpha = VX_MIN(color[3], least_alpha);
    }
    float scale = scale_for(brightest, colors->integers);
    float alpha_scale = scale_for(most_alpha, false);

    /* An alpha near zero means "not set" far more often than "invisible". */
    least_alpha *= alpha_scale;
    out->translucent = least_alpha >= FAINTEST_ALPHA && least_alpha < OPAQUE_ALPHA;
    for (size_t i = 0; i < count; i++) {
        const float *color = values + 4 * i;
        uint32_t alpha =
            out->translucent && !isnan(color[3]) ? to_byte(color[3] * alpha_scale) : 255;
        packed[i] = isnan(color[0]) ? VX_NEUTRAL_COLOR
                                    : to_byte(color[0] * scale) | to_byte(color[1] * scale) << 8 |
                                          to_byte(color[2] * scale) << 16 | alpha << 24;
        out->varied |= packed[i] != packed[0];
    }
    out->items = packed;
    vx_free(ctx, values);
    *colors = (struct vx_colors){0};
    return true;
}
