/* Seeded pictures like those that the renderer makes. */
#pragma once

#include "tests/support/context.h"
#include "tests/support/picture.h"

enum sample {
    SAMPLE_EMPTY,
    SAMPLE_SPECK,
    SAMPLE_FLAT_PART,
    SAMPLE_PART_ON_WHITE,
    SAMPLE_SMOOTH,
    SAMPLE_FACETED,
    SAMPLE_GREY_SCAN,
    SAMPLE_TEXTURED,
    SAMPLE_GRADIENT,
    SAMPLE_POINTS,
    SAMPLE_NOISE,
    SAMPLE_COUNT
};

struct vx_pixels sample_picture(struct vx_ctx *ctx, enum sample sample, uint32_t width,
                                uint32_t height);

/* Of a tightly packed picture. */
struct vx_pixels halve(struct vx_ctx *ctx, struct vx_pixels picture, unsigned halvings);

/* The same memory, read from its last row to its first. */
struct vx_pixels upside_down(struct vx_pixels picture);

void set_pixel(struct vx_pixels picture, uint32_t x, uint32_t y, uint32_t rrggbbaa);

/* The root mean square difference of the colour channels. */
double color_error(struct vx_pixels a, struct vx_pixels b);
