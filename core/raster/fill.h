/* The kernel's second step: shapes become samples, a vector along a row at a time. Coverage is by
 * exact edge functions (Pineda, 1988), with the top-left rule for samples on an edge. */
#pragma once

#include "core/raster/kernel.h"
#include "core/raster/light.h"

/* Within a box of this many samples a side, edge functions fit 32 bits. */
enum { SMALL_SIDE = 32 };

/* A value at corner 0, and how it changes towards corners 1 and 2. */
struct slope {
    float start, to_first, to_second;
};

/* What is needed to colour a shape's samples. */
struct surface {
    struct slope nearness, normal[3], channels[3];
    float weights[2]; /* the nearness of corners 1 and 2 */
    uint32_t color;   /* 0 if it varies */
    bool perspective;
    const uint16_t *table;
};

VX_INLINE struct slope slope_of(float start, float first, float second)
{
    return (struct slope){start, first - start, second - start};
}

VX_INLINE struct slope slope_of_field(const uint32_t corners[3], int shift, uint32_t mask)
{
    return slope_of((float)(int)(corners[0] >> shift & mask),
                    (float)(int)(corners[1] >> shift & mask),
                    (float)(int)(corners[2] >> shift & mask));
}

VX_INLINE floats along(struct slope slope, floats first, floats second)
{
    return slope.start + first * slope.to_first + second * slope.to_second;
}

VX_INLINE struct surface surface_of(const struct vx_raster *raster, const struct vx_shape *shape,
                                    bool has_paint, const struct vx_paint *paint)
{
    const float *nearness = shape->nearness;
    struct surface surface = {.nearness = slope_of(nearness[0], nearness[1], nearness[2]),
                              .weights = {nearness[1], nearness[2]},
                              .color = shape->color};
    if (!has_paint)
        return surface;
    surface.perspective = raster->camera->perspective;
    surface.table = raster->stage->renderer->studio_table;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        surface.normal[axis] = slope_of_field(paint->normal, VX_NORMAL_BITS * axis, VX_NORMAL_MASK);
        surface.normal[axis].start -= VX_NORMAL_MASK / 2.0f;
    }
    if (paint->color[0] == paint->color[1] && paint->color[0] == paint->color[2])
        surface.color = paint->color[0] | 0xff000000u;
    for (int channel = 0; !surface.color && channel < 3; channel++)
        surface.channels[channel] = slope_of_field(paint->color, 8 * channel, 0xff);
    return surface;
}

VX_INLINE ints painted(const struct surface *surface, floats nearness, floats first, floats second)
{
    if (surface->perspective) {
        floats distance = 1 / nearness;
        first *= distance * surface->weights[0];
        second *= distance * surface->weights[1];
    }
    ints color = all_ints((int32_t)surface->color);
    for (int channel = 0; !surface->color && channel < 3; channel++)
        color |= clamp_to_ints(along(surface->channels[channel], first, second) + 0.5f, 255)
                 << 8 * channel;
    return apply_light(surface->table, (words)color, along(surface->normal[0], first, second),
                       along(surface->normal[1], first, second),
                       along(surface->normal[2], first, second));
}

/* `first` and `second` are the shares of corners 1 and 2 in each sample. */
VX_INLINE void plot(const struct surface *surface, bool has_paint, const struct vx_band *band,
                    size_t at, ints covered, floats first, floats second)
{
    floats nearness = along(surface->nearness, first, second),
           *stored = (floats *)&band->nearness[at];
    ints seen = covered & (nearness >= *stored), *colors = (ints *)&band->colors[at];
    if (has_paint && !signs(seen))
        return;
    *stored = choose_floats(seen, nearness, *stored);
    *colors = choose(seen,
                     has_paint ? painted(surface, nearness, first, second)
                               : all_ints((int32_t)surface->color),
                     *colors);
}

/* Edge k faces corner k. Its function is positive inside, and is the area times k's share. */
struct edges {
    int64_t at_start[3], across[3], down[3];
    int32_t least[3]; /* that counts as inside: 0 on top and left edges, else 1 */
    float inverse_area;
};

VX_INLINE int64_t doubled_area(const struct vx_shape *shape)
{
    const int32_t *x = shape->x, *y = shape->y;
    return (int64_t)(x[1] - x[0]) * (y[2] - y[0]) - (int64_t)(y[1] - y[0]) * (x[2] - x[0]);
}

/* A shape without area covers nothing: one of its edges excludes the samples on the others. */
VX_INLINE struct edges edges_of(const struct vx_shape *shape, int32_t top)
{
    const int64_t unit = 1 << VX_SUBSAMPLE_BITS, area = doubled_area(shape), sign = area >> 63 | 1;
    struct edges edges = {.inverse_area = 1 / (float)(area * sign)};
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        int from = (k + 1) % 3, to = (k + 2) % 3;
        int64_t run = (shape->x[to] - shape->x[from]) * sign,
                fall = (shape->y[to] - shape->y[from]) * sign;
        edges.at_start[k] =
            run * (top * unit - shape->y[from]) - fall * (shape->left * unit - shape->x[from]);
        edges.across[k] = -fall * unit;
        edges.down[k] = run * unit;
        edges.least[k] = 2 * fall - (run > 0) >= 0;
    }
    return edges;
}

/* Tests every sample in the box. */
VX_INLINE void fill_small(const struct surface *surface, bool has_paint, const struct vx_band *band,
                          const struct vx_shape *shape, int32_t top, int32_t bottom)
{
    const struct edges edges = edges_of(shape, top);
    for (int32_t x = shape->left; x <= shape->right; x += LANES) {
        ints columns = LANE_NUMBERS + (x - shape->left), values[3];
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++)
            values[k] = columns * (int32_t)edges.across[k] + (int32_t)edges.at_start[k];
        size_t at = (size_t)(top - band->top) * band->stride + x;
        for (int32_t y = top; y <= bottom; y++, at += band->stride) {
            ints covered = ((values[0] - edges.least[0]) | (values[1] - edges.least[1]) |
                            (values[2] - edges.least[2])) >= 0;
            plot(surface, has_paint, band, at, covered, to_floats(values[1]) * edges.inverse_area,
                 to_floats(values[2]) * edges.inverse_area);
#pragma GCC unroll 3
            for (int k = 0; k < 3; k++)
                values[k] += (int32_t)edges.down[k];
        }
    }
}

/* Solves each row for the samples inside, which suits the long slivers of machined parts. */
VX_INLINE void fill_large(const struct surface *surface, bool has_paint, const struct vx_band *band,
                          const struct vx_shape *shape, int32_t top, int32_t bottom)
{
    struct edges edges = edges_of(shape, top);
    const float steps[] = {edges.across[1] * edges.inverse_area,
                           edges.across[2] * edges.inverse_area};
    for (int32_t y = top; y <= bottom; y++) {
        int64_t first = 0, last = shape->right - shape->left, values[3];
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            values[k] = edges.at_start[k] + edges.down[k] * (y - top);
            int64_t spare = values[k] - edges.least[k], across = edges.across[k];
            if (across > 0 && spare < 0)
                first = VX_MAX(first, (across - 1 - spare) / across);
            else if (spare < 0)
                last = -1;
            else if (across < 0)
                last = VX_MIN(last, spare / -across);
        }
        if (first > last)
            continue;
        float shares[] = {(values[1] + first * edges.across[1]) * edges.inverse_area,
                          (values[2] + first * edges.across[2]) * edges.inverse_area};
        size_t at = (size_t)(y - band->top) * band->stride + shape->left + first;
        for (int32_t x = 0, end = (int32_t)(last - first); x <= end; x += LANES) {
            floats columns = to_floats(LANE_NUMBERS + x);
            plot(surface, has_paint, band, at + x, LANE_NUMBERS + x <= end,
                 shares[0] + columns * steps[0], shares[1] + columns * steps[1]);
        }
    }
}

VX_INLINE void fill_disc(const struct vx_band *band, const struct vx_shape *shape, int32_t radius,
                         int32_t top, int32_t bottom)
{
    const int32_t unit = 1 << VX_SUBSAMPLE_BITS;
    const struct surface surface = {.nearness.start = shape->nearness[0], .color = shape->color};
    for (int32_t x = shape->left; x <= shape->right; x += LANES) {
        floats across = to_floats((LANE_NUMBERS + x) * unit - shape->x[0]);
        floats room = (float)radius * radius - across * across;
        size_t at = (size_t)(top - band->top) * band->stride + x;
        for (int32_t y = top; y <= bottom; y++, at += band->stride) {
            float down = (float)(y * unit - shape->y[0]);
            plot(&surface, false, band, at, room >= down * down, all_floats(0), all_floats(0));
        }
    }
}

/* Whether every sample in the box, and `rim` more to its sides, is nearer than the whole shape. */
VX_INLINE bool is_hidden(const struct vx_band *band, const struct vx_shape *shape, int32_t rim)
{
    int32_t top = VX_MAX(shape->top - rim, band->top),
            bottom = VX_MIN(shape->bottom + rim, band->bottom);
    int32_t left = VX_MAX(shape->left - rim, 0), right = shape->right + rim;
    /* A little nearer than it is, for the rounding of interpolation and of GL's depth buffer. */
    float nearest =
        VX_MAX(shape->nearness[0], VX_MAX(shape->nearness[1], shape->nearness[2])) * 1.00001f;
    ints open = {0};
    for (int32_t x = left; x <= right; x += LANES) {
        const float *stored = &band->nearness[(size_t)(top - band->top) * band->stride + x];
        for (int32_t y = top; y <= bottom; y++, stored += band->stride)
            open |= (*(const floats *)stored <= nearest) & (LANE_NUMBERS + x <= right);
    }
    return !signs(open);
}

VX_INLINE bool is_small(const struct vx_shape *shape)
{
    return shape->right - shape->left < SMALL_SIDE && shape->bottom - shape->top < SMALL_SIDE;
}

VX_INLINE void fill_shape(const struct vx_raster *raster, const struct vx_band *band,
                          const struct vx_shape *shape, bool has_paint,
                          const struct vx_paint *paint, int32_t top, int32_t bottom, bool small)
{
    const struct surface surface = surface_of(raster, shape, has_paint, paint);
    if (small)
        fill_small(&surface, has_paint, band, shape, top, bottom);
    else
        fill_large(&surface, has_paint, band, shape, top, bottom);
}

/* A band's shapes lie all over memory. They are asked for this many at a time, ahead of use. */
enum { FETCHED = 64 };

struct fetched {
    const struct vx_shape *shapes[FETCHED];
    const struct vx_paint *paints[FETCHED];
    size_t count;
};

static void fill_fetched(const struct vx_raster *raster, const struct vx_band *given,
                         const struct fetched *fetched, bool likely_hidden)
{
    const struct vx_band band = *given; /* a copy, which stores to samples cannot alias */
    for (size_t i = 0, count = fetched->count; i < count; i++) {
        const struct vx_shape *shape = fetched->shapes[i];
        int32_t top = VX_MAX(shape->top, band.top), bottom = VX_MIN(shape->bottom, band.bottom);
        bool small = is_small(shape);
        if (likely_hidden && small && is_hidden(&band, shape, 0))
            continue;
        if (raster->point_radius)
            fill_disc(&band, shape, raster->point_radius, top, bottom);
        else if (shape->color)
            fill_shape(raster, &band, shape, false, NULL, top, bottom, small);
        else
            fill_shape(raster, &band, shape, true, fetched->paints[i], top, bottom, small);
    }
}

static void fill_bin(const struct vx_raster *raster, const struct vx_band *band, size_t bin,
                     bool likely_hidden)
{
    struct fetched lots[2], *arriving = &lots[0], *arrived = &lots[1];
    arriving->count = arrived->count = 0;
    const struct vx_batch *end = raster->batches + raster->batch_count;
    for (const struct vx_batch *batch = raster->batches; batch < end; batch++) {
        for (uint32_t at = batch->starts[bin]; at < batch->starts[bin + 1]; at++) {
            const struct vx_shape *shape = arriving->shapes[arriving->count] =
                &batch->shapes[batch->entries[at]];
            __builtin_prefetch(shape);
            __builtin_prefetch(&shape->bottom);
            if (batch->paints)
                __builtin_prefetch(arriving->paints[arriving->count] =
                                       &batch->paints[batch->entries[at]]);
            if (++arriving->count < FETCHED)
                continue;
            fill_fetched(raster, band, arrived, likely_hidden);
            struct fetched *emptied = arrived;
            arrived = arriving;
            arriving = emptied;
            arriving->count = 0;
        }
    }
    fill_fetched(raster, band, arrived, likely_hidden);
    fill_fetched(raster, band, arriving, likely_hidden);
}

static void fill(const struct vx_raster *raster, const struct vx_band *band)
{
    size_t first_bin = 2 * (size_t)(band->top >> VX_BAND_BITS);
    fill_bin(raster, band, first_bin + raster->front_winding, false);
    fill_bin(raster, band, first_bin + !raster->front_winding, true);
}

/* The rim keeps what lies just behind an outline, which GL may place a sample to either side. */
static void reveal(const struct vx_raster *raster, const struct vx_band *band, bool *visible)
{
    size_t first_bin = 2 * (size_t)(band->top >> VX_BAND_BITS);
    const struct vx_batch *end = raster->batches + raster->batch_count;
    for (const struct vx_batch *batch = raster->batches; batch < end; batch++) {
        for (uint32_t at = batch->starts[first_bin]; at < batch->starts[first_bin + 2]; at++) {
            const struct vx_shape *shape = &batch->shapes[batch->entries[at]];
            if (!is_small(shape) || !is_hidden(band, shape, 1))
                __atomic_store_n(&visible[shape->color - 1], true, __ATOMIC_RELAXED);
        }
    }
}
