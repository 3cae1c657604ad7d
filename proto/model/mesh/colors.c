#include "proto/model/mesh/colors.h"

#include <math.h>

enum { FAINTEST_ALPHA = 25, OPAQUE_ALPHA = 250 };

bool vx_colors_set(struct vx_ctx *ctx, struct vx_colors *colors, size_t index,
                   const double *components, unsigned count)
{
    while (colors->values.count < 4 * (index + 1))
        if (!vx_list_push(ctx, &colors->values, NAN))
            return false;
    for (unsigned i = 0; i < count; i++)
        colors->values.items[4 * index + i] = fabs(components[i]) < 1e9 ? components[i] : NAN;
    return true;
}

uint32_t *vx_colors_bytes_at(struct vx_ctx *ctx, struct vx_colors *colors, size_t first,
                             size_t count)
{
    size_t end = VX_MAX(first + count, colors->bytes.count);
    if (!vx_list_reserve(ctx, &colors->bytes, end + 1 - colors->bytes.count))
        return NULL;
    while (colors->bytes.count < end)
        colors->bytes.items[colors->bytes.count++] = VX_NEUTRAL_COLOR;
    return colors->bytes.items + first;
}

/* What turns the values into bytes. Floats that overshoot 1 a little are still floats. */
static float scale_for(float largest)
{
    return largest > 256 ? 1 / 257.0f : largest >= 2 ? 1 : 255;
}

static uint32_t to_byte(float value)
{
    return value >= 255 ? 255 : value > 0 ? (uint32_t)(value + 0.5f) : 0;
}

static void pack_values(const float *values, size_t count, uint32_t *packed)
{
    float brightest = 0, most_alpha = 0;
    for (size_t i = 0; i < 4 * count; i += 4) {
        for (size_t channel = 0; channel < 3; channel++)
            brightest = VX_MAX(values[i + channel], brightest);
        most_alpha = VX_MAX(values[i + 3], most_alpha);
    }
    float scale = scale_for(brightest), alpha_scale = scale_for(most_alpha);
    for (size_t i = 0; i < count; i++) {
        const float *color = values + 4 * i;
        uint32_t alpha = isnan(color[3]) ? 255 : to_byte(color[3] * alpha_scale);
        if (!isnan(color[0]))
            packed[i] = to_byte(color[0] * scale) | to_byte(color[1] * scale) << 8 |
                        to_byte(color[2] * scale) << 16 | alpha << 24;
    }
}

bool vx_colors_pack(struct vx_ctx *ctx, struct vx_colors *colors, size_t count,
                    struct vx_packed_colors *out)
{
    *out = (struct vx_packed_colors){0};
    if ((!colors->values.count && !colors->bytes.count) || !count)
        return true;
    uint32_t *packed = vx_colors_bytes_at(ctx, colors, 0, count);
    if (!packed)
        return false;
    pack_values(colors->values.items, VX_MIN(colors->values.count / 4, count), packed);
    vx_free(ctx, colors->values.items);
    *colors = (struct vx_colors){0};

    /* An alpha near zero means "not set" far more often than "invisible". */
    uint32_t least = UINT32_MAX, differences = 0;
    for (size_t i = 0; i < count; i++)
        least = VX_MIN(least, packed[i]);
    bool translucent = least >> 24 >= FAINTEST_ALPHA && least >> 24 < OPAQUE_ALPHA;
    for (size_t i = 0; i < count; i++) {
        packed[i] |= translucent ? 0 : 0xff000000u;
        differences |= packed[i] ^ packed[0];
    }
    *out = (struct vx_packed_colors){packed, differences != 0, translucent};
    return true;
}
