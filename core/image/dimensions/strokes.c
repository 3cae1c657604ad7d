#include "core/image/dimensions/strokes.h"

#include "core/image/blend.h"

#include <math.h>

struct span {
    uint32_t first, end;
};

static float clamp(float value, float low, float high)
{
    return value > low ? VX_MIN(value, high) : low;
}

static struct span span_between(float a, float b, float reach, uint32_t size)
{
    return (struct span){(uint32_t)clamp(VX_MIN(a, b) - reach, 0, size),
                         (uint32_t)clamp(VX_MAX(a, b) + reach + 1, 0, size)};
}

static struct span span_union(struct span a, struct span b)
{
    return (struct span){VX_MIN(a.first, b.first), VX_MAX(a.end, b.end)};
}

static float reach_of(const struct vx_stroke *stroke)
{
    return stroke->radius + 0.5f;
}

static struct span rows_of(const struct vx_stroke *stroke, uint32_t height)
{
    return span_between(stroke->from.y, stroke->to.y, reach_of(stroke), height);
}

/* The columns that a stroke can touch at this height. */
static struct span columns_of(const struct vx_stroke *stroke, float y, uint32_t width)
{
    float reach = reach_of(stroke), rise = stroke->to.y - stroke->from.y, start = 0, stop = 1;
    if (fabsf(rise) > 1) {
        start = clamp((y - reach - stroke->from.y) / rise, 0, 1);
        stop = clamp((y + reach - stroke->from.y) / rise, 0, 1);
    }
    float run = stroke->to.x - stroke->from.x;
    return span_between(stroke->from.x + run * start, stroke->from.x + run * stop, reach, width);
}

/* Coverage falls from 1 to 0 over the pixel that straddles the outline. */
static float coverage_at(const struct vx_stroke *stroke, float x, float y)
{
    float run = stroke->to.x - stroke->from.x, rise = stroke->to.y - stroke->from.y;
    x -= stroke->from.x;
    y -= stroke->from.y;
    float along = clamp((x * run + y * rise) / (run * run + rise * rise + 1e-9f), 0, 1);
    x -= run * along;
    y -= rise * along;
    return VX_MIN(reach_of(stroke) - sqrtf(x * x + y * y), 1);
}

/* Raises `coverage` to what the strokes give in row y, and returns where it may have. */
static struct span cover_row(const struct vx_stroke *strokes, size_t count, uint32_t y,
                             struct vx_pixels picture, float *coverage)
{
    struct span touched = {picture.width, 0};
    for (const struct vx_stroke *stroke = strokes; stroke < strokes + count; stroke++) {
        struct span rows = rows_of(stroke, picture.height);
        if (y < rows.first || y >= rows.end)
            continue;
        struct span columns = columns_of(stroke, y + 0.5f, picture.width);
        for (uint32_t x = columns.first; x < columns.end; x++) {
            float covered = coverage_at(stroke, x + 0.5f, y + 0.5f);
            coverage[x] = VX_MAX(coverage[x], covered);
        }
        touched = span_union(touched, columns);
    }
    return touched;
}

bool vx_strokes_paint(struct vx_ctx *ctx, const struct vx_stroke *strokes, size_t count,
                      const uint8_t rgb[3], struct vx_pixels picture)
{
    float *coverage = vx_alloc_zero(ctx, picture.width, sizeof *coverage);
    if (!coverage)
        return false;
    struct span rows = {picture.height, 0};
    for (size_t index = 0; index < count; index++)
        rows = span_union(rows, rows_of(&strokes[index], picture.height));

    for (uint32_t y = rows.first; y < rows.end; y++) {
        struct span columns = cover_row(strokes, count, y, picture, coverage);
        for (uint32_t x = columns.first; x < columns.end; x++) {
            float share = coverage[x];
            if (share > 0)
                vx_blend_over(vx_pixels_at(picture, x, y), (float[]){rgb[0] * share, rgb[1] * share,
                                                                     rgb[2] * share, 255 * share});
            coverage[x] = 0;
        }
    }
    vx_free(ctx, coverage);
    return true;
}
